import { analysisError, unsupported } from "../../../errors/query-error.js";
import type { ColumnDefinition } from "../../../plan/command-parts.js";
import { sameType, structType } from "../../../types/data-type.js";
import { typeToJson } from "../../../types/type-json.js";
import { findField, requireField } from "../../table-formats/field-paths.js";
import { noteOf, withNotes } from "../table/field-notes.js";
import { withSchema } from "../table/table-state.js";
import { IDENTITY, identityOf } from "../write/identity.js";
import type { Operation, OptimisticTransaction } from "../write/transaction.js";
import { aggregateOver } from "./aggregation.js";
import { columnsFor, fieldOf } from "./columns.js";

/** REPLACE COLUMNS may reorder columns, add some and change their comments. */
export function replaceColumns(transaction: OptimisticTransaction, columns: readonly ColumnDefinition[]): Operation {
  const { schema, metadata } = transaction.table;
  const given = columns.map(fieldOf);
  const changed = schema.find(({ name, type }) => !sameType(findField(given, name)?.type ?? structType([]), type));
  if (changed)
    throw unsupported(
      `REPLACE COLUMNS that drops ${changed.name} or changes its type; use DROP COLUMN or ALTER COLUMN`,
    );
  const fields = given.map((field) => {
    const old = findField(schema, field.name);
    return old
      ? withNotes({ ...old, nullable: true }, { comment: noteOf(field, "comment") })
      : { ...field, nullable: true };
  });
  transaction.updateMetadata(withSchema(metadata, fields));
  return {
    name: "REPLACE COLUMNS",
    parameters: { columns: JSON.stringify(JSON.parse(typeToJson(structType(given))).fields) },
  };
}

/** Moves an identity on, past the values that were inserted by hand. */
export async function syncIdentity(transaction: OptimisticTransaction, path: readonly string[]): Promise<Operation> {
  const { schema, metadata } = transaction.table;
  const field = requireField(schema, path);
  const identity = identityOf(field);
  if (!identity)
    throw analysisError("DELTA_IDENTITY_COLUMNS_ALTER_NON_IDENTITY_COLUMN", `${field.name} is not an identity column.`);
  const { next, step } = identity;
  const [columns, at] = [columnsFor(schema), schema.indexOf(field)];
  const furthest = await aggregateOver(transaction, columns, step > 0n ? "max" : "min", columns[at]);
  const [distance, stride] = [typeof furthest === "bigint" ? furthest - next : -step, step].map((n) =>
    step > 0n ? n : -n,
  );
  const steps = (distance + stride - 1n) / stride;
  const synced = distance < 0n ? field : withNotes(field, { [IDENTITY.highWaterMark]: next + steps * step });
  transaction.updateMetadata(withSchema(metadata, schema.with(at, synced)));
  return { name: "CHANGE COLUMN", parameters: { column: JSON.stringify({ name: field.name }) } };
}
