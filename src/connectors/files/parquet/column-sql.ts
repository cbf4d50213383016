import { invalidUtf8 } from "../../../errors/execution-errors.js";
import { internalError, unsupported } from "../../../errors/query-error.js";
import type { ScanText, SqlText } from "../../../plan/plan.js";
import type { DataType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { type Calendars, dateSql, timestampSql } from "./calendars.js";
import { conversionOf, findMember, wrongKind } from "./conversions.js";
import { type Stored, type StoredLeaf, type StoredStruct, unreadable } from "./stored-type.js";

export interface Reading {
  readonly file: string;
  readonly settings: Settings;
  readonly text: ScanText;
  readonly calendars: Calendars;
}

/** SQL that turns what DuckDB's reader gives for a column into the engine's form of the wanted type. */
export function columnSql(
  sql: string,
  stored: Stored | undefined,
  type: DataType,
  path: readonly string[],
  reading: Reading,
): string {
  if (!stored || type.kind === "null") return `CAST(NULL AS ${reading.text.type(type)})`;
  if (stored.kind === "unreadable") throw unreadable(stored.annotation);
  if (stored.kind === "leaf") return leafSql(sql, stored, type, path, reading);
  const item = `e${path.length}`;
  const inner = (part: string, storedPart: Stored | undefined, partType: DataType, name: string) =>
    columnSql(part, storedPart, partType, [...path, name], reading);
  if (stored.kind === "array" && type.kind === "array") {
    const element = inner(item, stored.element, type.element, "element");
    return eachElementSql(sql, item, element, type.element, reading.text);
  }
  if (stored.kind === "map" && type.kind === "map") {
    const key = inner(`struct_extract_at(${item}, 1)`, stored.key, type.key, "key");
    const value = inner(`struct_extract_at(${item}, 2)`, stored.value, type.value, "value");
    return `list_transform(map_entries(${sql}), lambda ${item}: struct_pack(f0 := ${key}, f1 := ${value}))`;
  }
  if (stored.kind === "struct" && (type.kind === "struct" || type.kind === "variant")) {
    const wanted = type.kind === "struct" ? type.fields : variantFields(stored);
    const members = wanted.map(({ name, type: memberType }, i) => {
      const at = findMember(stored, name, reading.settings);
      return `f${i} := ${inner(stored.isBare ? sql : `struct_extract_at(${sql}, ${at + 1})`, stored.fields[at]?.stored, memberType, name)}`;
    });
    const struct = `struct_pack(${members.join(", ") || "f0 := CAST(NULL AS BOOLEAN)"})`;
    return stored.isBare ? struct : `CASE WHEN ${sql} IS NOT NULL THEN ${struct} END`;
  }
  throw wrongKind(stored, type, path, reading.file);
}

/** A lambda copies every element, whereas a cast to the type that a list has already costs nothing. */
export function eachElementSql(list: string, item: string, element: string, type: DataType, text: SqlText): string {
  if (element === item) return list;
  const isCast = element === `CAST(${item} AS ${text.type(type)})`;
  return isCast ? `CAST(${list} AS ${text.type(type)}[])` : `list_transform(${list}, lambda ${item}: ${element})`;
}

function variantFields({ fields }: StoredStruct): { name: string; type: DataType }[] {
  if (fields.length !== 2) throw unsupported("shredded Parquet variants that lack the VARIANT annotation");
  return ["value", "metadata"].map((name) => ({ name, type: { kind: "binary" } }));
}

function leafSql(sql: string, stored: StoredLeaf, type: DataType, path: readonly string[], reading: Reading): string {
  const { text, calendars } = reading;
  const cast = (value: string) => `CAST(${value} AS ${text.type(type)})`;
  switch (conversionOf(stored, type, path, reading.file)) {
    case "nanos":
      return `epoch_ns(${sql})`;
    case "time":
      return `(epoch_us(${sql}) * 1000)`;
    case "shape":
      throw internalError("Only our own reader checks shapes.");
    case "timestamp": {
      const plain = stored.form === "zoned" ? `make_timestamp(epoch_us(${sql}))` : cast(sql);
      return type.kind === "timestampNtz" ? plain : timestampSql(plain, stored, calendars, text);
    }
    case "date":
      return cast(dateSql(sql, calendars, text));
    case "dateToDays":
      return cast(`${sql} - DATE '1970-01-01'`);
    case "daysToDate":
      return `(DATE '1970-01-01' + CAST(${sql} AS INTEGER))`;
    case "string":
      return stored.form === "bytes" ? decoded(sql, reading) : cast(sql);
    case "binary":
      return stored.form === "bytes" ? sql : `encode(CAST(${sql} AS VARCHAR))`;
    case "widen":
      return cast(sql);
    case "narrow":
      return wrapped(sql, type.kind === "byte" ? 8 : 16, text.type(type));
  }
}

/** The low bits of an integer, as Java's narrowing casts keep. */
function wrapped(sql: string, bits: number, engineType: string): string {
  const half = 2 ** (bits - 1);
  return `CAST(((CAST(${sql} AS BIGINT) + ${half}) & ${2 * half - 1}) - ${half} AS ${engineType})`;
}

function decoded(sql: string, { text }: Reading): string {
  return `CASE WHEN ${sql} IS NOT NULL THEN coalesce(TRY(decode(${sql})), ${text.raise(invalidUtf8())}) END`;
}
