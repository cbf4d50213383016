import { unsupported } from "../../errors/query-error.js";
import type { DataType } from "../../types/data-type.js";
import { formatDate, formatTimestamp } from "../../types/datetime/text.js";
import { formatTime } from "../../types/datetime/time-of-day.js";
import { formatDecimal, formatDecimalScientific } from "../../types/decimal.js";
import { formatDouble, formatFloat } from "../../types/float-text.js";
import { formatCalendarInterval, formatDayTimeInterval, formatYearMonthInterval } from "../../types/interval/text.js";
import type { Settings } from "../../types/settings.js";
import { asBuffer, decodeUtf8 } from "../../types/utf8.js";
import type { MapValue, Row, Value, VariantValue } from "../../types/value.js";
import { variantToJson } from "../documents/variant/to-json.js";

type Printer = (value: Value) => string;

/** Where `show` and the casts to a string differ. */
interface Style {
  readonly timeZone: string;
  readonly nullText: string;
  readonly decimal: (unscaled: bigint, scale: number) => string;
  readonly binary: (bytes: Uint8Array) => string;
}

const hexOf = (bytes: Uint8Array) => asBuffer(bytes).toString("hex").toUpperCase();

const BINARY_STYLES: Readonly<Record<string, Style["binary"]>> = {
  "UTF-8": (bytes) => asBuffer(bytes).toString("utf8"),
  BASIC: (bytes) => `[${Int8Array.from(bytes).join(", ")}]`,
  BASE64: (bytes) => asBuffer(bytes).toString("base64").replace(/=+$/, ""),
  HEX: hexOf,
  HEX_DISCRETE: (bytes) => `[${hexOf(bytes).replace(/..(?!$)/g, "$& ")}]`,
};

/** Prints values as `show` does. */
export function showText(type: DataType, { timeZone, overrides }: Settings): Printer {
  const style = overrides["spark.sql.binaryOutputStyle"]?.toUpperCase() ?? "HEX_DISCRETE";
  if (!Object.hasOwn(BINARY_STYLES, style)) throw unsupported(`the binary output style ${style}`);
  return printer(type, { timeZone, nullText: "NULL", decimal: formatDecimal, binary: BINARY_STYLES[style] });
}

/** Prints values as a cast to a string does. */
export function castText(type: DataType, timeZone: string, ansi: boolean): Printer {
  const decimal = ansi ? formatDecimal : formatDecimalScientific;
  return printer(type, { timeZone, nullText: "null", decimal, binary: decodeUtf8 });
}

function printer(type: DataType, style: Style): Printer {
  const print = presentPrinter(type, style) as Printer;
  return (value) => (value === null ? style.nullText : print(value));
}

function presentPrinter(type: DataType, style: Style): (value: never) => string {
  // Spark prints a type that has a JVM class by that class's `toString`.
  const jvmClass = type.userDefined?.jvmClass;
  if (jvmClass?.endsWith(".linalg.VectorUDT")) return vectorText;
  if (jvmClass && type.kind !== "null") throw unsupported(`printing values of the type ${jvmClass}`);
  switch (type.kind) {
    case "null":
    case "boolean":
    case "byte":
    case "short":
    case "integer":
    case "long":
    case "string":
      return String;
    case "float":
      return formatFloat;
    case "double":
      return formatDouble;
    case "decimal":
      return (unscaled: bigint) => style.decimal(unscaled, type.scale);
    case "binary":
      return style.binary;
    case "date":
      return formatDate;
    case "time":
      return formatTime;
    case "timestamp":
      return (micros: bigint) => formatTimestamp(micros, style.timeZone);
    case "timestampNtz":
      return formatTimestamp;
    case "yearMonthInterval":
      return (months: number) => formatYearMonthInterval(months, type);
    case "dayTimeInterval":
      return (micros: bigint) => formatDayTimeInterval(micros, type);
    case "calendarInterval":
      return formatCalendarInterval;
    case "array": {
      const element = printer(type.element, style);
      return (items: Row) => `[${items.map(element).join(", ")}]`;
    }
    case "map": {
      const [key, value] = [printer(type.key, style), printer(type.value, style)];
      return (map: MapValue) => `{${map.keys.map((k, i) => `${key(k)} -> ${value(map.values[i])}`).join(", ")}}`;
    }
    case "struct": {
      const members = type.fields.map((member) => printer(member.type, style));
      return (row: Row) => `{${members.map((member, i) => member(row[i])).join(", ")}}`;
    }
    case "geometry":
    case "geography":
      throw unsupported(`printing a ${type.kind}`);
    case "variant":
      return (variant: VariantValue) => variantToJson(variant, "UTC");
  }
}

type MlVector = readonly [kind: number, size: number | null, indices: number[] | null, values: number[]];

/** `[1.0,2.0]` if it is dense, and `(3,[0,2],[1.0,2.0])` if it is sparse. */
function vectorText([, size, indices, values]: MlVector): string {
  const numbers = `[${values.map((value) => formatDouble(value))}]`;
  return indices ? `(${size},[${indices}],${numbers})` : numbers;
}
