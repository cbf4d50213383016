// The Spark type of each PostgreSQL type.
import type { FieldDef } from "pg";
import * as types from "../../../types/data-type.js";
import { parseDate, parseTimestamp } from "../../../types/datetime/text.js";
import { cellReader, textOf, timeReader } from "../cells.js";
import type { CellReader, SourceColumn } from "../dialect.js";
import { boundedString, decimalOf } from "../schema.js";
import { arrayReader } from "./arrays.js";

export interface Reading {
  readonly prefersNtz: boolean;
  readonly timeZone: string;
}

const UNBOUNDED = 2 ** 31 - 1;
/** The type modifier of strings and numerics counts a header of this many bytes. */
const HEADER = 4;

const PLAIN: Readonly<Record<string, types.DataType | undefined>> = {
  bool: types.BOOLEAN,
  int2: types.SHORT,
  int4: types.INTEGER,
  int8: types.LONG,
  oid: types.decimalType(20, 0),
  float4: types.FLOAT,
  float8: types.DOUBLE,
  bytea: types.BINARY,
  date: types.DATE,
  timestamptz: types.TIMESTAMP,
  timetz: types.TIMESTAMP,
  char: boundedString("char", 1),
  name: boundedString("varchar", UNBOUNDED),
  void: types.NULL,
};

/** Gives a row for each column, in order, which `sourceColumn` takes. */
export function catalogQuery(fields: readonly FieldDef[]): string {
  const rows = fields.map(
    ({ dataTypeID, tableID, columnID }, i) => `(${i}, ${dataTypeID >>> 0}, ${tableID >>> 0}, ${columnID})`,
  );
  return `SELECT t.typname, t.typtype, e.typname, a.attndims
    FROM (VALUES ${rows.join(", ")}) c(place, type_id, table_id, number)
    JOIN pg_catalog.pg_type t ON t.oid = c.type_id::oid
    LEFT JOIN pg_catalog.pg_type e ON e.oid = t.typelem AND t.typcategory = 'A' AND t.typname LIKE '!_%' ESCAPE '!'
    LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.table_id::oid AND a.attnum = c.number
    ORDER BY c.place`;
}

export function sourceColumn(
  { name, dataTypeModifier: modifier }: FieldDef,
  place: number,
  facts: readonly string[],
  reading: Reading,
): SourceColumn {
  const [typeName, kind, elementName, dimensions] = facts;
  const base = elementName || typeName;
  const scale = scaleOf(base, modifier);
  const common = { name, typeName, scale, isSigned: /^(int[248]|float[48]|numeric)$/.test(base) };
  const scalar = kind === "e" ? boundedString("varchar", UNBOUNDED) : scalarType(base, modifier, reading);
  if (!elementName) {
    const notes = /^time(tz)?$/.test(base) ? { logical_time_type: true } : undefined;
    return { ...common, type: scalar, notes, read: scalarReader(base, scalar, reading) };
  }
  if (base === "money") return { ...common, type: undefined };
  const element = base === "oid" ? types.LONG : scalar;
  const depth = Math.max(Number(dimensions), 1);
  const type = Array.from({ length: depth }).reduce<types.DataType>((inner) => types.arrayType(inner), element);
  const read = arrayReader(type, scalarReader(base, element, reading), place, base === "box" ? ";" : ",");
  return { ...common, type, notes: dimensions ? { arrayDimension: Number(dimensions) } : undefined, read };
}

/** Every type that is not named here is read as its text. */
function scalarType(name: string, modifier: number, { prefersNtz }: Reading): types.DataType {
  switch (name) {
    case "numeric":
      return modifier < 0 ? decimalOf(0, 0) : decimalOf((modifier - HEADER) >> 16, scaleOf(name, modifier));
    case "varchar":
      return boundedString("varchar", modifier < 0 ? UNBOUNDED : modifier - HEADER);
    case "bpchar":
      return modifier < 0 ? types.STRING : boundedString("char", modifier - HEADER);
    case "bit":
      return modifier === 1 ? types.BOOLEAN : types.BINARY;
    case "timestamp":
    case "time":
      return prefersNtz ? types.TIMESTAMP_NTZ : types.TIMESTAMP;
    default:
      return (Object.hasOwn(PLAIN, name) && PLAIN[name]) || types.STRING;
  }
}

function scaleOf(name: string, modifier: number): number {
  if (name === "numeric") return modifier < 0 ? 0 : (modifier - HEADER) & 0xffff;
  if (/^(time(stamp)?(tz)?|interval)$/.test(name)) return modifier < 0 ? 6 : modifier & 0xffff;
  return name === "float4" ? 8 : name === "float8" ? 17 : 0;
}

function scalarReader(name: string, type: types.DataType, { timeZone }: Reading): CellReader {
  if (name === "bytea") return (cell) => Buffer.from(textOf(cell).slice(2), "hex");
  if (name === "time" || name === "timetz") return timeReader(type, timeZone);
  const read = cellReader(type, timeZone);
  if (type.kind !== "date" && type.kind !== "timestamp") return read;
  // What Spark puts in the place of the infinities.
  const parse = (text: string) => (type.kind === "date" ? parseDate(text) : parseTimestamp(text, "UTC")) ?? null;
  const [last, first] = [parse("9999-12-31 23:59:59.999"), parse("0001-01-03")];
  return (cell) => (cell === "infinity" ? last : cell === "-infinity" ? first : read(cell));
}
