import {
  type DayTimeIntervalType,
  DOUBLE,
  INTEGER,
  isFloating,
  isIntegral,
  LONG,
  MAX_PRECISION,
  type YearMonthIntervalType,
} from "../../types/data-type.js";
import { joinMicros, MICROS_PER_SECOND, splitMicros, UNIT_MICROS } from "../../types/datetime/micros.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { fromLocal, startOfDay, toLocal, wallTimeAt, zoneOf } from "../../types/datetime/zones.js";
import { digitCount, rescale } from "../../types/decimal.js";
import { doubleToLong, fitsInteger, integerRange, wrapInteger } from "../../types/integers.js";
import { type Casting, type Conversion, noConversion, rejectMalformed, rejectOverflow, strictly } from "./casting.js";

type IntervalType = YearMonthIntervalType | DayTimeIntervalType;

/** The months or microseconds in the interval's last unit, which is the one that numbers count. */
export function unitSize(type: IntervalType): bigint {
  if (type.kind === "dayTimeInterval") return UNIT_MICROS[type.end];
  return type.end === "year" ? 12n : 1n;
}

export function toDate({ from, settings }: Casting): Conversion {
  if (from.kind === "timestampNtz") return (micros: bigint) => splitMicros(micros).days;
  const zone = zoneOf(settings.timeZone);
  return (micros: bigint) => wallTimeAt(micros, zone).days;
}

export function toTimestampNtz({ from, settings }: Casting): Conversion {
  if (from.kind === "date") return (days: number) => exactLong(joinMicros(days, 0));
  return (micros: bigint) => exactLong(toLocal(micros, settings.timeZone));
}

export function toTimestamp(casting: Casting): Conversion {
  const { from, settings } = casting;
  if (from.kind === "boolean") return BigInt;
  if (from.kind === "date") return (days: number) => exactLong(startOfDay(days, zoneOf(settings.timeZone)));
  if (from.kind === "timestampNtz") return (micros: bigint) => exactLong(fromLocal(micros, settings.timeZone));
  if (from.kind === "decimal") return (unscaled: bigint) => fromDecimalSeconds(unscaled, from.scale);
  if (isFloating(from)) return (seconds: number) => fromFloatingSeconds(seconds, { ...casting, from: DOUBLE });
  if (!isIntegral(from)) throw noConversion(casting);
  const { min, max } = integerRange(LONG);
  return (seconds: number | bigint) => {
    const micros = BigInt(seconds) * UNIT_MICROS.second;
    return micros < min ? min : micros > max ? max : micros;
  };
}

/** Spark's interpreter multiplies with this many significant digits, and its generated code with all. */
export const INTERPRETED_DIGITS = 34;

/** Keeps the low bits of the product. */
export function fromDecimalSeconds(unscaled: bigint, scale: number, digits = MAX_PRECISION): bigint {
  const kept = scale - Math.max(digitCount(unscaled) - digits, 0);
  return BigInt.asIntN(64, rescale(rescale(unscaled, scale, kept, "halfEven"), kept, 6, "down"));
}

function fromFloatingSeconds(seconds: number, casting: Casting): bigint | null {
  if (!Number.isFinite(seconds)) return rejectMalformed(casting, seconds, "DateTimeException");
  const micros = seconds * MICROS_PER_SECOND;
  const fits = casting.mode === "legacy" || Math.abs(micros) <= 2 ** 63;
  return fits ? doubleToLong(micros) : rejectOverflow({ ...casting, to: LONG }, micros);
}

export function toInterval(to: IntervalType, casting: Casting): Conversion {
  const { from } = casting;
  const unit = unitSize(to);
  const holder = to.kind === "dayTimeInterval" ? LONG : INTEGER;
  if (from.kind === to.kind) return (value: number | bigint) => wrapInteger((BigInt(value) / unit) * unit, holder);
  const scale = from.kind === "decimal" ? from.scale : 0;
  return (count: number | bigint) => {
    const length = rescale(BigInt(count) * unit, scale, 0);
    return fitsInteger(length, holder) ? wrapInteger(length, holder) : rejectOverflow(strictly(casting), count);
  };
}
