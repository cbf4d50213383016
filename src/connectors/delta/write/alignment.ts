import { defined } from "../../../analyzer/plan-builder.js";
import { analysisError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import type { Relation } from "../../../plan/plan.js";
import type { Field } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { WriteInfo } from "../../connector.js";
import { findField } from "../../table-formats/field-paths.js";
import { DEFAULT, GENERATION, noteOf } from "../table/field-notes.js";
import { namedByPosition } from "./conforming.js";
import { identityOf } from "./identity.js";

/**
 * Gives the columns of an INSERT, and the fields of their structs, the names that they have in the table. In SQL the
 * fields of structs go by position even where the columns go by name.
 */
export function alignedRows(
  rows: Relation,
  schema: readonly Field[],
  matching: WriteInfo["matching"],
  settings: Settings,
): Relation {
  if (matching === undefined) return rows;
  const tooFew = (columnName: string) => (given: number, wanted: number) => {
    const parameters = { tableName: "", columnName, numColumns: String(wanted), insertColumns: String(given) };
    const detail = `The table takes ${wanted} ${columnName}, and the data has ${given}.`;
    return analysisError("DELTA_INSERT_COLUMN_ARITY_MISMATCH", detail, parameters);
  };
  if (matching === "position" && rows.columns.length < schema.length)
    throw tooFew("columns")(rows.columns.length, schema.length);
  const targets = rows.columns.map(({ display }, i) =>
    matching === "position" ? schema[i] : findField(schema, display),
  );
  const isFilled = (field: Field) =>
    field.nullable || identityOf(field) || noteOf(field, GENERATION) || noteOf(field, DEFAULT);
  const columnName = schema.find((field) => !targets.includes(field) && !isFilled(field))?.name;
  if (columnName !== undefined)
    throw analysisError("DELTA_INSERT_COLUMN_MISMATCH", `The INSERT gives no value for ${columnName}.`, { columnName });
  const binder = createBinder(settings);
  const definitions = rows.columns.map((column, i) => {
    const target = targets[i];
    if (!target) return defined(column.display, column, column.metadata);
    const type = namedByPosition(column.type, target.type, tooFew(`fields in ${target.name}`));
    const { column: named, expression } = defined(target.name, binder.cast(column, type));
    return { column: { ...named, type }, expression };
  });
  return {
    ...rows,
    plan: { kind: "compute", input: rows.plan, definitions },
    columns: definitions.map(({ column }) => column),
  };
}
