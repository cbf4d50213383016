// The SQL that the databases have in common.
import type { DataType } from "../../types/data-type.js";
import { formatDecimal } from "../../types/decimal.js";
import { formatDouble, formatFloat } from "../../types/float-text.js";
import type { Row, Value } from "../../types/value.js";

/** Well below the size of a statement that MySQL takes by default. */
const STATEMENT_LENGTH = 1 << 20;

type TypeNames = Partial<Record<DataType["kind"], string>>;

const COMMON_TYPES: TypeNames = { integer: "INTEGER", long: "BIGINT", double: "DOUBLE PRECISION", date: "DATE" };

/** A column's type, by the dialect's own names and then by the standard's. */
export function columnTypeBy(names: TypeNames, type: DataType): string | undefined {
  if (type.kind === "string" && type.bound) return `${type.bound.kind.toUpperCase()}(${type.bound.length})`;
  if (type.kind === "decimal") return `DECIMAL(${type.precision},${type.scale})`;
  return names[type.kind] ?? COMMON_TYPES[type.kind];
}

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Undefined for other types. NaN and the infinities are spelt as in Java. */
export function numberText(value: Value, type: DataType): string | undefined {
  switch (type.kind) {
    case "byte":
    case "short":
    case "integer":
    case "long":
      return String(value);
    case "float":
      return formatFloat(Number(value));
    case "double":
      return formatDouble(Number(value));
    case "decimal":
      return typeof value === "bigint" ? formatDecimal(value, type.scale) : undefined;
    default:
      return undefined;
  }
}

/** Whether every database's SQL can state a constant, and the database compares it by no rule that Spark adds. */
export function isPlainConstant(value: Value, type: DataType): boolean {
  if (type.kind === "string") return typeof value === "string" && !type.collation && !/[\0\p{Cs}]/u.test(value);
  return typeof value === "number" ? Number.isFinite(value) : typeof value !== "object";
}

/** INSERT statements for some rows. `literal` is not asked about NULL. */
export function* insertStatements(
  head: string,
  types: readonly DataType[],
  rows: readonly Row[],
  literal: (value: Value, type: DataType) => string,
): Iterable<string> {
  let values = "";
  for (const [at, row] of rows.entries()) {
    const cells = types.map((type, i) => (row[i] === null ? "NULL" : literal(row[i], type)));
    values += `${values && ","}(${cells.join(",")})`;
    if (values.length < STATEMENT_LENGTH && at < rows.length - 1) continue;
    yield `${head} VALUES ${values}`;
    values = "";
  }
}
