import { limitExceeded } from "../errors/query-error.js";
import { type FixedWidthArray, isValid, type PackedVector } from "../types/batch.js";
import { encodeUtf8, isValidUtf8 } from "../types/utf8.js";
import type { Value } from "../types/value.js";
import { scratchBytes } from "./scratch.js";

/** A packed vector and how many of its rows count. */
export interface PackedRun {
  readonly vector: PackedVector;
  readonly length: number;
}

const MAX_OFFSET = 2 ** 31 - 1;

/** A bit for each value, set where it passes the test. */
export function packBits(values: readonly Value[], test: (value: Value) => boolean): Uint8Array {
  const bits = new Uint8Array((values.length + 7) >> 3);
  for (let row = 0; row < values.length; row++) if (test(values[row])) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

export function validityOf(values: readonly Value[]): Uint8Array | undefined {
  return values.includes(null) ? packBits(values, (value) => value !== null) : undefined;
}

export function countNulls(validity: Uint8Array | undefined, length: number): number {
  let nulls = 0;
  for (let row = 0; validity && row < length; row++) {
    if ((row & 7) === 0 && validity[row >> 3] === 0xff) row += 7;
    else if (!isValid(validity, row)) nulls++;
  }
  return nulls;
}

export function packFixedWidth(values: readonly Value[], ElementArray: FixedWidthArray): PackedVector {
  const array = new ElementArray(values.length);
  const elements: { [row: number]: Value } = array;
  for (let row = 0; row < values.length; row++) if (values[row] !== null) elements[row] = values[row];
  return { validity: validityOf(values), data: new Uint8Array(array.buffer) };
}

/** Packs strings or binaries. As in Spark, a string keeps any bytes that are not UTF-8. */
export function packBytes(given: readonly (string | Uint8Array | null)[]): PackedVector {
  const values = given.map((value) => (typeof value === "string" && !isValidUtf8(value) ? encodeUtf8(value) : value));
  const offsets = offsetsOf(values.map((value) => (value === null ? 0 : Buffer.byteLength(value))));
  const data = Buffer.allocUnsafe(offsets[values.length]);
  values.forEach((value, row) => {
    if (typeof value === "string") data.write(value, offsets[row]);
    else if (value !== null) data.set(value, offsets[row]);
  });
  return { validity: validityOf(values), data, offsets };
}

export function offsetsOf(sizes: readonly number[]): Int32Array {
  const offsets = new Int32Array(sizes.length + 1);
  let end = 0;
  for (let row = 0; row < sizes.length; row++) {
    end += sizes[row];
    offsets[row + 1] = end;
  }
  return checkedOffsets(offsets, end);
}

function checkedOffsets(offsets: Int32Array, end: number): Int32Array {
  if (end > MAX_OFFSET) throw limitExceeded("The size of one column of an Arrow batch", MAX_OFFSET);
  return offsets;
}

/** Joins runs end to end, in scratch memory. `width` is the size of an element, or absent for strings and binaries. */
export function joinRuns(runs: readonly PackedRun[], length: number, width: number | undefined): PackedVector {
  const pieces = runs.map(({ vector: { data, offsets }, length }) =>
    offsets ? data.subarray(offsets[0], offsets[length]) : data.subarray(0, length * (width ?? 0)),
  );
  return {
    validity: joinValidity(runs, length),
    data: pieces.length === 1 ? pieces[0] : joinBytes(pieces),
    offsets: width === undefined ? joinOffsets(runs, length) : undefined,
  };
}

function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = scratchBytes(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

function joinOffsets(runs: readonly PackedRun[], total: number): Int32Array {
  const { buffer, byteOffset } = scratchBytes((total + 1) * Int32Array.BYTES_PER_ELEMENT);
  const joined = new Int32Array(buffer, byteOffset, total + 1).fill(0, 0, 1);
  let [next, end] = [1, 0];
  for (const { vector, length } of runs) {
    const offsets = vector.offsets ?? new Int32Array(length + 1);
    const shift = end - offsets[0];
    for (let row = 1; row <= length; row++) joined[next++] = offsets[row] + shift;
    end = offsets[length] + shift;
  }
  return checkedOffsets(joined, end);
}

function joinValidity(runs: readonly PackedRun[], total: number): Uint8Array | undefined {
  if (runs.every(({ vector }) => !vector.validity)) return undefined;
  const joined = new Uint8Array((total + 7) >> 3).fill(0xff);
  let start = 0;
  for (const { vector, length } of runs) {
    const { validity } = vector;
    const copied = validity && start % 8 === 0 ? length & ~7 : 0;
    if (validity) joined.set(validity.subarray(0, copied >> 3), start >> 3);
    for (let row = copied; validity && row < length; row++) {
      if (!isValid(validity, row)) joined[(start + row) >> 3] &= ~(1 << ((start + row) & 7));
    }
    start += length;
  }
  return joined;
}
