// Reads every form of DataSketches' HLL, and writes the one that Spark does: updatable, with a byte for each register.
import { ByteReader, ByteWriter, check } from "./bytes.js";
import { ADDRESS_BITS, addAll, Coupons, FIRST_SET_SLOTS, type Hll, LIST_SLOTS, Registers } from "./hll.js";

const [VERSION, FAMILY] = [1, 7];
const [EMPTY, COMPACT, OUT_OF_ORDER] = [4, 8, 16];
const [LIST, SET, REGISTERS] = [0, 1, 2];
/** The length of the preamble in each of those modes, in 32-bit words. */
const PREAMBLE_WORDS = [2, 3, 10];
const [HLL_4, HLL_6, HLL_8] = [0, 1, 2];
/** In HLL_4, the nibble of a register whose value stands among the exceptions. */
const EXCEPTION = 15;

export function writeHll(sketch: Hll): Uint8Array {
  const start = (mode: number, lgSlots: number, flags: number, detail: number) =>
    new ByteWriter().u8(PREAMBLE_WORDS[mode], VERSION, FAMILY, sketch.lgK, lgSlots, flags, detail, mode | (HLL_8 << 2));
  if (sketch instanceof Coupons) {
    const { slots, count, isList } = sketch;
    const out = start(isList ? LIST : SET, Math.log2(slots.length), sketch.isEmpty ? EMPTY : 0, isList ? count : 0);
    return (isList ? out : out.i32(count)).bytes(new Uint8Array(slots.buffer)).finish();
  }
  const { values, running, inverseSums } = sketch;
  const least = running === undefined ? values.reduce((a, b) => Math.min(a, b)) : 0;
  const out = start(REGISTERS, 0, running === undefined ? OUT_OF_ORDER : 0, least);
  for (const value of [running ?? 0, ...inverseSums]) out.f64(value);
  return out
    .i32(values.filter((value) => value === least).length)
    .i32(0)
    .bytes(values)
    .finish();
}

export function readHll(bytes: Uint8Array): Hll {
  const input = new ByteReader(bytes);
  const [words, version, family, lgK, lgSlots, flags, detail, modes] = input.take(8);
  const [mode, width] = [modes & 3, (modes >> 2) & 3];
  check(words === PREAMBLE_WORDS[mode] && version === VERSION && family === FAMILY && lgK >= 4 && lgK <= 21);
  const isCompact = (flags & COMPACT) !== 0;
  if (mode === LIST) {
    check(detail < LIST_SLOTS);
    return addAll(new Coupons(lgK), input.repeat(detail, input.i32).filter(Boolean));
  }
  if (mode === SET) {
    const count = input.i32();
    if (isCompact) return addAll(new Coupons(lgK), input.repeat(count, input.i32).filter(Boolean));
    const set = new Coupons(lgK, Int32Array.from(input.repeat(2 ** lgSlots, input.i32)));
    check(
      set.count === count && set.slots.length >= FIRST_SET_SLOTS && count <= 0.75 * set.slots.length && lgSlots < lgK,
    );
    return set;
  }
  const running = input.f64();
  // The sums and the count of the least value follow from the registers.
  input.take(20);
  const exceptions = input.i32();
  const values = unpacked(input, 2 ** lgK, width);
  if (width === HLL_4) {
    const pairs = input.repeat(isCompact || exceptions === 0 ? exceptions : 2 ** lgSlots, input.i32).filter(Boolean);
    check(values.filter((value) => value === EXCEPTION).length === pairs.length);
    for (const at of values.keys()) values[at] += detail;
    for (const pair of pairs) values[pair & (values.length - 1)] = pair >>> ADDRESS_BITS;
  }
  check(values.every((value) => value < 64) && running >= 0 && running < 2 ** 63);
  return Object.assign(new Registers(lgK, values), { running: flags & OUT_OF_ORDER ? undefined : running });
}

function unpacked(input: ByteReader, count: number, width: number): Uint8Array {
  if (width === HLL_8) return Uint8Array.from(input.take(count));
  check(width === HLL_4 || width === HLL_6);
  const bits = width === HLL_4 ? 4 : 6;
  const packed = input.take((count * bits) / 8);
  return Uint8Array.from({ length: count }, (_, i) => {
    const at = (i * bits) >> 3;
    return ((packed[at] | ((packed[at + 1] ?? 0) << 8)) >> ((i * bits) & 7)) & (2 ** bits - 1);
  });
}
