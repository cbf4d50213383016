import { analysisError, arithmeticError, type QueryError } from "../errors/query-error.js";
import { type DecimalType, decimalType, MAX_PRECISION, type NumericType } from "./data-type.js";

/** The number `unscaled` / 10^`scale`. The scale may be negative. */
export interface Decimal {
  readonly unscaled: bigint;
  readonly scale: number;
}

export type Rounding = "halfUp" | "halfEven" | "down" | "floor" | "ceiling";

/** What a string is read as where a decimal of any size is wanted. */
export const DEFAULT_DECIMAL = decimalType(MAX_PRECISION, 18);

const LEAST_ADJUSTED_SCALE = 6;
const MOST_CACHED_POWERS = 128;
const powersOfTen: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  if (exponent >= MOST_CACHED_POWERS) return 10n ** BigInt(exponent);
  powersOfTen[exponent] ??= 10n ** BigInt(exponent);
  return powersOfTen[exponent];
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function digitCount(value: bigint): number {
  return magnitude(value).toString().length;
}

export function fitsPrecision(unscaled: bigint, precision: number): boolean {
  return magnitude(unscaled) < powerOfTen(precision);
}

export function divideRounding(dividend: bigint, divisor: bigint, rounding: Rounding = "halfUp"): bigint {
  const quotient = dividend / divisor;
  const remainder = dividend % divisor;
  if (remainder === 0n) return quotient;
  const isNegative = dividend < 0n !== divisor < 0n;
  const away = isNegative ? quotient - 1n : quotient + 1n;
  switch (rounding) {
    case "down":
      return quotient;
    case "floor":
      return isNegative ? away : quotient;
    case "ceiling":
      return isNegative ? quotient : away;
    case "halfUp":
      return magnitude(remainder) * 2n >= magnitude(divisor) ? away : quotient;
    case "halfEven":
      return magnitude(remainder) * 2n + (quotient & 1n) > magnitude(divisor) ? away : quotient;
  }
}

/** The unscaled digits of the same number at another scale. */
export function rescale(unscaled: bigint, from: number, to: number, rounding: Rounding = "halfUp"): bigint {
  if (to === from || unscaled === 0n) return unscaled;
  if (to > from) return unscaled * powerOfTen(to - from);
  // Dropping more digits than there are gives the same whatever the count, so the power need not be huge.
  const dropped = from - to < MOST_CACHED_POWERS ? from - to : Math.min(from - to, digitCount(unscaled) + 1);
  return divideRounding(unscaled, powerOfTen(dropped), rounding);
}

/** The number as a value of the type, rounded half up; undefined if it has too many digits. */
export function fitDecimal({ unscaled, scale }: Decimal, type: DecimalType): bigint | undefined {
  if (unscaled !== 0n && type.scale - scale > MAX_PRECISION) return undefined;
  const rounded = rescale(unscaled, scale, type.scale);
  return fitsPrecision(rounded, type.precision) ? rounded : undefined;
}

/** Reads digits with an optional sign, point and exponent, and nothing around them. */
export function parseDecimal(text: string): Decimal | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text) ?? [];
  const scale = fraction.length - Number(exponent);
  if (whole + fraction === "" || Math.abs(scale) >= 2 ** 31) return undefined;
  return { unscaled: BigInt(sign + whole + fraction), scale };
}

/** Plain notation, with every digit of the scale: `-0.50`. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return rescale(unscaled, scale, 0).toString();
  const digits = magnitude(unscaled)
    .toString()
    .padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** As Java's `BigDecimal.toString`, which gives very small numbers and negative scales an exponent: `1E-8`. */
export function formatDecimalScientific(unscaled: bigint, scale: number): string {
  const digits = digitCount(unscaled);
  const exponent = digits - 1 - scale;
  if (scale >= 0 && exponent >= -6) return formatDecimal(unscaled, scale);
  return `${formatDecimal(unscaled, digits - 1)}E${exponent > 0 ? "+" : ""}${exponent}`;
}

/** The nearest double. */
export function decimalToDouble(unscaled: bigint, scale: number): number {
  const digits = Number(unscaled);
  const isExact = Number.isSafeInteger(digits) && scale >= 0 && scale <= 22;
  return isExact ? digits / Number(powerOfTen(scale)) : Number(`${unscaled}e${-scale}`);
}

/** The decimal type that Spark takes to hold every value of a numeric type. */
export function decimalTypeFor(type: NumericType): DecimalType {
  switch (type.kind) {
    case "decimal":
      return type;
    case "byte":
      return decimalType(3, 0);
    case "short":
      return decimalType(5, 0);
    case "integer":
      return decimalType(10, 0);
    case "long":
      return decimalType(20, 0);
    case "float":
      return decimalType(14, 7);
    case "double":
      return decimalType(30, 15);
  }
}

export function wholeDigits({ precision, scale }: DecimalType): number {
  return precision - scale;
}

/** Cuts precision and scale to 38, each by itself. */
export function boundedDecimal(precision: number, scale: number): DecimalType {
  return decimalType(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));
}

/** Cuts the precision to 38 by giving up digits after the point, though never the first six. */
export function adjustedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  return decimalType(
    MAX_PRECISION,
    Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, LEAST_ADJUSTED_SCALE)),
  );
}

/** The type that holds both. Past 38 digits, those after the point give way. */
export function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(wholeDigits(a), wholeDigits(b));
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalType(whole + scale, scale);
}

export function decimalOutOfRange({ unscaled, scale }: Decimal, type: DecimalType): QueryError {
  const value = Math.abs(scale) > 1000 ? formatDecimalScientific(unscaled, scale) : formatDecimal(unscaled, scale);
  return arithmeticError(
    "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
    `${value} does not fit DECIMAL(${type.precision}, ${type.scale}). With ANSI mode off it becomes NULL.`,
    { value, precision: String(type.precision), scale: String(type.scale), config: '"spark.sql.ansi.enabled"' },
  );
}

export function roundedOutOfRange(original: Decimal, rounded: bigint, { precision, scale }: DecimalType): QueryError {
  const roundedValue = formatDecimal(rounded, scale);
  return arithmeticError(
    "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION",
    `${roundedValue} does not fit DECIMAL(${precision}, ${scale}).`,
    {
      roundedValue,
      originalValue: formatDecimal(original.unscaled, original.scale),
      precision: String(precision),
      scale: String(scale),
    },
  );
}

/** The type of a precision and scale that a user gave. */
export function checkedDecimalType(precision: number, scale: number): DecimalType {
  if (scale < 0) {
    const parameters = { scale: `'${scale}'`, sqlConf: '"spark.sql.legacy.allowNegativeScaleOfDecimal"' };
    throw analysisError("NEGATIVE_SCALE_DISALLOWED", `A decimal's scale cannot be ${scale}.`, parameters);
  }
  if (scale > precision) {
    const parameters = { scale: String(scale), precision: String(precision) };
    throw analysisError(
      "_LEGACY_ERROR_TEMP_1228",
      `A scale of ${scale} needs more than ${precision} digits.`,
      parameters,
    );
  }
  if (precision <= MAX_PRECISION) return decimalType(precision, scale);
  const detail = `A decimal has at most ${MAX_PRECISION} digits, not ${precision}.`;
  const parameters = { precision: String(precision), maxPrecision: String(MAX_PRECISION) };
  throw arithmeticError("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", detail, parameters);
}
