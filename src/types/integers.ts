import type { IntegralType } from "./data-type.js";

const BITS = { byte: 8, short: 16, integer: 32, long: 64 };

export function bitWidth(type: IntegralType): number {
  return BITS[type.kind];
}

export function integerRange(type: IntegralType): { min: bigint; max: bigint } {
  const limit = 1n << BigInt(bitWidth(type) - 1);
  return { min: -limit, max: limit - 1n };
}

export function fitsInteger(value: bigint, type: IntegralType): boolean {
  return BigInt.asIntN(bitWidth(type), value) === value;
}

/** The low bits of a whole number, held as the type holds its values. */
export function wrapInteger(value: bigint, type: IntegralType): number | bigint {
  const wrapped = BigInt.asIntN(bitWidth(type), value);
  return type.kind === "long" ? wrapped : Number(wrapped);
}

/** As Java's cast of a double to a long, which stops at the ends of the range and makes NaN zero. */
export function doubleToLong(value: number): bigint {
  if (Math.abs(value) < 2 ** 63) return BigInt(Math.trunc(value));
  return Number.isNaN(value) ? 0n : value > 0 ? 2n ** 63n - 1n : -(2n ** 63n);
}

/** As Java's cast of a double to an int. */
export function doubleToInt(value: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, value)) | 0;
}

/** The fewest big-endian bytes that hold the number in two's complement. */
export function signedBytes(value: bigint, atLeast = 1): Buffer {
  let length = atLeast;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(8 * length, value)
      .toString(16)
      .padStart(2 * length, "0"),
    "hex",
  );
}
