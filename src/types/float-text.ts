import { type Decimal, divideRounding, parseDecimal, powerOfTen } from "./decimal.js";
import { javaDigits } from "./float-digits.js";

type Precision = "float" | "double";

/** As Java 17's `Double.toString`. From 1e-3 up to 1e15 its digits are the shortest, as JavaScript's are. */
export function formatDouble(value: number): string {
  if (isPlain(value)) return withPoint(String(value));
  if (!(Math.abs(value) >= 1e7 && Math.abs(value) < 1e15)) return format(value, "double");
  const text = value.toExponential();
  const marker = text.indexOf("e");
  return `${withPoint(text.slice(0, marker))}E${text.slice(marker + 2)}`;
}

/** As Java 17's `Float.toString`. */
export function formatFloat(value: number): string {
  return format(value, "float");
}

function isPlain(value: number): boolean {
  return Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7;
}

function withPoint(text: string): string {
  return text.includes(".") ? text : `${text}.0`;
}

function format(value: number, kind: Precision): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, 0) ? "0.0" : "-0.0";
  const sign = value < 0 ? "-" : "";
  const { digits, point } = javaDigits(Math.abs(value), kind);
  if (point > 7 || point < -2) return `${sign}${digits[0]}.${digits.slice(1) || "0"}E${point - 1}`;
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  return `${sign}${digits.slice(0, point).padEnd(point, "0")}.${digits.slice(point) || "0"}`;
}

/** The decimal that Java prints for a double, which is how Spark converts one. Undefined for NaN and infinities. */
export function doubleToDecimal(value: number): Decimal | undefined {
  return parseDecimal(formatDouble(value));
}

/** As Java's `String.trim`, which takes every control character for a blank. */
export function javaTrim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

/** As Java's `Double.parseDouble`; undefined where that throws. */
export function parseJavaDouble(text: string): number | undefined {
  return parse(javaTrim(text), "double");
}

/** As Java's `Float.parseFloat`; undefined where that throws. */
export function parseJavaFloat(text: string): number | undefined {
  return parse(javaTrim(text), "float");
}

function parse(text: string, kind: Precision): number | undefined {
  const plain = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[dDfF]?$/.exec(text)?.[1];
  if (plain) return kind === "double" ? Number(plain) : nearestFloat(Number(plain), () => parseDecimal(plain));
  if (/^[+-]?(NaN|Infinity)$/.test(text)) return Number(text);
  const [, sign, whole = "", fraction = "", exponent] =
    /^([+-]?)0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i.exec(text) ?? [];
  if (whole + fraction === "") return undefined;
  const size = scaleByTwos(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length, kind);
  return sign === "-" ? -size : size;
}

/** Rounds to a float once. Going through the nearest double rounds twice, which matters if that is a tie of floats. */
export function nearestFloat(nearestDouble: number, exact: () => Decimal | undefined): number {
  const size = Math.abs(nearestDouble);
  const [below, above] = [Math.fround(size * (1 - Number.EPSILON)), Math.fround(size * (1 + Number.EPSILON))];
  const decimal = below === above ? undefined : exact();
  if (!decimal) return Math.fround(nearestDouble);
  const { unscaled, scale } = decimal;
  const numerator = (unscaled * powerOfTen(Math.max(0, -scale))) << 200n;
  const denominator = powerOfTen(Math.max(0, scale)) * BigInt(Math.sign(nearestDouble));
  // One more bit records whether anything was left over.
  const bits = (numerator / denominator) * 2n + (numerator % denominator === 0n ? 0n : 1n);
  return Math.sign(nearestDouble) * scaleByTwos(bits, -201, "float");
}

/** The float or double nearest to `bits` × 2^`exponent`. */
function scaleByTwos(bits: bigint, exponent: number, kind: Precision): number {
  const [precision, leastExponent] = kind === "double" ? [53, -1074] : [24, -149];
  const length = bits.toString(2).length;
  if (bits === 0n || exponent + length < leastExponent) return 0;
  const dropped = Math.max(0, length - precision, leastExponent - exponent);
  const value = Number(divideRounding(bits, 1n << BigInt(dropped), "halfEven")) * 2 ** (exponent + dropped);
  return kind === "double" ? value : Math.fround(value);
}
