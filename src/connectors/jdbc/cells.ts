// From a database's text to Spark's values, as a JDBC driver's getInt, getTimestamp and their kin do it.
import { unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { DataType, DecimalType } from "../../types/data-type.js";
import { daysOf, isValidDate } from "../../types/datetime/calendar.js";
import { joinMicros, MICROS_PER_SECOND, microsOfDay, type WallTime } from "../../types/datetime/micros.js";
import { instantOf, UTC, type Zone, zoneOf } from "../../types/datetime/zones.js";
import { fitDecimal, parseDecimal, powerOfTen, rescale, roundedOutOfRange } from "../../types/decimal.js";
import { parseJavaDouble, parseJavaFloat } from "../../types/float-text.js";
import { typeName } from "../../types/type-names.js";
import { asBuffer } from "../../types/utf8.js";
import type { Cell, CellReader } from "./dialect.js";

const BITS = { byte: 8, short: 16, integer: 32, long: 64 };
const DATE_AND_TIME = /^(\d{4,})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d):(\d\d)(?:\.(\d{1,6})\d*)?([+-][\d:]+|Z)?)?( BC)?$/;
const TIME = /^(\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d*)?([+-][\d:]+)?$/;

export function textOf(cell: Cell): string {
  return typeof cell === "string" ? cell : cell instanceof Uint8Array ? asBuffer(cell).toString() : String(cell);
}

/** `timeZone` is that of timestamps which name none. */
export function cellReader(type: DataType, timeZone: string): CellReader {
  const fail = (cell: Cell): never => {
    throw badValue(cell, type);
  };
  switch (type.kind) {
    case "null":
      return () => null;
    case "boolean":
      return (cell) => truthOf(textOf(cell)) ?? fail(cell);
    case "byte":
    case "short":
    case "integer": {
      const bound = 2 ** (BITS[type.kind] - 1);
      return (cell) => {
        const value = Math.trunc(Number(textOf(cell) || Number.NaN)) + 0;
        return value >= -bound && value < bound ? value : fail(cell);
      };
    }
    case "long":
      return (cell) => longOf(textOf(cell)) ?? fail(cell);
    case "float":
      return (cell) => parseJavaFloat(textOf(cell)) ?? fail(cell);
    case "double":
      return (cell) => Number(textOf(cell)) || (parseJavaDouble(textOf(cell)) ?? fail(cell));
    case "decimal":
      return decimalReader(type);
    case "string":
      return textOf;
    case "binary":
      return (cell) => (cell instanceof Uint8Array ? cell : Buffer.from(textOf(cell)));
    case "date":
      return (cell) => parseDateAndTime(textOf(cell))?.days ?? fail(cell);
    case "timestamp":
    case "timestampNtz": {
      const zone = type.kind === "timestamp" ? zoneOf(timeZone) : undefined;
      return (cell) => instantIn(parseDateAndTime(textOf(cell)) ?? fail(cell), zone);
    }
    default:
      throw unsupported(`reading a column of a database as ${typeName(type)}`);
  }
}

/** Spark reads a time of day as a timestamp on 1 January 1970, in whole milliseconds. */
export function timeReader(type: DataType, timeZone: string): CellReader {
  const zone = type.kind === "timestamp" ? zoneOf(timeZone) : undefined;
  return (cell) => {
    const [, hour, minute, second, milli = "", offset] = TIME.exec(textOf(cell)) ?? [];
    const micros = microsOfDay(+hour, +minute, +second, +milli.padEnd(6, "0"));
    if (!(micros <= microsOfDay(24, 0, 0, 0))) throw badValue(cell, type);
    return instantIn({ days: 0, micros, offset }, zone);
  };
}

export function badValue(cell: Cell, type: DataType): Error {
  const detail = `The value '${textOf(cell).slice(0, 100)}' is no ${typeName(type)}.`;
  return unclassifiedError("SparkException", `${detail} Give its column another type with the option customSchema.`);
}

interface Written extends WallTime {
  readonly offset: string | undefined;
}

function parseDateAndTime(text: string): Written | undefined {
  const parts = DATE_AND_TIME.exec(text);
  if (!parts) return undefined;
  const [year, month, day] = [parts[9] ? 1 - +parts[1] : +parts[1], +parts[2], +parts[3]];
  if (!isValidDate(year, month, day)) return undefined;
  const fraction = parts[7] ? +parts[7] * 10 ** (6 - parts[7].length) : 0;
  const micros = parts[4] ? microsOfDay(+parts[4], +parts[5], +parts[6], fraction) : 0;
  return { days: daysOf(year, month, day), micros, offset: parts[8] };
}

/** With no zone, the clock's reading is kept as it is. */
function instantIn({ days, micros, offset }: Written, zone: Zone | undefined): bigint {
  if (!zone || !offset || offset === "Z") return instantOf(days, micros, (!offset && zone) || UTC);
  const seconds = +offset.slice(1, 3) * 3600 + +offset.slice(4, 6) * 60 + +offset.slice(7, 9);
  return joinMicros(days, micros + (offset[0] === "-" ? seconds : -seconds) * MICROS_PER_SECOND);
}

function truthOf(text: string): boolean | undefined {
  if (text === "t" || text === "f") return text === "t";
  if (/^(true|yes|y|on|false|no|n|off)$/i.test(text)) return /^(t|y|on)/i.test(text);
  const number = parseDecimal(text);
  return number && number.unscaled !== 0n;
}

function longOf(text: string): bigint | undefined {
  const near = Number(text || Number.NaN);
  if (text.length < 16 && Number.isSafeInteger(near)) return BigInt(near);
  const exact = parseDecimal(text);
  const value = exact && exact.scale > -20 ? rescale(exact.unscaled, exact.scale, 0, "down") : undefined;
  return value !== undefined && BigInt.asIntN(BITS.long, value) === value ? value : undefined;
}

function decimalReader(type: DecimalType): CellReader {
  const bound = powerOfTen(type.precision);
  const hasItsScale = new RegExp(`^-?\\d+${type.scale > 0 ? `\\.\\d{${type.scale}}` : ""}$`);
  return (cell) => {
    const text = textOf(cell);
    const quick = hasItsScale.test(text) ? BigInt(text.replace(".", "")) : bound;
    if (quick < bound && quick > -bound) return quick;
    const exact = parseDecimal(text);
    if (!exact || exact.scale < -400) throw badValue(cell, type);
    const value = fitDecimal(exact, type);
    if (value === undefined) throw roundedOutOfRange(exact, rescale(exact.unscaled, exact.scale, type.scale), type);
    return value;
  };
}
