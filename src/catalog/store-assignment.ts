import { analysisError } from "../errors/query-error.js";
import { withoutLengths } from "../functions/cast/cast-to.js";
import type { Binder } from "../functions/definition.js";
import { literal } from "../functions/literal.js";
import type { ColumnDefinition } from "../plan/command-parts.js";
import type { Expression } from "../plan/expression.js";
import { canLegacyCast, canStoreAssign, canUpCast } from "../types/cast-rules.js";
import {
  childTypes,
  containsType,
  type DataType,
  isNested,
  isNumeric,
  STRING,
  type StructType,
} from "../types/data-type.js";
import { ignoresLengths } from "../types/settings.js";
import { typeToJson } from "../types/type-json.js";
import { quoteName, quoteType } from "../types/type-names.js";
import { hasLengths } from "./columns.js";
import type { Name } from "./entries.js";

const POLICIES: Readonly<Record<string, typeof canUpCast>> = {
  ANSI: canStoreAssign,
  LEGACY: canLegacyCast,
  STRICT: canUpCast,
};

/**
 * How the fields of structs find their places. After `INSERT INTO t (a, b)` a struct goes by position if it has the
 * right number of fields and is not inside an array or map, and otherwise by name.
 */
export type FieldMatching = "position" | "name" | "columnList";

export interface Assignment {
  readonly table: Name;
  readonly matching: FieldMatching;
  readonly binder: Binder;
}

/** A value as a table's column stores it: cast where that is safe, and fitted to the lengths of CHAR and VARCHAR. */
export function assigned(source: Expression, column: ColumnDefinition, assignment: Assignment): Expression {
  const { binder } = assignment;
  const target = withoutLengths(column.type);
  const policy = binder.settings.overrides["spark.sql.storeAssignmentPolicy"] ?? "ANSI";
  const value = inFieldOrder(source, target, column.name, assignment);
  requireStorable(value.type, target, [column.name], POLICIES[policy], assignment.table);
  const mayOverflow = policy === "ANSI" && isNumeric(value.type) && !canUpCast(value.type, target);
  const cast = mayOverflow
    ? binder.call("stored_number", binder.cast(value, target, "try"), value, literal(column.name, STRING))
    : binder.cast(value, target, policy === "LEGACY" ? "legacy" : "ansi");
  return fitted(cast, column.type, binder);
}

/** Pads CHAR values, and fails for a string that is too long for its CHAR or VARCHAR. */
export function fitted(value: Expression, type: DataType, binder: Binder): Expression {
  return hasLengths(type) && !ignoresLengths(binder.settings)
    ? binder.call("fit_lengths", value, typeLiteral(type))
    : value;
}

/** A value as a table's column gives it. Files that others wrote may hold CHAR values without their padding. */
export function padded(source: Expression, type: DataType, binder: Binder): Expression {
  const hasChar = containsType(type, (member) => member.kind === "string" && member.bound?.kind === "char");
  return hasChar && !ignoresLengths(binder.settings) ? binder.call("pad_chars", source, typeLiteral(type)) : source;
}

function typeLiteral(type: DataType): Expression {
  return literal(typeToJson(type), STRING);
}

function inFieldOrder(source: Expression, target: DataType, name: string, assignment: Assignment): Expression {
  const { binder, matching } = assignment;
  if (matching === "position" || !containsType(source.type, ({ kind }) => kind === "struct")) return source;
  const named = matching === "columnList" ? renamed(source.type, target) : source.type;
  const value = named === source.type ? source : binder.cast(source, named);
  return binder.call("in_field_order", value, typeLiteral(ordered(named, target, [name], assignment)));
}

/** A struct with the target's names, by position. */
function renamed(from: DataType, to: DataType): DataType {
  if (from.kind !== "struct" || to.kind !== "struct" || from.fields.length !== to.fields.length) return from;
  const fields = from.fields.map((member, i) => {
    const { name, type } = to.fields[i];
    return { ...member, name, type: renamed(member.type, type) };
  });
  return { ...from, fields };
}

/** The source type with the fields of each struct in the order of the target's. Those that it lacks are NULL. */
function ordered(from: DataType, to: DataType, path: Name, assignment: Assignment): DataType {
  const inner = (a: DataType, b: DataType, step: string) => ordered(a, b, [...path, step], assignment);
  if (from.kind === "array" && to.kind === "array")
    return { ...from, element: inner(from.element, to.element, "element") };
  if (from.kind === "map" && to.kind === "map") {
    return { ...from, key: inner(from.key, to.key, "key"), value: inner(from.value, to.value, "value") };
  }
  if (from.kind !== "struct" || to.kind !== "struct") return from;
  const key = (name: string) => (assignment.binder.settings.caseSensitive ? name : name.toLowerCase());
  const extra = from.fields.filter(({ name }) => !to.fields.some((wanted) => key(wanted.name) === key(name)));
  const fields = to.fields.map((wanted) => {
    const [found, second] = from.fields.filter(({ name }) => key(name) === key(wanted.name));
    const place = [...path, wanted.name];
    if (!found) throw incompatible("CANNOT_FIND_DATA", assignment.table, place, "nothing in the data has its name");
    if (second) throw incompatible("AMBIGUOUS_COLUMN_NAME", assignment.table, place, "the data has its name twice");
    return { ...found, type: inner(found.type, wanted.type, wanted.name) };
  });
  if (extra.length > 0) throw extraFields(extra, path, assignment.table);
  return { ...from, fields };
}

function requireStorable(from: DataType, to: DataType, path: Name, allows: typeof canUpCast, table: Name): void {
  if (!isNested(from) || from.kind !== to.kind) {
    if (allows(from, to)) return;
    const types = { srcType: quoteType(from), targetType: quoteType(to) };
    throw incompatible(
      "CANNOT_SAFELY_CAST",
      table,
      path,
      `${types.srcType} needs a cast to ${types.targetType}`,
      types,
    );
  }
  if (from.kind === "struct" && to.kind === "struct") requireSameWidth(from, to, path, table);
  const steps =
    to.kind === "struct" ? to.fields.map(({ name }) => name) : to.kind === "map" ? ["key", "value"] : ["element"];
  const sources = childTypes(from);
  for (const [i, child] of childTypes(to).entries())
    requireStorable(sources[i], child, [...path, steps[i]], allows, table);
}

function requireSameWidth(from: StructType, to: StructType, path: Name, table: Name): void {
  if (from.fields.length > to.fields.length) throw extraFields(from.fields.slice(to.fields.length), path, table);
  const missingFields = fieldNames(to.fields.slice(from.fields.length));
  if (missingFields)
    throw incompatible("STRUCT_MISSING_FIELDS", table, path, `the data lacks ${missingFields}`, { missingFields });
}

function extraFields(fields: StructType["fields"], path: Name, table: Name) {
  const names = fieldNames(fields);
  return incompatible("EXTRA_STRUCT_FIELDS", table, path, `it has no place for ${names}`, { extraFields: names });
}

function fieldNames(fields: StructType["fields"]): string {
  return fields.map(({ name }) => quoteName(name)).join(", ");
}

function incompatible(reason: string, table: Name, path: Name, why: string, more = {}) {
  const parameters = { tableName: quoteName(table), colName: quoteName(path), ...more };
  const detail = `Cannot write the column ${parameters.colName} of ${parameters.tableName}: ${why}.`;
  return analysisError(`INCOMPATIBLE_DATA_FOR_TABLE.${reason}`, detail, parameters);
}
