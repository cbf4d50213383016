import { arithmeticError, isDataError } from "../../errors/query-error.js";
import { type DecimalType, type IntegralType, MAX_PRECISION } from "../../types/data-type.js";
import { parseDate, parseTimestamp, parseTimestampNtz, trimControls } from "../../types/datetime/text.js";
import { parseTime } from "../../types/datetime/time-of-day.js";
import { decimalOutOfRange, digitCount, fitDecimal, parseDecimal } from "../../types/decimal.js";
import { javaTrim, parseJavaDouble, parseJavaFloat } from "../../types/float-text.js";
import { fitsInteger, wrapInteger } from "../../types/integers.js";
import { parseCalendarInterval, parseDayTimeInterval, parseYearMonthInterval } from "../../types/interval/text.js";
import { encodeUtf8 } from "../../types/utf8.js";
import type { Value } from "../../types/value.js";
import { type Casting, type Conversion, noConversion, reject, rejectMalformed } from "./casting.js";

export function fromText(casting: Casting): Conversion {
  const { to, mode, settings } = casting;
  const number = (parse: (text: string) => Value | undefined) => (text: string) =>
    parse(text) ?? rejectMalformed(casting, text, "NumberFormatException");
  const datetime = (parse: (text: string) => Value | undefined) => (text: string) =>
    parse(text) ?? rejectMalformed(casting, text, "DateTimeException");
  const interval = (parse: (text: string) => Value) => (mode === "try" ? orNull(parse) : parse);
  switch (to.kind) {
    case "binary":
      return encodeUtf8;
    case "boolean":
      return (text: string) => parseBoolean(text) ?? rejectMalformed(casting, text, "RuntimeException");
    case "byte":
    case "short":
    case "integer":
    case "long":
      return number((text) => parseInteger(text, to, mode === "legacy"));
    case "float":
      return number((text) => parseJavaFloat(text) ?? parseSpecialNumber(text));
    case "double":
      return number((text) => parseJavaDouble(text) ?? parseSpecialNumber(text));
    case "decimal":
      return (text: string) => readDecimal(text, to, casting);
    case "date":
      return datetime(parseDate);
    case "time":
      return datetime(parseTime);
    case "timestamp":
      return datetime((text) => parseTimestamp(text, settings.timeZone));
    case "timestampNtz":
      return datetime(parseTimestampNtz);
    case "yearMonthInterval":
      return interval((text) => parseYearMonthInterval(text, to));
    case "dayTimeInterval":
      return interval((text) => parseDayTimeInterval(text, to));
    case "calendarInterval":
      return orNull(parseCalendarInterval);
    default:
      throw noConversion(casting);
  }
}

/** Gives NULL where the function fails on its data. */
export function orNull<Args extends unknown[]>(compute: (...args: Args) => Value): (...args: Args) => Value {
  return (...args) => {
    try {
      return compute(...args);
    } catch (error) {
      if (isDataError(error)) return null;
      throw error;
    }
  };
}

function parseBoolean(text: string): boolean | undefined {
  const word = trimControls(text);
  if (/^(t|true|y|yes|1)$/i.test(word)) return true;
  return /^(f|false|n|no|0)$/i.test(word) ? false : undefined;
}

function parseInteger(text: string, type: IntegralType, dropsFraction: boolean): number | bigint | undefined {
  const [, sign, digits, fraction] = /^([+-]?)(\d*)(\.\d*)?$/.exec(trimControls(text)) ?? [];
  if (fraction ? !dropsFraction : !digits) return undefined;
  const value = BigInt(`${sign}0${digits}`);
  return fitsInteger(value, type) ? wrapInteger(value, type) : undefined;
}

function parseSpecialNumber(text: string): number | undefined {
  const word = javaTrim(text);
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  return /^nan$/i.test(word) ? Number.NaN : undefined;
}

function readDecimal(text: string, type: DecimalType, casting: Casting): Value {
  const decimal = parseDecimal(withAsciiDigits(javaTrim(text)));
  if (!decimal) return rejectMalformed(casting, text, "NumberFormatException");
  if (decimal.unscaled !== 0n && digitCount(decimal.unscaled) - decimal.scale > MAX_PRECISION) {
    const detail = `${text} has more than ${MAX_PRECISION} digits before the point.`;
    return reject(casting, () => arithmeticError("NUMERIC_OUT_OF_SUPPORTED_RANGE", detail, { value: text }));
  }
  return fitDecimal(decimal, type) ?? reject(casting, () => decimalOutOfRange(decimal, type));
}

/** Java reads the digits of any script in a decimal. Each script has its ten in a run. */
function withAsciiDigits(text: string): string {
  const isDigit = (code: number) => /\p{Nd}/u.test(String.fromCharCode(code));
  return text.replace(/[\u0100-\uffff]/g, (character) => {
    const code = character.charCodeAt(0);
    let zero = code;
    while (isDigit(zero - 1)) zero--;
    return isDigit(code) ? String(code - zero) : character;
  });
}
