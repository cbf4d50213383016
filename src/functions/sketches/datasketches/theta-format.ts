// The compact forms of theta and tuple sketches.
import { ByteReader, ByteWriter, check, DamagedSketch } from "./bytes.js";
import { type Entry, MAX_THETA, NO_SAMPLE, type Sample } from "./theta.js";

const FAMILIES =
  "ALPHA QUICKSELECT COMPACT UNION INTERSECTION A_NOT_B HLL QUANTILES TUPLE FREQUENCY RESERVOIR RESERVOIR_UNION VAROPT VAROPT_UNION KLL CPC REQ COUNTMIN EBPPS TDIGEST BLOOMFILTER".split(
    " ",
  );
const [THETA, TUPLE] = [3, 9];
const [PLAIN_VERSION, PACKED_VERSION] = [3, 4];
const [READ_ONLY, EMPTY, COMPACT, ORDERED, SINGLE] = [2, 4, 8, 16, 32];
const COMPACT_TUPLE = 1;
/** Sketches whose hashes have another seed than the usual cannot be combined with ours. */
const SEED_HASH = 0x93cc;

export type SummaryType = "double" | "integer";

function header(bytes: Uint8Array, family: number) {
  const input = new ByteReader(bytes);
  const [longs, version, actual, first, second, flags] = input.take(6);
  const seedHash = input.u16();
  if (actual !== family) throw new DamagedSketch(FAMILIES[actual - 1]);
  const isEmpty = (flags & EMPTY) !== 0;
  check(isEmpty || seedHash === SEED_HASH);
  return { input, longs: longs & 0x3f, version, first, second, isEmpty };
}

/** What follows the first eight bytes in both families. A preamble of one long means one entry. */
function plainSample(input: ByteReader, longs: number, entry: () => Entry): Sample {
  check(longs >= 1 && longs <= 3);
  const [count] = longs === 1 ? [1] : [input.i32(), input.i32()];
  const theta = longs === 3 ? input.i64() : MAX_THETA;
  return checked(theta, input.repeat(count, entry));
}

function checked(theta: bigint, entries: readonly Entry[]): Sample {
  check(theta > 0n && entries.every(({ hash }) => hash > 0n && hash < theta));
  return { theta, isEmpty: false, entries };
}

export function readTheta(bytes: Uint8Array): Sample {
  const { input, longs, version, first: bits, second: countBytes, isEmpty } = header(bytes, THETA);
  check(version === PLAIN_VERSION || version === PACKED_VERSION);
  if (isEmpty) return NO_SAMPLE;
  if (version === PLAIN_VERSION) return plainSample(input, longs, () => ({ hash: input.i64(), value: 0, mode: 0 }));
  // The gaps between the sorted hashes, each in the same number of bits, highest first.
  const theta = longs > 1 ? input.i64() : MAX_THETA;
  const count = input.take(countBytes).reduceRight((all, byte) => all * 256 + byte, 0);
  check(bits >= 1 && bits <= 63);
  const entries: Entry[] = [];
  for (let [hash, pending, held] = [0n, 0n, 0]; entries.length < count; ) {
    for (; held < bits; held += 8) pending = (pending << 8n) | BigInt(input.u8());
    held -= bits;
    hash += pending >> BigInt(held);
    pending = BigInt.asUintN(held, pending);
    entries.push({ hash, value: 0, mode: 0 });
  }
  return checked(theta, entries);
}

export function writeTheta({ theta, entries }: Sample): Uint8Array {
  const [out, flags, isExact] = [new ByteWriter(), READ_ONLY | COMPACT | ORDERED, theta === MAX_THETA];
  const plain = (longs: number, more: number) => out.u8(longs, PLAIN_VERSION, THETA, 0, 0, flags | more);
  if (entries.length === 0)
    return (isExact ? plain(1, EMPTY).i16(0) : plain(3, 0).i16(SEED_HASH).i32(0).f32(1).i64(theta)).finish();
  if (entries.length === 1 && isExact) return plain(1, SINGLE).i16(SEED_HASH).i64(entries[0].hash).finish();
  const hashes = BigUint64Array.from(entries, ({ hash }) => hash).sort();
  const gaps = hashes.map((hash, i) => hash - (hashes[i - 1] ?? 0n));
  const bits = gaps.reduce((all, gap) => all | gap).toString(2).length;
  const count = [0, 8, 16, 24].flatMap((shift) =>
    entries.length >>> shift ? [(entries.length >>> shift) & 0xff] : [],
  );
  out.u8(isExact ? 1 : 2, PACKED_VERSION, THETA, bits, count.length, flags).i16(SEED_HASH);
  const packed = new Uint8Array(Math.ceil((bits * gaps.length) / 8));
  let [pending, held, at] = [0n, 0, 0];
  for (const gap of gaps) {
    pending = (BigInt.asUintN(held, pending) << BigInt(bits)) | gap;
    for (held += bits; held >= 8; held -= 8) packed[at++] = Number((pending >> BigInt(held - 8)) & 0xffn);
  }
  if (held > 0) packed[at] = Number((pending << BigInt(8 - held)) & 0xffn);
  return (isExact ? out : out.i64(theta))
    .u8(...count)
    .bytes(packed)
    .finish();
}

export function readTuple(bytes: Uint8Array, type: SummaryType): Sample {
  const { input, longs, version, first, isEmpty } = header(bytes, TUPLE);
  check(version === PLAIN_VERSION && first === COMPACT_TUPLE);
  if (isEmpty) return NO_SAMPLE;
  return plainSample(input, longs, () => {
    const entry = { hash: input.i64(), value: type === "double" ? input.f64() : input.i32(), mode: input.u8() };
    check(entry.mode < 4);
    return entry;
  });
}

export function writeTuple({ theta, isEmpty, entries }: Sample, type: SummaryType): Uint8Array {
  const longs = theta < MAX_THETA ? 3 : isEmpty || entries.length === 1 ? 1 : 2;
  const flags = READ_ONLY | COMPACT | (isEmpty ? EMPTY : 0);
  const out = new ByteWriter().u8(longs, PLAIN_VERSION, TUPLE, COMPACT_TUPLE, 0, flags).i16(SEED_HASH);
  if (longs > 1) out.i32(entries.length).i32(0);
  if (longs > 2) out.i64(theta);
  for (const { hash, value, mode } of entries) out.i64(hash)[type === "double" ? "f64" : "i32"](value).u8(mode);
  return out.finish();
}
