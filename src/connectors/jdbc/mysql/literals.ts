import type { DataType } from "../../../types/data-type.js";
import { formatDate, formatTimestamp } from "../../../types/datetime/text.js";
import { asBuffer } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import { invalid } from "../options.js";
import { numberText, singleQuoted } from "../sql-text.js";

/** What a backslash means depends on the server's `sql_mode`, so a string with one is written as its bytes. */
export function stringLiteral(text: string): string {
  return /[\\\0]/.test(text) ? `_utf8mb4 X'${Buffer.from(text).toString("hex")}'` : singleQuoted(text);
}

export function literal(value: Value, type: DataType, timeZone: string): string {
  if (typeof value === "string") return stringLiteral(value);
  if (value instanceof Uint8Array) return `X'${asBuffer(value).toString("hex")}'`;
  if (typeof value === "number" && !Number.isFinite(value)) throw invalid(`MySQL cannot hold the number ${value}.`);
  if (type.kind === "date") return `'${formatDate(Number(value))}'`;
  if (typeof value === "bigint" && (type.kind === "timestamp" || type.kind === "timestampNtz"))
    return `'${formatTimestamp(value, type.kind === "timestamp" ? timeZone : "UTC")}'`;
  return numberText(value, type) ?? (value ? "1" : "0");
}
