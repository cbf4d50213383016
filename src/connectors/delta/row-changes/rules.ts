import { analysisError, unsupported } from "../../../errors/query-error.js";
import { subqueriesIn } from "../../../plan/references.js";
import { asNullable, type Field } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import type { ResolvedRowChange, RowChangeRules, RowLevelInfo } from "../../row-level.js";
import { mapFields, withoutNotes } from "../table/field-notes.js";
import { TYPE_WIDENING } from "../table/properties.js";
import { mergeFields } from "../table/schema-merging.js";
import { withSchema } from "../table/table-state.js";
import { explicitIdentity } from "../write/completion.js";
import { identityOf } from "../write/identity.js";
import { mergesSchema } from "../write/options.js";
import type { OptimisticTransaction } from "../write/transaction.js";
import { checkExpressions } from "./checks.js";
import { converted } from "./conversion.js";
import { errorFor } from "./errors.js";

/** Without these, Delta turns a NULL struct into a struct of NULLs. */
const USUALLY_ON = ["", ".updateStar"].map((part) => `spark.databricks.delta.merge.preserveNullSourceStructs${part}`);

const ALLOWS_EXISTS = "spark.databricks.delta.delete.allowExistsSubquery";

export function rowChangeRules(info: RowLevelInfo, transaction: OptimisticTransaction): RowChangeRules {
  const { table, log } = transaction;
  const changed = USUALLY_ON.find((key) => !isEnabled(log.context.settings, key, true));
  if (changed) throw unsupported(`${info.operation} while ${changed} is false`);
  const evolves = info.operation === "MERGE" && (info.evolvesSchema || mergesSchema({}, log.context.settings));
  function evolve(incoming: readonly Field[]): readonly Field[] {
    const plain = mapFields(incoming, (field) => ({
      ...withoutNotes(field, (key) => key.endsWith("_DEFAULT")),
      type: asNullable(field.type),
    }));
    const fields = mergeFields(table.schema, plain, { casts: true, widens: table.property(TYPE_WIDENING) });
    if (fields !== table.schema) transaction.updateMetadata(withSchema(table.metadata, fields));
    return transaction.table.visibleSchema;
  }
  return {
    evolve: evolves ? evolve : undefined,
    convert: (value, { name, type }, binder, previous) =>
      converted(value, type, { binder, name, allowsMissingFields: evolves }, evolves ? previous : undefined),
    check(change) {
      if (isEnabled(log.context.settings, ALLOWS_EXISTS, false)) refuseExists(change);
      checkExpressions(change);
      checkIdentities(change, table.schema);
    },
    errorFor,
  };
}

/** With that setting Delta would run the statement, so Delta's error for a subquery would be a wrong answer. */
function refuseExists({ operation, actions: [{ condition }] }: ResolvedRowChange): void {
  const subqueries = operation === "DELETE" && condition ? subqueriesIn(condition) : [];
  if (subqueries.length > 0 && subqueries.every(({ test }) => test === "exists"))
    throw unsupported(`EXISTS in a DELETE, which ${ALLOWS_EXISTS} allows. Use MERGE with WHEN MATCHED THEN DELETE`);
}

function checkIdentities({ actions }: ResolvedRowChange, schema: readonly Field[]): void {
  for (const [place, field] of schema.entries()) {
    const identity = identityOf(field);
    const colName = field.name;
    for (const { action } of identity ? actions.filter(({ assigned }) => assigned.has(place)) : []) {
      const detail = `${colName} is an identity column, which cannot be updated.`;
      if (action === "update") throw analysisError("DELTA_IDENTITY_COLUMNS_UPDATE_NOT_SUPPORTED", detail, { colName });
      if (!identity?.allowsExplicit) throw explicitIdentity(colName);
    }
  }
}
