import type { DataType } from "../../../types/data-type.js";
import { formatDate, formatTimestamp } from "../../../types/datetime/text.js";
import { formatOffset, offsetOf, zoneOf } from "../../../types/datetime/zones.js";
import { asBuffer } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import { invalid } from "../options.js";
import { columnTypeBy, isPlainConstant, numberText, singleQuoted } from "../sql-text.js";
import { arrayText } from "./arrays.js";

const TYPE_NAMES = {
  boolean: "BOOLEAN",
  byte: "SMALLINT",
  short: "SMALLINT",
  float: "FLOAT4",
  string: "TEXT",
  binary: "BYTEA",
  timestamp: "TIMESTAMP WITH TIME ZONE",
  timestampNtz: "TIMESTAMP",
};

export function columnType(type: DataType): string | undefined {
  if (type.kind !== "array") return columnTypeBy(TYPE_NAMES, type);
  const element = columnType(type.element);
  return element && `${element}[]`;
}

/** It means the same whatever the server's `standard_conforming_strings`. */
export function stringLiteral(text: string): string {
  if (text.includes("\0")) throw invalid("PostgreSQL cannot hold a string with a NUL character.");
  return text.includes("\\") ? `E${singleQuoted(text.replaceAll("\\", "\\\\"))}` : singleQuoted(text);
}

/** It has no type of its own, so it takes that of the column. */
export function constant(value: Value, type: DataType, timeZone: string): string | undefined {
  if (!isPlainConstant(value, type) || columnType(type) === undefined) return undefined;
  return numberText(value, type) ?? stringLiteral(valueText(value, type, timeZone));
}

/** Values have the types that JDBC would give them, so that a column takes or refuses the same ones. */
export function insertedLiteral(timeZone: string, castsStrings: boolean): (value: Value, type: DataType) => string {
  return (value, type) => {
    const text = valueText(value, type, timeZone);
    switch (type.kind) {
      case "boolean":
      case "byte":
      case "short":
      case "integer":
      case "long":
      case "decimal":
        return text;
      case "date":
      case "timestamp":
      case "timestampNtz":
        return `'${text}'`;
      case "string":
        return castsStrings ? `${stringLiteral(text)}::varchar` : stringLiteral(text);
      default:
        return `${stringLiteral(text)}::${columnType(type)}`;
    }
  };
}

function valueText(value: Value, type: DataType, timeZone: string): string {
  if (type.kind === "array" && Array.isArray(value)) {
    const elements = value.map((item) => (item === null ? null : valueText(item, type.element, timeZone)));
    return arrayText(elements, type.element.kind === "array");
  }
  if (value instanceof Uint8Array) return `\\x${asBuffer(value).toString("hex")}`;
  if (type.kind === "date") return withEra(formatDate(Number(value)));
  if (type.kind === "timestampNtz" && typeof value === "bigint") return withEra(formatTimestamp(value));
  if (type.kind === "timestamp" && typeof value === "bigint") {
    // A column with no zone drops the offset, and keeps the clock's reading.
    const offset = offsetOf(value, zoneOf(timeZone));
    return withEra(formatTimestamp(value, timeZone) + (offset === 0 ? "+00" : formatOffset(offset)));
  }
  return numberText(value, type) ?? String(value);
}

/** PostgreSQL has no year 0 and no signs. */
function withEra(text: string): string {
  if (text[0] === "+") return text.slice(1);
  if (text[0] !== "-" && !text.startsWith("0000")) return text;
  return `${text.replace(/^-?\d+/, (year) => String(1 - Number(year)).padStart(4, "0"))} BC`;
}
