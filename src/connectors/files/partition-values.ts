import { isDataError, runtimeError } from "../../errors/query-error.js";
import { converter } from "../../functions/cast/converter.js";
import { integerType, parseInteger, widerNumber } from "../../functions/documents/numbers.js";
import {
  DATE,
  type DataType,
  DOUBLE,
  decimalType,
  type Field,
  INTEGER,
  type IntegralType,
  isIntegral,
  MAX_PRECISION,
  NULL,
  STRING,
  sameType,
  TIME,
} from "../../types/data-type.js";
import { parseDate, parseTimestampNtz } from "../../types/datetime/text.js";
import { digitCount, parseDecimal } from "../../types/decimal.js";
import { parseJavaDouble } from "../../types/float-text.js";
import type { Settings } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";

/** The type that Spark gives a partition column whose folders have these values. */
export function inferPartitionType(values: Iterable<string | null>, settings: Settings): DataType {
  const present = [...values].filter((value) => value !== null);
  return present.map((value) => typeOfValue(value, settings)).reduce(wider, NULL);
}

function typeOfValue(text: string, settings: Settings): DataType {
  const integral = integerType(text);
  if (integral) return integral;
  const exact = parseDecimal(text);
  const digits = exact && exact.scale <= 0 ? digitCount(exact.unscaled) - exact.scale : undefined;
  if (digits !== undefined && digits <= MAX_PRECISION) return decimalType(digits, 0);
  if (parseJavaDouble(text) !== undefined) return DOUBLE;
  if (/^\d{4}-\d\d-\d\d$/.test(text) && parseDate(text) !== undefined) return DATE;
  if (/^([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?$/.test(text)) return TIME;
  const isTimestamp = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d)?$/.test(text) && parseTimestampNtz(text) !== undefined;
  return isTimestamp ? settings.timestampType : STRING;
}

function wider(a: DataType, b: DataType): DataType {
  if (a.kind === "null" || b.kind === "null" || sameType(a, b)) return a.kind === "null" ? b : a;
  const kinds = [a.kind, b.kind];
  // A double would lose digits of these.
  if (kinds.includes("double") && !kinds.includes("integer")) return STRING;
  if (kinds.includes("date")) return [a, b].find(({ kind }) => kind.startsWith("timestamp")) ?? STRING;
  return widerNumber(a, b) ?? STRING;
}

export function partitionValueReader({ name, type }: Field, settings: Settings): (text: string | null) => Value {
  if (type.kind === "null") return () => null;
  if (type.kind === "string") return (text) => text;
  const convert = isIntegral(type) ? integerReader(type, settings) : orNull(converter(STRING, type, settings, "ansi"));
  return (text) => {
    if (text === null) return null;
    const converted = convert(text);
    if (converted !== null) return converted;
    const [value, dataType, columnName] = [`'${text}'`, quoteType(type), quoteName(name)];
    const detail = `A folder gives the partition column ${columnName} the value ${value}, which is not ${dataType}.`;
    throw runtimeError("INVALID_PARTITION_VALUE", detail, { value, dataType, columnName });
  };
}

/** Spark reads the narrow types as INT, and keeps the low bits. */
function integerReader(type: IntegralType, settings: Settings): (text: string) => Value {
  const parsed = type.kind === "long" ? type : INTEGER;
  const narrow = converter(parsed, type, settings, "legacy");
  return (text) => narrow(parseInteger(text, parsed) ?? null);
}

function orNull(convert: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return convert(text);
    } catch (error) {
      if (isDataError(error)) return null;
      throw error;
    }
  };
}
