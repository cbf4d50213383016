import { type QueryError, runtimeError, unsupported } from "../../../errors/query-error.js";
import { type DataType, isIntegral, isSpatial, isTimestamp, sameType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { typeName } from "../../../types/type-names.js";
import { nameKey } from "../column-names.js";
import { readFailure } from "../file-errors.js";
import type { Stored, StoredLeaf, StoredStruct } from "./stored-type.js";

/** Where a field stands in a stored struct, or -1. */
export function findMember({ fields }: StoredStruct, name: string, settings: Settings): number {
  const matches = fields.flatMap((member, i) =>
    nameKey(member.name, settings) === nameKey(name, settings) ? [i] : [],
  );
  if (matches.length < 2) return matches[0] ?? -1;
  const matchedOrcFields = `[${matches.map((i) => fields[i].name).join(", ")}]`;
  const detail = `The name ${name} matches all of ${matchedOrcFields}, as letter case is ignored.`;
  throw runtimeError("_LEGACY_ERROR_TEMP_2093", detail, { requiredFieldName: name, matchedOrcFields });
}

/** Fails if a wanted field, at any depth, could be any of several stored ones. */
export function requireUniqueMembers(stored: Stored | undefined, type: DataType, settings: Settings): void {
  if (stored?.kind === "array" && type.kind === "array") requireUniqueMembers(stored.element, type.element, settings);
  if (stored?.kind === "map" && type.kind === "map") {
    requireUniqueMembers(stored.key, type.key, settings);
    requireUniqueMembers(stored.value, type.value, settings);
  }
  if (stored?.kind !== "struct" || type.kind !== "struct") return;
  for (const member of type.fields)
    requireUniqueMembers(stored.fields[findMember(stored, member.name, settings)]?.stored, member.type, settings);
}

export type Conversion =
  | "nanos"
  | "time"
  | "shape"
  | "timestamp"
  | "date"
  | "dateToDays"
  | "daysToDate"
  | "string"
  | "binary"
  | "widen"
  | "narrow";

/** How Spark gets the wanted type from a stored value. Throws if it does not. */
export function conversionOf(stored: StoredLeaf, type: DataType, path: readonly string[], file: string): Conversion {
  const from = stored.type;
  if (stored.form === "nanos" && type.kind === "long") return "nanos";
  if (from.kind === "time" && type.kind === "time") return "time";
  if (isSpatial(type) && (from.kind === "binary" || from.kind === type.kind)) return "shape";
  if (isTimestamp(from) && isTimestamp(type)) return "timestamp";
  if (from.kind === "date" && (type.kind === "date" || type.kind === "timestampNtz")) return "date";
  if (from.kind === "date" && type.kind === "integer") return "dateToDays";
  if ((from.kind === "string" || from.kind === "binary") && (type.kind === "string" || type.kind === "binary"))
    return type.kind;
  if (stored.form === "nanos") throw mismatch(stored.physical, type, path, file);
  if (sameType(from, type) || widens(stored, type)) return "widen";
  if (stored.physical === "INT32" && isIntegral(from)) {
    if (type.kind === "date") return "daysToDate";
    if (isIntegral(type)) return "narrow";
  }
  // Spark would give the bare numbers behind these dates, times and decimals.
  const isNumberUnderneath = stored.physical === "INT32" || (stored.physical === "INT64" && type.kind === "long");
  if (isNumberUnderneath && isIntegral(type))
    throw unsupported(`reading a Parquet ${typeName(from)} as ${typeName(type)}`);
  throw mismatch(stored.physical, type, path, file);
}

function widens({ type: from, physical }: StoredLeaf, type: DataType): boolean {
  const isInt = isIntegral(from) && physical === "INT32";
  if (type.kind === "decimal") {
    const digits = type.precision - type.scale;
    if (from.kind === "decimal") return type.scale >= from.scale && digits >= from.precision - from.scale;
    return isIntegral(from) && digits >= (isInt ? 10 : 20);
  }
  if (type.kind === "double") return isInt || from.kind === "float";
  if (type.kind === "dayTimeInterval") return from.kind === "long";
  return (
    isInt &&
    (type.kind === "long" || (from.kind !== "long" && (type.kind === "integer" || type.kind === "yearMonthInterval")))
  );
}

function mismatch(actualType: string, type: DataType, path: readonly string[], file: string): QueryError {
  const [column, expectedType] = [`[${path.join(", ")}]`, typeName(type)];
  const reason = `Its column ${column} is ${actualType}, which cannot be read as ${expectedType}.`;
  return readFailure("PARQUET_COLUMN_DATA_TYPE_MISMATCH", file, reason, { column, expectedType, actualType });
}

export function wrongKind({ kind }: Stored, type: DataType, path: readonly string[], file: string): QueryError {
  const reason = `Its column [${path.join(", ")}] is of the kind ${kind}, which cannot be read as ${typeName(type)}.`;
  return readFailure("NO_HINT", file, reason);
}
