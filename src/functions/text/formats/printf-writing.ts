import { type DataType, isFloating, isNested } from "../../../types/data-type.js";
import { typeSql } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import { javaArgumentError } from "../failures.js";
import { fixedDigits, grouped, leadingDigits, type Magnitude, printedMagnitude } from "./digits.js";
import { javaHashText, javaText, memoryDependent } from "./java-text.js";
import type { Specifier } from "./printf-format.js";
import { writeTime } from "./printf-times.js";

/** Spark hands Java its internal values, so a date prints as its number of days and a timestamp as microseconds. */
const INTEGER_BITS: Partial<Record<DataType["kind"], number>> = {
  byte: 8,
  short: 16,
  integer: 32,
  date: 32,
  yearMonthInterval: 32,
  long: 64,
  timestamp: 64,
  timestampNtz: 64,
  dayTimeInterval: 64,
};

export function writeArgument(specifier: Specifier, value: Value, type: DataType): string {
  const { flags, width, upperCase } = specifier;
  const converted = convert(specifier, value, type);
  const text = upperCase ? converted.toUpperCase() : converted;
  return flags.includes("-") ? text.padEnd(width) : text.padStart(width);
}

function convert(specifier: Specifier, value: Value, type: DataType): string {
  const { conversion, precision, text } = specifier;
  if (conversion === "b") return String(value !== null && value !== false).slice(0, precision);
  if (value === null) return "null".slice(0, precision);
  if (conversion === "s")
    return (isNested(type) ? memoryDependent(type, "%s") : javaText(value, type)).slice(0, precision);
  if (conversion === "h") return javaHashText(value, type).slice(0, precision);
  const bits = INTEGER_BITS[type.kind];
  if (typeof value === "number" || typeof value === "bigint") {
    if (bits && "dox".includes(conversion)) return integer(specifier, BigInt(value), bits);
    if (bits === 64 && conversion === "t") return writeTime(BigInt(value), specifier.timePart);
    if (isFloating(type) && "fega".includes(conversion)) return floating(specifier, Number(value));
    if (bits && bits < 64 && conversion === "c" && value >= 0 && value <= 0x10ffff) {
      return String.fromCodePoint(Number(value));
    }
  }
  throw javaArgumentError(`${text} cannot print this ${typeSql(type)}.`);
}

function integer(specifier: Specifier, value: bigint, bits: number): string {
  const { conversion, flags, width, text } = specifier;
  if (conversion === "d") {
    return signed(specifier, value < 0n, grouped(String(value < 0n ? -value : value), flags.includes(",") ? 3 : 0));
  }
  if (/[+ (]/.test(flags)) throw javaArgumentError(`${text} prints no sign, so it takes no flag for one.`);
  const prefix = !flags.includes("#") ? "" : conversion === "x" ? "0x" : "0";
  const digits = BigInt.asUintN(bits, value).toString(conversion === "x" ? 16 : 8);
  return prefix + digits.padStart(flags.includes("0") ? width - prefix.length : 0, "0");
}

function signed({ flags, width }: Specifier, negative: boolean, digits: string): string {
  const [before, after = ""] = negative ? (flags.includes("(") ? "()" : "-") : [/[+ ]/.exec(flags)?.[0] ?? ""];
  return before + digits.padStart(flags.includes("0") ? width - before.length - after.length : 0, "0") + after;
}

function floating(specifier: Specifier, value: number): string {
  if (Number.isNaN(value)) return "NaN";
  const negative = value < 0 || Object.is(value, -0);
  if (!Number.isFinite(value)) return signed({ ...specifier, width: 0 }, negative, "Infinity");
  if (specifier.conversion === "a") return hexadecimal(specifier, negative, Math.abs(value));
  return signed(specifier, negative, finite(specifier, printedMagnitude(value)));
}

const FRACTION_DIGITS = 13;

/** Hexadecimal digits and a power of two. Java pads to the width before it fills up the fraction. */
function hexadecimal(specifier: Specifier, negative: boolean, size: number): string {
  const { flags, width, precision } = specifier;
  const places = precision === undefined ? 0 : precision || 1;
  const rounds = places > 0 && places < FRACTION_DIGITS && size > 0;
  // A number too small to start with a one is made to, if it is to be rounded.
  const shift = rounds && size < 2 ** -1022 ? 54 : 0;
  const [bits] = new BigUint64Array(Float64Array.of(size * 2 ** shift).buffer);
  const unit = rounds ? 16n ** BigInt(FRACTION_DIGITS - places) : 1n;
  const rounded = rounds ? ((bits + unit / 2n - 1n + ((bits / unit) & 1n)) / unit) * unit : bits;
  const biased = Number(rounded >> 52n);
  const fraction = BigInt.asUintN(52, rounded).toString(16).padStart(FRACTION_DIGITS, "0").replace(/\B0+$/, "");
  const written = (digits: string) => `${biased ? 1 : 0}.${digits}p${size && Math.max(biased, 1) - 1023 - shift}`;
  const prefix = `${signed({ ...specifier, width: 0 }, negative, "")}0x`;
  const padding = flags.includes("0") ? width - prefix.length - written(fraction).length : 0;
  return prefix + "0".repeat(Math.max(padding, 0)) + written(fraction.padEnd(places, "0"));
}

function finite({ conversion, flags, precision = 6 }: Specifier, magnitude: Magnitude): string {
  const withPoint = (whole: string, fraction: string) =>
    whole + (fraction || flags.includes("#") ? "." : "") + fraction;
  const fixed = (places: number) => {
    const [whole, fraction] = fixedDigits(magnitude, places, "up");
    return withPoint(grouped(whole, flags.includes(",") ? 3 : 0), fraction);
  };
  if (conversion === "f") return fixed(precision);
  const count = conversion === "e" ? precision + 1 : precision || 1;
  const [digits, exponent] = leadingDigits(magnitude, count, "up");
  if (conversion === "g" && exponent >= -4 && exponent < count) return fixed(count - exponent - 1);
  const power = String(Math.abs(exponent)).padStart(2, "0");
  return `${withPoint(digits[0], digits.slice(1))}e${exponent < 0 ? "-" : "+"}${power}`;
}
