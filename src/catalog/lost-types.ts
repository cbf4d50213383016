// Release 86a4c72 stored {"spark": "undefined"} as the type of each struct field that is an array, a map or a struct.
import { type QueryError, runtimeError } from "../errors/query-error.js";
import type { ColumnDefinition } from "../plan/command-parts.js";
import { containsType, type DataType, equalIgnoringCase, isNested } from "../types/data-type.js";
import { typeToJson } from "../types/type-json.js";
import { quoteIfNeeded, typeSql } from "../types/type-names.js";
import { fullName, type SqlRoutine, type TableOrView } from "./entries.js";

const LOST_CLASS = "emberline.LostType";

/** Stands for such a type, in memory and in the catalog file, until it is recovered. */
const LOST: DataType = { kind: "null", userDefined: { jvmClass: LOST_CLASS } };

/** Takes a type's JSON with no spaces, in which a quote that is part of a name has a backslash before it. */
export function withLostTypesMarked(json: string): string {
  return json.replaceAll(',"type":{"spark":"undefined"},"nullable":', `,"type":${typeToJson(LOST)},"nullable":`);
}

const isLost = (type: DataType) => type.userDefined?.jvmClass === LOST_CLASS;

export function hasLostType({ type }: Pick<ColumnDefinition, "type">): boolean {
  return containsType(type, isLost);
}

/** Fills the lost parts of a type with those that have the same names in another, as far as that has them. */
export function restoredType(type: DataType, model: DataType | undefined): DataType {
  if (isLost(type)) return model && (isNested(model) || model.userDefined) ? model : type;
  if (type.kind === "array" && model?.kind === "array")
    return { ...type, element: restoredType(type.element, model.element) };
  if (type.kind === "map" && model?.kind === "map")
    return { ...type, key: restoredType(type.key, model.key), value: restoredType(type.value, model.value) };
  if (type.kind !== "struct" || model?.kind !== "struct") return type;
  const named = (wanted: string) =>
    model.fields.find(({ name }) => name === wanted) ??
    model.fields.find(({ name }) => equalIgnoringCase(name, wanted));
  const fields = type.fields.map((member) => ({
    ...member,
    type: restoredType(member.type, named(member.name)?.type),
  }));
  return { ...type, fields };
}

/** Fails for an entry with a lost type, and says how to mend it. */
export function requireWholeTypes(entry: TableOrView | SqlRoutine): void {
  const column = typedParts(entry).find(hasLostType);
  if (column) throw lostTypeError(entry, column);
}

function typedParts(entry: TableOrView | SqlRoutine): readonly Pick<ColumnDefinition, "name" | "type">[] {
  if (entry.kind !== "routine") return entry.columns;
  const { parameters, columns = [], returns } = entry.definition;
  return [...parameters, ...columns, ...(returns ? [{ name: "result", type: returns }] : [])];
}

function lostTypeError(entry: TableOrView | SqlRoutine, column: Pick<ColumnDefinition, "name" | "type">): QueryError {
  const name = fullName(entry).slice(1).map(quoteIfNeeded).join(".");
  const [columnName, known] = [quoteIfNeeded(column.name), knownSql(column.type)];
  const remedy =
    entry.kind === "routine"
      ? `Make it again with CREATE OR REPLACE FUNCTION. Its body is: ${entry.definition.body.text}`
      : "text" in entry
        ? `Mend the tables that it reads, or make it again with CREATE OR REPLACE VIEW. Its query is: ${entry.text}`
        : `Its files are whole. Fill in each ? and run: ALTER TABLE ${name} ALTER COLUMN ${columnName} TYPE ${known}`;
  const detail = `An earlier release did not save the whole type of ${columnName} in ${name}, which is ${known}. ${remedy}`;
  return runtimeError("EMBERLINE_WAREHOUSE_UNUSABLE", detail, { path: name });
}

function knownSql(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${knownSql(type.element)}>`;
  if (type.kind === "map") return `MAP<${knownSql(type.key)}, ${knownSql(type.value)}>`;
  if (type.kind !== "struct") return isLost(type) ? "?" : typeSql(type);
  return `STRUCT<${type.fields.map((member) => `${quoteIfNeeded(member.name)}: ${knownSql(member.type)}`).join(", ")}>`;
}
