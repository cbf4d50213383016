import { formatDouble, formatFloat } from "../../../types/float-text.js";
import { ByteReader, ByteWriter, check } from "./bytes.js";
import { type Item, Kll } from "./kll.js";

export type ItemKind = "long" | "float" | "double";

const FAMILY = 15;
const [USUAL_VERSION, SINGLE_VERSION, UPDATABLE_VERSION] = [1, 2, 3];
/** The lengths of the preamble, in 32-bit words. */
const [SHORT, FULL] = [2, 5];
const [EMPTY, SINGLE] = [1, 4];
const MAX_LEVELS = 61;
const FIELDS = { long: "i64", float: "f32", double: "f64" } as const;

export function readKll(bytes: Uint8Array, kind: ItemKind): Kll {
  const input = new ByteReader(bytes);
  const item: () => Item = input[FIELDS[kind]];
  const [words, version, family, flags] = input.take(4);
  const [k, [m]] = [input.u16(), input.take(2)];
  check(family === FAMILY && [2, 4, 6, 8].includes(m) && k >= m);
  const sketch = new Kll(k, m);
  if (words === SHORT) {
    check(version === (flags & EMPTY ? USUAL_VERSION : SINGLE_VERSION));
    return flags & EMPTY ? sketch : sketch.add(item());
  }
  const isUpdatable = version === UPDATABLE_VERSION;
  check(words === FULL && (isUpdatable || (version === USUAL_VERSION && !(flags & EMPTY))));
  const [n, minK, [height]] = [Number(input.i64()), input.u16(), input.take(2)];
  check(height >= 1 && height <= MAX_LEVELS);
  // Where each level starts in an array of the sketch's capacity, whose free places come first.
  const starts = [...input.repeat(height, input.i32), isUpdatable ? input.i32() : sketch.capacity(height)];
  check(starts[0] >= 0 && starts[height] === sketch.capacity(height));
  const [min, max] = [item(), item()];
  if (isUpdatable) input.repeat(starts[0], item);
  const levels = starts.slice(1).map((end, level) => input.repeat(end - starts[level], item));
  check(levels.reduce((sum, items, level) => sum + items.length * 2 ** level, 0) === n);
  levels[0].reverse();
  return Object.assign(sketch, { n, minK, min, max, levels });
}

export function writeKll(sketch: Kll, kind: ItemKind): Uint8Array {
  const { k, m, n, minK, min, max, levels } = sketch;
  const [version, flags] = n === 1 ? [SINGLE_VERSION, SINGLE] : [USUAL_VERSION, n === 0 ? EMPTY : 0];
  const out = new ByteWriter()
    .u8(n > 1 ? FULL : SHORT, version, FAMILY, flags)
    .i16(k)
    .u8(m, 0);
  if (n > 1) {
    out.i64(BigInt(n)).i16(minK).u8(levels.length, 0);
    let start = sketch.capacity() - sketch.retained;
    for (const { length } of levels) {
      out.i32(start);
      start += length;
    }
  }
  for (const item of [n > 1 ? [min, max] : [], levels[0].toReversed(), ...levels.slice(1)].flat()) {
    if (kind === "long") out.i64(BigInt(item));
    else out[FIELDS[kind]](Number(item));
  }
  return out.finish();
}

/** The summary that DataSketches prints, which programs pick lines from. */
export function describeKll(sketch: Kll, kind: ItemKind): string {
  const { k, m, n, minK, levels, retained } = sketch;
  const capacity = sketch.capacity();
  const percent = (factor: number, power: number) => `${((factor / minK ** power) * 100).toFixed(3)}%`;
  const shown = (item: Item) =>
    n === 0 ? "NaN" : typeof item === "bigint" ? item : (kind === "float" ? formatFloat : formatDouble)(item);
  const facts = {
    K: k,
    "Dynamic min K": minK,
    M: m,
    N: n,
    Epsilon: percent(2.296, 0.9723),
    "Epsilon PMF": percent(2.446, 0.9433),
    Empty: n === 0,
    "Estimation Mode": levels.length > 1,
    Levels: levels.length,
    "Level 0 Sorted": false,
    "Capacity Items": capacity,
    "Retained Items": retained,
    "Free Space": capacity - retained,
    ReadOnly: false,
    "Updatable Storage Bytes": 4 * (FULL + levels.length + 1) + (capacity + 2) * (kind === "float" ? 4 : 8),
    "Compact Storage Bytes": writeKll(sketch, kind).length,
    "Min Item": shown(sketch.min),
    "Max Item": shown(sketch.max),
  };
  const lines = Object.entries(facts).map(([name, value]) => `   ${name.padEnd(23)}: ${value}\n`);
  const name = { long: "Longs", float: "Floats", double: "Doubles" }[kind];
  return `\n### KllKll${name}Sketch Summary:\n${lines.join("")}### End sketch summary\n`;
}
