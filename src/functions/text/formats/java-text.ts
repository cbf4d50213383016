import { unsupported } from "../../../errors/query-error.js";
import type { Expression } from "../../../plan/expression.js";
import { type DataType, isNested } from "../../../types/data-type.js";
import { formatDouble, formatFloat } from "../../../types/float-text.js";
import { formatCalendarInterval } from "../../../types/interval/text.js";
import { typeSql } from "../../../types/type-names.js";
import type { CalendarInterval, MapValue, Row, Value, VariantValue } from "../../../types/value.js";
import { javaHashCode } from "../../aggregates/hash-codes.js";
import { isCast } from "../../cast/cast-to.js";
import { variantToJson } from "../../documents/variant/to-json.js";
import { toJavaString } from "../characters.js";
import { fixedDigits } from "./digits.js";

// Spark hands Java the objects that it holds values in, and Java prints those as they print themselves.

export function memoryDependent(type: DataType, specifier: string): never {
  throw unsupported(`${specifier} of this ${typeSql(type)}, for which Spark prints how it is held in memory`);
}

/** Whether Spark is sure to hold a constant as plain objects. Any other nested value may be packed bytes, and print so. */
export function isSpelledOut(constant: Expression): boolean {
  if (!isNested(constant.type)) return true;
  if (constant.kind !== "call") return false;
  const isBuilt = ["array", "map", "named_struct", "struct"].includes(constant.name) || isCast(constant);
  return isBuilt && constant.args.every(isSpelledOut);
}

export function javaText(value: Value, type: DataType): string {
  if (value === null) return "null";
  const listed = (items: Row, typeAt: (index: number) => DataType) =>
    `[${items.map((item, i) => javaText(item, typeAt(i))).join(",")}]`;
  switch (type.kind) {
    case "geometry":
    case "geography":
    case "binary":
      return memoryDependent(type, "%s");
    case "string":
      return toJavaString(String(value));
    case "decimal":
      return decimalText(value as bigint, type.scale);
    case "float":
      return formatFloat(Number(value));
    case "double":
      return formatDouble(Number(value));
    case "calendarInterval":
      return formatCalendarInterval(value as CalendarInterval);
    case "variant":
      return variantToJson(value as VariantValue, "UTC");
    case "array":
      return listed(value as Row, () => type.element);
    case "struct":
      return listed(value as Row, (index) => type.fields[index].type);
    case "map": {
      const { keys, values } = value as MapValue;
      return `keys: ${listed(keys, () => type.key)}, values: ${listed(values, () => type.value)}`;
    }
    default:
      return String(value);
  }
}

export function javaHashText(value: Value, type: DataType): string {
  if (isNested(type) || type.kind === "binary") return memoryDependent(type, "%h");
  return (javaHashCode(value, type) >>> 0).toString(16);
}

/** As `BigDecimal.toString`, which gives small numbers an exponent. */
function decimalText(signed: bigint, scale: number): string {
  const unscaled = signed < 0n ? -signed : signed;
  const digits = String(unscaled);
  const exponent = digits.length - 1 - scale;
  const [whole, fraction] =
    exponent < -6 ? [digits[0], digits.slice(1)] : fixedDigits({ unscaled, scale }, scale, "up");
  return `${signed < 0n ? "-" : ""}${whole}${fraction && "."}${fraction}${exponent < -6 ? `E${exponent}` : ""}`;
}
