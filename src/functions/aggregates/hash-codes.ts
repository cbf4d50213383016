import { fixedWidthArray, type PackedVector, sliceVector } from "../../types/batch.js";
import { arrayType, BYTE, type DataType, isFloating } from "../../types/data-type.js";
import { decimalToDouble, powerOfTen } from "../../types/decimal.js";
import { doubleToDecimal } from "../../types/float-text.js";
import type { CalendarInterval, Value, VariantValue } from "../../types/value.js";
import { murmur3Bytes, murmur3Text, murmur3Word } from "../math/murmur3.js";
import { inWorkspace } from "../packed/workspace.js";
import { floatingBytes, rowFormatOf } from "./row-format.js";

const SEED = 42;
/** The workspace never shrinks. */
const STRINGS_AT_ONCE = 4096;

const foldLong = (value: bigint) => Number(BigInt.asIntN(32, value ^ (value >> 32n)));
const polynomial = (terms: readonly number[], start: number) =>
  terms.reduce((hash, term) => (Math.imul(hash, 31) + term) | 0, start);
const ofBytes = (bytes: Uint8Array) => polynomial([...Int8Array.from(bytes)], 1);

function bitsOf(value: number, kind: "float" | "double"): bigint {
  const bytes = floatingBytes(value, kind);
  return kind === "float" ? BigInt(bytes.readInt32LE()) : bytes.readBigInt64LE();
}

/** Scala hashes a number as the simplest one that equals it. */
function ofScalaInteger(value: bigint): number {
  if (BigInt.asIntN(32, value) === value) return Number(value);
  return BigInt.asIntN(64, value) === value ? foldLong(value) : ofBigInteger(value);
}

function ofBigInteger(value: bigint): number {
  const words: number[] = [];
  for (let rest = value < 0n ? -value : value; rest > 0n; rest >>= 32n) words.unshift(Number(BigInt.asIntN(32, rest)));
  return Math.imul(polynomial(words, 0), value < 0n ? -1 : 1);
}

function ofDecimal(unscaled: bigint, scale: number): number {
  if (unscaled % powerOfTen(scale) === 0n) return ofScalaInteger(unscaled / powerOfTen(scale));
  if (unscaled % 10n === 0n) return ofDecimal(unscaled / 10n, scale - 1);
  const near = decimalToDouble(unscaled, scale);
  const printed = doubleToDecimal(near);
  const isDouble =
    printed && printed.unscaled * 10n ** BigInt(scale) === unscaled * 10n ** BigInt(Math.max(printed.scale, 0));
  if (!isDouble) return murmur3Word(scale) ^ ofBigInteger(unscaled);
  return Math.fround(near) === near ? Number(bitsOf(near, "float")) : foldLong(bitsOf(near, "double"));
}

/** The hash code of the JVM object in which Spark holds a key of this type. */
export function javaHashCode(value: Value, type: DataType): number {
  if (value === null) return 0;
  switch (type.kind) {
    case "boolean":
      return value ? 1231 : 1237;
    case "float":
      return Number(bitsOf(Number(value), type.kind));
    case "double":
      return foldLong(bitsOf(Number(value), type.kind));
    case "decimal":
      return ofDecimal(value as bigint, type.scale);
    case "binary":
      return ofBytes(value as Uint8Array);
    case "calendarInterval": {
      const { months, days, micros } = value as CalendarInterval;
      return polynomial([months, days, foldLong(micros)], 1);
    }
    case "variant": {
      const variant = value as VariantValue;
      return polynomial([ofBytes(variant.metadata)], ofBytes(variant.value));
    }
    case "string":
      return murmur3Text(value as string, SEED);
    case "array":
    case "map":
    case "struct":
      return murmur3Bytes(rowFormatOf(value, type), SEED);
    default:
      return typeof value === "bigint" ? foldLong(value) : Number(value);
  }
}

/** The same for a member of a Scala set, where Spark puts a double's bits, and a binary as an array of bytes. */
export function scalaHashCode(value: Value, type: DataType): number {
  if (value instanceof Uint8Array) return javaHashCode([...Int8Array.from(value)], arrayType(BYTE));
  if (typeof value === "number" && type.kind === "double") return ofScalaInteger(bitsOf(value, type.kind));
  return typeof value === "bigint" && type.kind !== "decimal" ? ofScalaInteger(value) : javaHashCode(value, type);
}

/** `scalaHashCode` of a whole column with no NULL in it, for strings and the types that are integers underneath. */
export function packedScalaHashCodes(
  type: DataType,
): ((values: PackedVector, count: number) => Int32Array) | undefined {
  if (type.kind === "string") {
    return (values, count) => {
      const codes = new Int32Array(count);
      for (let start = 0; start < count; start += STRINGS_AT_ONCE) {
        const some = codes.subarray(start, start + STRINGS_AT_ONCE).fill(SEED);
        const strings = sliceVector(values, type, start, start + some.length) as PackedVector;
        inWorkspace((workspace) => {
          const hashes = workspace.put(some);
          workspace.routines.murmur3(workspace.putStrings(strings, some.length), some.length, hashes);
          new Uint8Array(codes.buffer).set(workspace.view(hashes, some.byteLength), some.byteOffset);
        });
      }
      return codes;
    };
  }
  const Elements = fixedWidthArray(type);
  if (!Elements || isFloating(type)) return undefined;
  return ({ data }, count) => {
    const elements = new Elements(data.buffer as ArrayBuffer, data.byteOffset, count);
    if (!(elements instanceof BigInt64Array)) return new Int32Array(elements);
    const [halves, codes] = [new Int32Array(data.buffer, data.byteOffset, 2 * count), new Int32Array(count)];
    for (let row = 0; row < count; row++) {
      const low = halves[2 * row];
      codes[row] = halves[2 * row + 1] === low >> 31 ? low : low ^ halves[2 * row + 1];
    }
    return codes;
  };
}
