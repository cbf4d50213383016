import duckdb from "@duckdb/node-bindings";
import { isValid, type PackedVector } from "../types/batch.js";

// The bindings move one string a call, at over a microsecond each, so we work on DuckDB's own layout. A string is
// four 32-bit words: its length, then either up to twelve bytes, or its first four bytes and a pointer to them all.
const WORDS = 4;
const INLINE_BYTES = 12;
/** Memory is mapped in pages of at least this size, so one copy may span all of each page that holds a valid address. */
const PAGE = 4096;
/** Strings in no order, as from a dictionary, come in one copy if they lie within this many pages. */
const MOST_SCATTERED_PAGES = 64;
/** Strings that part company this soon are taken to be in no order. */
const FEW_ROWS = 32;
/** Up to here a loop copies faster than a call that first makes a view. */
const SHORT_COPY = 128;

/** The memory from `start` up to `limit`, which holds the long strings of the rows before `end`. */
interface Stretch {
  readonly start: number;
  readonly limit: number;
  /** The row whose string is at `start`. */
  readonly lowest: number;
  readonly end: number;
}

export function readStrings(vector: duckdb.Vector, length: number, validity: Uint8Array | undefined): PackedVector {
  const slots = duckdb.vector_get_data(vector, length * WORDS * 4).buffer as ArrayBuffer;
  const words = new Int32Array(slots);
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) {
    if (validity && !isValid(validity, row)) words[row * WORDS] = 0;
    offsets[row + 1] = offsets[row] + words[row * WORDS];
  }
  if (lieEndToEnd(words)) return { validity, offsets, data: duckdb.get_data_from_pointer(slots, 8, offsets[length]) };
  // An inline string is copied with its padding, which the next string overwrites.
  const data = Buffer.allocUnsafeSlow(offsets[length] + INLINE_BYTES);
  const target = viewOf(data);
  for (let row = 0; row < length; ) {
    const next = stretchFrom(words, row);
    const { start, limit, lowest, end } =
      (row === 0 && next.end < FEW_ROWS && next.end < length && denseStretch(words)) || next;
    const heap = lowest < 0 ? data : duckdb.get_data_from_pointer(slots, (lowest * WORDS + 2) * 4, limit - start);
    gather(words, row, end, viewOf(heap), (start % 2 ** 32) | 0, target, offsets);
    row = end;
  }
  return { validity, data: data.subarray(0, offsets[length]), offsets };
}

function addressOf(words: Int32Array, row: number): number {
  return (words[row * WORDS + 2] >>> 0) + words[row * WORDS + 3] * 2 ** 32;
}

/** As many strings from `first` on as lie together, each within `gap` of those before it. */
function stretchFrom(words: Int32Array, first: number, gap = PAGE): Stretch {
  let lowest = -1;
  let start = Number.POSITIVE_INFINITY;
  let limit = 0;
  let end = first;
  for (; end * WORDS < words.length; end++) {
    const size = words[end * WORDS];
    if (size <= INLINE_BYTES) continue;
    const address = addressOf(words, end);
    if (lowest >= 0 && (address >= limit + gap || address + size + gap <= start)) break;
    if (address < start) {
      lowest = end;
      start = address;
    }
    if (address + size > limit) limit = address + size;
  }
  return { start, limit, lowest, end };
}

/** The stretch of all the strings, if it is short and has one of them in every page. */
function denseStretch(words: Int32Array): Stretch | undefined {
  const all = stretchFrom(words, 0, MOST_SCATTERED_PAGES * PAGE);
  const firstPage = Math.floor(all.start / PAGE);
  const count = Math.ceil(all.limit / PAGE) - firstPage;
  if (all.end * WORDS < words.length || count > MOST_SCATTERED_PAGES) return undefined;
  const isUsed = new Uint8Array(count);
  for (let row = 0; row < all.end; row++) {
    if (words[row * WORDS] > INLINE_BYTES) isUsed[Math.floor(addressOf(words, row) / PAGE) - firstPage] = 1;
  }
  return isUsed.includes(0) ? undefined : all;
}

/** `origin` is the low half of the address that `heap` was copied from. */
function gather(
  words: Int32Array,
  first: number,
  end: number,
  heap: DataView,
  origin: number,
  target: DataView,
  offsets: Int32Array,
): void {
  for (let row = first; row < end; row++) {
    const size = words[row * WORDS];
    const at = offsets[row];
    if (size > INLINE_BYTES) {
      const start = words[row * WORDS + 2];
      // Strings that the engine has made lie end to end, and go in one copy.
      while (row + 1 < end && follows(words, row + 1)) row++;
      copyLong(heap, (start - origin) >>> 0, offsets[row + 1] - at, target, at);
      continue;
    }
    target.setInt32(at, words[row * WORDS + 1], true);
    target.setInt32(at + 4, words[row * WORDS + 2], true);
    target.setInt32(at + 8, words[row * WORDS + 3], true);
  }
}

function lieEndToEnd(words: Int32Array): boolean {
  for (let row = 1; row * WORDS < words.length; row++) if (!follows(words, row)) return false;
  return words[0] > INLINE_BYTES;
}

function follows(words: Int32Array, row: number): boolean {
  const own = row * WORDS;
  const before = own - WORDS;
  return words[own] > INLINE_BYTES && words[own + 2] === ((words[before + 2] + words[before]) | 0);
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** Copies eight bytes or more. */
function copyLong(from: DataView, start: number, size: number, to: DataView, at: number): void {
  if (size > SHORT_COPY) {
    new Uint8Array(to.buffer).set(new Uint8Array(from.buffer, from.byteOffset + start, size), at);
    return;
  }
  const last = size - 8;
  for (let i = 0; i < last; i += 8) to.setBigInt64(at + i, from.getBigInt64(start + i, true), true);
  to.setBigInt64(at + last, from.getBigInt64(start + last, true), true);
}

export function writeStrings(vector: duckdb.Vector, data: Uint8Array, offsets: Int32Array): void {
  const length = offsets.length - 1;
  // Storing all the bytes as one string gives them a home that the vector owns; each row then points into it.
  duckdb.vector_assign_string_element_len(vector, 0, data);
  const [, , low, high] = new Uint32Array(duckdb.vector_get_data(vector, WORDS * 4).buffer);
  const words = new Int32Array(length * WORDS);
  const slots = new Uint8Array(words.buffer);
  const source = viewOf(data);
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    words[row * WORDS] = size;
    if (size <= INLINE_BYTES) {
      if (start + INLINE_BYTES > data.length)
        for (let i = 0; i < size; i++) slots[row * WORDS * 4 + 4 + i] = data[start + i];
      else
        for (let i = 0; i < size; i += 4) words[row * WORDS + 1 + (i >> 2)] = firstBytes(source, start + i, size - i);
      continue;
    }
    words[row * WORDS + 1] = source.getInt32(start, true);
    words[row * WORDS + 2] = low + start;
    words[row * WORDS + 3] = low + start < 2 ** 32 ? high : high + 1;
  }
  duckdb.copy_data_to_vector(vector, 0, words.buffer, 0, words.byteLength);
}

/** A word of at most `count` bytes. The engine compares the rest of an inline string too, so that must be zeros. */
function firstBytes(source: DataView, at: number, count: number): number {
  const word = source.getInt32(at, true);
  return count >= 4 ? word : word & ((1 << (8 * count)) - 1);
}
