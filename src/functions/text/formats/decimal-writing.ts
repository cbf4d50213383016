import type { DecimalPattern } from "./decimal-pattern.js";
import {
  fixedDigits,
  grouped,
  leadingDigits,
  type Magnitude,
  printedMagnitude,
  type Ties,
  tiesOfDouble,
} from "./digits.js";

/** Java writes no more places than this for a double. */
const MOST_PLACES = 340;

export function writeDouble(value: number, pattern: DecimalPattern): string {
  if (Number.isNaN(value)) return "NaN";
  const [prefix, suffix] = value < 0 || Object.is(value, -0) ? pattern.negative : pattern.positive;
  const scaled = value * 10 ** pattern.shift;
  if (!Number.isFinite(scaled)) return `${prefix}∞${suffix}`;
  const magnitude = printedMagnitude(scaled);
  // Settling a tie takes long. Printed digits end in at most one zero, so only these two endings make one.
  const dropped = magnitude.scale - pattern.maxFraction;
  const isHalf = dropped === 1 ? magnitude.unscaled % 10n === 5n : dropped === 2 && magnitude.unscaled % 100n === 50n;
  const mayTie = isHalf || pattern.minExponent !== undefined;
  return prefix + write(magnitude, mayTie ? tiesOfDouble(scaled) : "even", capped(pattern)) + suffix;
}

export function writeInteger(value: bigint, pattern: DecimalPattern): string {
  return writeDecimal(value, 0, capped(pattern));
}

export function writeDecimal(unscaled: bigint, scale: number, pattern: DecimalPattern): string {
  const [prefix, suffix] = unscaled < 0n ? pattern.negative : pattern.positive;
  const magnitude = { unscaled: unscaled < 0n ? -unscaled : unscaled, scale: scale - pattern.shift };
  return prefix + write(magnitude, "even", pattern) + suffix;
}

function capped(pattern: DecimalPattern): DecimalPattern {
  if (pattern.maxFraction <= MOST_PLACES) return pattern;
  return { ...pattern, minFraction: Math.min(pattern.minFraction, MOST_PLACES), maxFraction: MOST_PLACES };
}

function write(magnitude: Magnitude, ties: Ties, pattern: DecimalPattern): string {
  if (pattern.minExponent !== undefined) return scientific(magnitude, ties, pattern);
  const [digits, places] = fixedDigits(magnitude, pattern.maxFraction, ties);
  const fraction = withoutTrailingZeros(places).padEnd(pattern.minFraction, "0");
  const whole = (digits === "0" && fraction !== "" ? "" : digits).padStart(pattern.minWhole, "0");
  return grouped(whole, pattern.groupSize) + (fraction || pattern.alwaysPoint ? "." : "") + fraction;
}

function scientific(magnitude: Magnitude, ties: Ties, pattern: DecimalPattern): string {
  const { minWhole, maxWhole, minFraction, maxFraction, minExponent = 0 } = pattern;
  const [leading, power] = leadingDigits(magnitude, maxWhole + maxFraction, ties);
  const isZero = magnitude.unscaled === 0n;
  // With room for more whole digits than it demands, a pattern keeps the exponent a multiple of that room.
  const isEngineering = maxWhole > 1 && maxWhole > minWhole;
  const leastWhole = isEngineering ? 1 : minWhole;
  const exponent = isZero ? 0 : isEngineering ? Math.floor(power / maxWhole) * maxWhole : power + 1 - minWhole;
  const wholeCount = isZero ? leastWhole : power + 1 - exponent;
  const digits = withoutTrailingZeros(leading).padEnd(Math.max(minWhole + minFraction, wholeCount), "0");
  const point = digits.length > wholeCount || pattern.alwaysPoint ? "." : "";
  const exponentText = (exponent < 0 ? "-" : "") + String(Math.abs(exponent)).padStart(minExponent, "0");
  return `${digits.slice(0, wholeCount)}${point}${digits.slice(wholeCount)}E${exponentText}`;
}

function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}
