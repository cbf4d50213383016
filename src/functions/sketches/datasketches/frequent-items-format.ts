// DataSketches' frequent items, as Spark stores them: with the number of NULLs after them, highest byte first.
import type { DataType } from "../../../types/data-type.js";
import { asBuffer, decodeUtf8, encodeUtf8 } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import { ByteReader, ByteWriter, check } from "./bytes.js";
import { FrequentItems, LEAST_LG_SIZE } from "./frequent-items.js";

const [VERSION, FAMILY, EMPTY] = [1, 10, 5];
/** The lengths of the preamble, in longs. */
const [SHORT, FULL] = [1, 4];
const MAX_LG_SIZE = 21;

interface Codec {
  read(input: ByteReader): Value;
  write(out: ByteWriter, item: never): void;
}

/** Numbers of under eight bytes each start with a byte that says their type. */
const tagged = (tag: number, read: Codec["read"], write: (out: ByteWriter, item: number) => void): Codec => ({
  read(input) {
    check(input.u8() === tag);
    return read(input);
  },
  write: (out, item) => write(out.u8(tag), Number(item)),
});

const sized = <T extends Value>(decode: (bytes: Uint8Array) => T, encode: (item: T) => Uint8Array): Codec => ({
  read: (input) => decode(input.take(input.i32())),
  write(out, item: T) {
    const bytes = encode(item);
    out.i32(bytes.length).bytes(bytes);
  },
});

function codecOf(type: DataType): Codec {
  switch (type.kind) {
    case "byte":
      return tagged(
        2,
        (input) => input.i8(),
        (out, item) => out.u8(item),
      );
    case "short":
      return tagged(
        3,
        (input) => input.i16(),
        (out, item) => out.i16(item),
      );
    case "integer":
    case "date":
      return tagged(
        9,
        (input) => input.i32(),
        (out, item) => out.i32(item),
      );
    case "float":
      return tagged(
        6,
        (input) => input.f32(),
        (out, item) => out.f32(item),
      );
    case "double":
      return { read: (input) => input.f64(), write: (out, item) => out.f64(item) };
    case "string":
      return sized(decodeUtf8, encodeUtf8);
    default:
      if (type.kind === "decimal" && type.precision <= 9)
        return tagged(
          9,
          (input) => BigInt(input.i32()),
          (out, item) => out.i32(item),
        );
      if (type.kind === "decimal" && type.precision > 18) return sized(fromTwosComplement, toTwosComplement);
      return { read: (input) => input.i64(), write: (out, item) => out.i64(item) };
  }
}

function fromTwosComplement(bytes: Uint8Array): bigint {
  check(bytes.length >= 1 && bytes.length <= 16);
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x${asBuffer(bytes).toString("hex")}`));
}

function toTwosComplement(value: bigint): Uint8Array {
  let bits = 8;
  while (BigInt.asIntN(bits, value) !== value) bits += 8;
  return Buffer.from(
    BigInt.asUintN(bits, value)
      .toString(16)
      .padStart(bits / 4, "0"),
    "hex",
  );
}

export function writeFrequentItems(sketch: FrequentItems): Uint8Array {
  const { type, lgMaxSize, lgSize, weight, offset } = sketch;
  const counters = sketch.counters();
  const isEmpty = counters.length === 0;
  const out = new ByteWriter().u8(
    isEmpty ? SHORT : FULL,
    VERSION,
    FAMILY,
    lgMaxSize,
    lgSize,
    isEmpty ? EMPTY : 0,
    0,
    0,
  );
  if (!isEmpty) {
    for (const number of [counters.length, weight, offset, ...counters.map(({ count }) => count)])
      out.i64(BigInt(number));
    const codec = codecOf(type);
    if (type.kind === "boolean") out.u8(counters.reduce((bits, { item }, i) => bits | (Number(item) << i), 0));
    else for (const { item } of counters) codec.write(out, item as never);
  }
  return out.bytes(new ByteWriter().i64(BigInt(sketch.nulls)).finish().reverse()).finish();
}

export function readFrequentItems(bytes: Uint8Array, type: DataType): FrequentItems {
  check(bytes.length >= 16);
  const nulls = Number(asBuffer(bytes).readBigInt64BE(bytes.length - 8));
  const input = new ByteReader(bytes.subarray(0, -8));
  const [longs, version, family, lgMaxSize, lgSize, flags] = input.take(8);
  check(longs === (flags & EMPTY ? SHORT : FULL) && version === VERSION && family === FAMILY);
  check(lgSize >= LEAST_LG_SIZE && lgSize <= lgMaxSize && lgMaxSize <= MAX_LG_SIZE && nulls >= 0);
  if (longs === SHORT) return new FrequentItems(type, lgMaxSize).add(null, nulls);
  const long = () => Number(input.i64());
  const [size, weight, offset] = [long(), long(), long()];
  const counts = input.repeat(size, long);
  check(counts.every((count) => count > 0) && offset >= 0);
  const [sketch, codec] = [new FrequentItems(type, lgMaxSize, lgSize), codecOf(type)];
  const booleans = type.kind === "boolean" ? input.u8() : undefined;
  for (const [i, count] of counts.entries())
    sketch.add(booleans === undefined ? codec.read(input) : ((booleans >> i) & 1) === 1, count);
  return Object.assign(sketch, { weight, offset, nulls });
}
