// MurmurHash3 for x64, with 128 bits and DataSketches' seed.
import type { DataType } from "../../../types/data-type.js";
import { asBuffer, encodeUtf8 } from "../../../types/utf8.js";
import type { Row, Value } from "../../../types/value.js";

export type Hash = readonly [low: bigint, high: bigint];

const SEED = 9001n;
const C1 = 0x87c37b91114253d5n;
const C2 = 0x4cf5ad432745937fn;

const u64 = (value: bigint) => BigInt.asUintN(64, value);
const rotated = (value: bigint, bits: bigint) => u64(value << bits) | (value >> (64n - bits));
const firstLane = (word: bigint) => u64(rotated(u64(word * C1), 31n) * C2);
const secondLane = (word: bigint) => u64(rotated(u64(word * C2), 33n) * C1);

export function avalanche(value: bigint): bigint {
  const once = u64((value ^ (value >> 33n)) * 0xff51afd7ed558ccdn);
  const twice = u64((once ^ (once >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return twice ^ (twice >> 33n);
}

function finish(low: bigint, high: bigint, length: bigint): Hash {
  const sum = u64((low ^ length) + (high ^ length));
  const [first, second] = [avalanche(sum), avalanche(u64((high ^ length) + sum))];
  return [u64(first + second), u64(first + second + second)];
}

const hashOfLong = (value: bigint) => finish(SEED ^ firstLane(u64(value)), SEED, 8n);

const tail = Buffer.alloc(16);

function hashOfBytes(bytes: Buffer): Hash | undefined {
  if (bytes.length === 0) return undefined;
  let [low, high, at] = [SEED, SEED, 0];
  for (; at + 16 <= bytes.length; at += 16) {
    low = u64((rotated(low ^ firstLane(bytes.readBigUInt64LE(at)), 27n) + high) * 5n + 0x52dce729n);
    high = u64((rotated(high ^ secondLane(bytes.readBigUInt64LE(at + 8)), 31n) + low) * 5n + 0x38495ab5n);
  }
  for (let i = 0; i < 16; i++) tail[i] = at + i < bytes.length ? bytes[at + i] : 0;
  return finish(
    low ^ firstLane(tail.readBigUInt64LE(0)),
    high ^ secondLane(tail.readBigUInt64LE(8)),
    BigInt(bytes.length),
  );
}

function hashOfDouble(value: number): Hash {
  if (Number.isNaN(value)) return hashOfLong(0x7ff8000000000000n);
  tail.writeDoubleLE(value === 0 ? 0 : value);
  return hashOfLong(tail.readBigUInt64LE());
}

/** Gives nothing for an empty string, binary or array, which no sketch counts. */
export function hasher(type: DataType): (value: Value) => Hash | undefined {
  switch (type.kind) {
    case "string":
      return (text) => hashOfBytes(encodeUtf8(text as string));
    case "binary":
      return (bytes) => hashOfBytes(asBuffer(bytes as Uint8Array));
    case "float":
    case "double":
      return (value) => hashOfDouble(value as number);
    case "array": {
      const packed = (items: Row) =>
        type.element.kind === "long"
          ? BigInt64Array.from(items, (item) => (item as bigint | null) ?? 0n)
          : Int32Array.from(items, Number);
      return (items) => hashOfBytes(Buffer.from(packed(items as Row).buffer));
    }
    default:
      return (value) => hashOfLong(BigInt(value as number | bigint));
  }
}
