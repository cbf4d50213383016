// SQLite's types as Spark sees them through the usual JDBC driver, which goes by the words that a column was declared with.
import { unsupported } from "../../../errors/query-error.js";
import * as types from "../../../types/data-type.js";
import { floorDivide } from "../../../types/datetime/micros.js";
import { fromLocal, hostZone, startOfDay, toLocal, wallTimeAt, zoneOf } from "../../../types/datetime/zones.js";
import type { Value } from "../../../types/value.js";
import { cellReader } from "../cells.js";
import type { CellReader, SourceColumn } from "../dialect.js";
import { invalid } from "../options.js";
import { boundedString, decimalOf } from "../schema.js";
import { numberText } from "../sql-text.js";

/** The driver calls most integers unsigned, so Spark gives them a wider type. */
const BY_NAME: readonly (readonly [RegExp, types.DataType])[] = [
  [/^BOOLEAN$/, types.BOOLEAN],
  [/^(INTEGER|TINYINT|SMALLINT|INT2)$/, types.INTEGER],
  [/^(INT|MEDIUMINT)$/, types.LONG],
  [/^(BIGINT|INT8|UNSIGNED BIG INT)$/, types.decimalType(20, 0)],
  [/^FLOAT$/, types.FLOAT],
  [/^(REAL|DOUBLE|DOUBLE PRECISION)$/, types.DOUBLE],
  [/^(DATE|DATETIME)$/, types.DATE],
  [/^(BLOB|BINARY)$/, types.BINARY],
  [/^CLOB$/, types.STRING],
];
const JULIAN_DAY_OF_1970 = 2440587.5;

export function sourceColumn(name: string, declared: string, prefersNtz: boolean): SourceColumn {
  const [, words = "", size = "0", scale = "0"] = /^([^(]*)(?:\(\s*(\d+)\s*(?:,\s*(\d+))?)?/.exec(declared) ?? [];
  const typeName = words.trim().toUpperCase() || "NUMERIC";
  const common = { name, typeName, scale: Number(scale), isSigned: /^(INTEGER|REAL|NUMERIC)$/.test(typeName) };
  const text = (kind: "char" | "varchar") => (Number(size) > 0 ? boundedString(kind, Number(size)) : types.STRING);
  if (/^(CHAR|CHARACTER|NCHAR|NATIVE CHARACTER)$/.test(typeName)) return { ...common, type: text("char") };
  if (/^(TEXT|N?VARCHAR|VARYING CHARACTER)$/.test(typeName)) return { ...common, type: text("varchar") };
  if (typeName === "TIMESTAMP") return { ...common, type: prefersNtz ? types.TIMESTAMP_NTZ : types.TIMESTAMP };
  const type = BY_NAME.find(([pattern]) => pattern.test(typeName))?.[1];
  return { ...common, type: type ?? decimalOf(Number(size), Number(scale)) };
}

/** A column may hold values of any kind, which the driver has SQLite convert. */
export function selected(column: string, type: types.DataType): string {
  if (type.kind === "boolean" || types.isIntegral(type)) return `CAST(${column} AS INTEGER)`;
  if (type.kind === "float" || type.kind === "double") return `CAST(${column} AS REAL)`;
  // As bytes, since the library would end a string at its first NUL.
  return type.kind === "string" || type.kind === "binary" ? `CAST(${column} AS BLOB)` : column;
}

/** A moment is text, a whole number of milliseconds, or a Julian day with a fraction. */
export function reader(type: types.DataType): CellReader | undefined {
  if (type.kind === "float") return (cell) => Math.fround(Number(cell));
  if (type.kind === "double") return Number;
  if (type.kind === "decimal") {
    // The driver takes SQLite's text for a float, which has 15 digits.
    const read = cellReader(type, hostZone());
    return (cell) => read(typeof cell === "number" && !Number.isSafeInteger(cell) ? cell.toPrecision(15) : cell);
  }
  if (type.kind !== "date" && type.kind !== "timestamp" && type.kind !== "timestampNtz") return undefined;
  const [zone, readText] = [hostZone(), cellReader(type, hostZone())];
  return (cell) => {
    if (typeof cell === "string" && type.kind !== "date" && /\.(?!\d{3}$|0+$)\d+$/.test(cell))
      throw unsupported(
        `the SQLite timestamp ${cell}, whose fraction Spark misreads. Read it as a STRING, with customSchema`,
      );
    if (typeof cell !== "number" && typeof cell !== "bigint") return readText(cell);
    const isMillis = typeof cell === "bigint" || Number.isInteger(cell);
    const micros = BigInt(isMillis ? cell : Math.round((cell - JULIAN_DAY_OF_1970) * 86_400_000)) * 1000n;
    const instant = isMillis ? micros : fromLocal(micros, zone);
    if (type.kind === "date") return wallTimeAt(instant, zoneOf(zone)).days;
    return type.kind === "timestamp" ? instant : toLocal(instant, zone);
  };
}

/** As the driver stores it, with moments in milliseconds. */
export function storedValue(
  value: Value,
  type: types.DataType,
): string | number | bigint | boolean | Uint8Array | null {
  if (value === null || value instanceof Uint8Array) return value;
  if (typeof value === "string" && value.includes("\0"))
    throw invalid("A string for SQLite cannot hold a NUL character.");
  if (type.kind === "date") return startOfDay(Number(value), zoneOf(hostZone())) / 1000n;
  if (typeof value === "bigint" && type.kind === "timestamp") return floorDivide(value, 1000n);
  if (typeof value === "bigint" && type.kind === "timestampNtz")
    return floorDivide(fromLocal(value, hostZone()), 1000n);
  return type.kind === "decimal" || typeof value === "object" ? (numberText(value, type) ?? null) : value;
}
