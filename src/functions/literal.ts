import type { Expression, Literal } from "../plan/expression.js";
import { isCollated } from "../types/collation/collated-types.js";
import type { DataType } from "../types/data-type.js";
import { formatDecimal, formatDecimalScientific } from "../types/decimal.js";
import { DEFAULT_SETTINGS } from "../types/settings.js";
import { asBuffer } from "../types/utf8.js";
import type { MapValue, Present, Row, Value } from "../types/value.js";
import { showText } from "./cast/to-text.js";

/** A literal under the name that Spark gives it. The zone is the one a timestamp is shown in. */
export function literal(value: Value, type: DataType, timeZone = "UTC"): Literal {
  return { kind: "literal", type, value, nullable: value === null, display: displayOf(value, type, timeZone) };
}

export function isLiteral(expression: Expression, value: Value): boolean {
  return expression.kind === "literal" && expression.value === value;
}

function displayOf(value: Value, type: DataType, timeZone: string): string {
  if (type.kind === "string" && isCollated(type) && value !== null)
    return `${valueSql(value, type)} collate ${type.collation}`;
  if (value === null || type.kind === "string" || type.kind === "integer") return String(value ?? "NULL");
  if (type.kind === "decimal") return formatDecimalScientific(value as bigint, type.scale);
  const isSuffixed = type.kind in NUMBER_SUFFIXES;
  return isSuffixed ? textOf(value, type, timeZone) : valueSql(value, type, timeZone);
}

const NUMBER_SUFFIXES = { byte: "Y", short: "S", long: "L", double: "D" };

/** A value as SQL would write it, which is how error parameters give it: `1L`, `'a'`, `DATE '2020-01-01'`. */
export function valueSql(value: Value, type: DataType, timeZone = "UTC"): string {
  if (value === null) return "NULL";
  const member = (item: Value, itemType: DataType) => valueSql(item, itemType, timeZone);
  const text = () => textOf(value, type, timeZone);
  switch (type.kind) {
    case "byte":
    case "short":
    case "long":
    case "double":
      return Number.isFinite(Number(value)) ? text() + NUMBER_SUFFIXES[type.kind] : text();
    case "decimal":
      return `${formatDecimal(value as bigint, type.scale)}BD`;
    case "string":
      return `'${text().replace(/[\\']/g, "\\$&")}'`;
    case "binary":
      return `X'${asBuffer(value as Uint8Array)
        .toString("hex")
        .toUpperCase()}'`;
    case "date":
      return `DATE '${text()}'`;
    case "time":
      return `TIME '${text()}'`;
    case "timestamp":
      return `TIMESTAMP '${text()}'`;
    case "timestampNtz":
      return `TIMESTAMP_NTZ '${text()}'`;
    case "calendarInterval":
      return `INTERVAL '${text()}'`;
    case "array":
      return `ARRAY(${(value as Row).map((item) => member(item, type.element)).join(", ")})`;
    case "map": {
      const { keys, values } = value as MapValue;
      return `MAP(${keys.flatMap((key, i) => [member(key, type.key), member(values[i], type.value)]).join(", ")})`;
    }
    case "struct": {
      const members = type.fields.map((field, i) => `'${field.name}', ${member((value as Row)[i], field.type)}`);
      return `NAMED_STRUCT(${members.join(", ")})`;
    }
    case "null":
    case "boolean":
    case "integer":
    case "float":
    case "yearMonthInterval":
    case "dayTimeInterval":
    case "variant":
    case "geometry":
    case "geography":
      return text();
  }
}

function textOf(value: Present, type: DataType, timeZone: string): string {
  return showText(type, { ...DEFAULT_SETTINGS, timeZone })(value);
}
