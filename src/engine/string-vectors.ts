import duckdb from "@duckdb/node-bindings";
import { inWorkspace, type Workspace } from "../functions/packed/workspace.js";
import { isValid, type PackedVector } from "../types/batch.js";
import { free, noteCopiedBytes } from "../types/freeing.js";

// The bindings move one string a call, at over a microsecond each, so we work on DuckDB's own layout. A string is
// four 32-bit words: its length, then either up to twelve bytes, or its first four bytes and a pointer to them all.
const WORDS = 4;
const INLINE_BYTES = 12;
/** For strings that average more than this, a call for each costs little beside its bytes. */
const LONG_STRING = 2048;

/** Copies so many bytes from where the slot of a row points. */
type PointerReader = (row: number, size: number) => Uint8Array;

export function readStrings(vector: duckdb.Vector, length: number, validity: Uint8Array | undefined): PackedVector {
  const slots = duckdb.vector_get_data(vector, length * WORDS * 4);
  const copies = [slots];
  const pointedTo: PointerReader = (row, size) => {
    const bytes = duckdb.get_data_from_pointer(slots.buffer as ArrayBuffer, (row * WORDS + 2) * 4, size);
    copies.push(bytes);
    return bytes;
  };
  const strings =
    inWorkspace((workspace) => gathered(slots, length, validity, pointedTo, workspace)) ??
    oneByOne(slots, length, validity, pointedTo);
  noteCopiedBytes(copies.reduce((sum, copy) => sum + copy.length, 0));
  free(copies.map(({ buffer }) => buffer));
  return { validity, ...strings };
}

function gathered(
  slots: Uint8Array,
  length: number,
  validity: Uint8Array | undefined,
  pointedTo: PointerReader,
  workspace: Workspace,
): PackedVector | undefined {
  const { routines, words } = workspace;
  const [own, offsets] = [workspace.put(slots), routines.allocate(4 * (length + 1))];
  const size = routines.measureSlots(own, workspace.put(validity), length, offsets);
  if (size > length * LONG_STRING || size >= 2 ** 30) return undefined;
  const data = routines.allocate(size);
  for (let row = 0; row < length; ) {
    const stretch = routines.findStretch(own, row, length);
    const copy = stretch > 0 ? workspace.put(pointedTo(routines.stretchSlot(), stretch)) : 0;
    row = routines.gatherStretch(own, row, copy, offsets, data);
  }
  return { data: workspace.view(data, size).slice(), offsets: words.slice(offsets / 4, offsets / 4 + length + 1) };
}

function oneByOne(
  slots: Uint8Array,
  length: number,
  validity: Uint8Array | undefined,
  pointedTo: PointerReader,
): PackedVector {
  const words = new Uint32Array(slots.buffer);
  const offsets = new Int32Array(length + 1);
  const strings = Array.from({ length }, (_, row) => {
    const size = isValid(validity, row) ? words[row * WORDS] : 0;
    offsets[row + 1] = offsets[row] + size;
    return size > INLINE_BYTES ? pointedTo(row, size) : slots.subarray((row * WORDS + 1) * 4).subarray(0, size);
  });
  const data = new Uint8Array(offsets[length]);
  for (const [row, bytes] of strings.entries()) data.set(bytes, offsets[row]);
  return { data, offsets };
}

export function writeStrings(vector: duckdb.Vector, data: Uint8Array, offsets: Int32Array): void {
  const length = offsets.length - 1;
  // Storing all the bytes as one string gives them a home that the vector owns; each row then points into it.
  duckdb.vector_assign_string_element_len(vector, 0, data);
  const [, , low, high] = new Uint32Array(duckdb.vector_get_data(vector, WORDS * 4).buffer);
  const words = new Int32Array(length * WORDS);
  const slots = new Uint8Array(words.buffer);
  const source = new DataView(data.buffer, data.byteOffset, data.length);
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
  free([words.buffer]);
}

/** A word of at most `count` bytes. The engine compares the rest of an inline string too, so that must be zeros. */
function firstBytes(source: DataView, at: number, count: number): number {
  const word = source.getInt32(at, true);
  return count >= 4 ? word : word & ((1 << (8 * count)) - 1);
}
