import { runtimeError, unsupportedOperationError } from "../../errors/query-error.js";
import { typeName } from "../../types/type-names.js";
import type { StatefulOperator } from "./operators/operator.js";

/** What must stay the same when a query is restarted. The names of its columns may change. */
export interface OperatorSchema {
  readonly name: string;
  readonly tables: readonly { readonly keys: string; readonly values: string }[];
}

export function schemaOf({ name, tables }: StatefulOperator): OperatorSchema {
  return {
    name,
    tables: tables.map(({ layout }) => ({
      keys: layout.keys.map(typeName).join(", "),
      values: layout.values.map((value) => `${value.name} ${typeName(value.type)}`).join(", "),
    })),
  };
}

const ADVICE = "Start the changed query with a new checkpoint.";
const namesOf = (operators: readonly OperatorSchema[]) => operators.map(({ name }) => name).join(", ");

export function checkStateSchema(stored: readonly OperatorSchema[], wanted: readonly OperatorSchema[]): void {
  const [OpsInMetadataSeq, OpsInCurBatchSeq] = [namesOf(stored), namesOf(wanted)];
  if (stored.length === 0 && wanted.length > 0) {
    const detail = `The checkpoint has no state for the query's operators (${OpsInCurBatchSeq}). ${ADVICE}`;
    throw runtimeError("STREAMING_STATEFUL_OPERATOR_MISSING_STATE_DIRECTORY", detail, { OpsInCurBatchSeq });
  }
  if (OpsInMetadataSeq !== OpsInCurBatchSeq) {
    const detail = `The checkpoint has the state of (${OpsInMetadataSeq}), but the query has (${OpsInCurBatchSeq}). ${ADVICE}`;
    throw runtimeError("STREAMING_STATEFUL_OPERATOR_NOT_MATCH_IN_STATE_METADATA", detail, {
      OpsInMetadataSeq,
      OpsInCurBatchSeq,
    });
  }
  const [before, now] = [stored, wanted].map((operators) => operators.flatMap(({ tables }) => tables));
  for (const [i, { keys, values }] of before.entries()) {
    if (keys !== now[i].keys) {
      const detail = `The stored state has the keys (${keys}), but the query has (${now[i].keys}). ${ADVICE}`;
      throw unsupportedOperationError("STATE_STORE_KEY_SCHEMA_NOT_COMPATIBLE", detail, {
        storedKeySchema: keys,
        newKeySchema: now[i].keys,
      });
    }
    if (values !== now[i].values) {
      const detail = `The stored state has the values (${values}), but the query has (${now[i].values}). ${ADVICE}`;
      throw unsupportedOperationError("STATE_STORE_VALUE_SCHEMA_NOT_COMPATIBLE", detail, {
        storedValueSchema: values,
        newValueSchema: now[i].values,
      });
    }
  }
}
