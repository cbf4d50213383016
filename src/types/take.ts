import { fixedWidthArray, isValid, type PackedVector } from "./batch.js";
import type { DataType } from "./data-type.js";

export function canBePacked(type: DataType): boolean {
  return type.kind === "string" || type.kind === "binary" || fixedWidthArray(type) !== undefined;
}

/** The given rows of a vector, in that order. */
export function takePacked(vector: PackedVector, type: DataType, rows: Int32Array): PackedVector {
  const width = fixedWidthArray(type)?.BYTES_PER_ELEMENT ?? 0;
  if (vector.offsets?.length === rows.length + 1 && rows.every((row, i) => row === i)) return vector;
  const [source, given] = [viewOf(vector.data), vector.offsets];
  const validity = vector.validity && takeBits(vector.validity, rows);
  if (!given) {
    const data = new Uint8Array(rows.length * width);
    const target = viewOf(data);
    for (let i = 0; i < rows.length; i++) copy(source, rows[i] * width, width, target, i * width);
    return { validity, data };
  }
  const offsets = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) offsets[i + 1] = offsets[i] + given[rows[i] + 1] - given[rows[i]];
  const data = new Uint8Array(offsets[rows.length]);
  const target = viewOf(data);
  for (let i = 0; i < rows.length; i++) copy(source, given[rows[i]], offsets[i + 1] - offsets[i], target, offsets[i]);
  return { validity, data, offsets };
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** For a few bytes, a loop is quicker than a call that first makes a view. */
function copy(from: DataView, start: number, size: number, to: DataView, at: number): void {
  let i = 0;
  for (; i + 4 <= size; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  for (; i < size; i++) to.setInt8(at + i, from.getInt8(start + i));
}

function takeBits(bits: Uint8Array, rows: Int32Array): Uint8Array {
  const taken = new Uint8Array((rows.length + 7) >> 3);
  for (let i = 0; i < rows.length; i++) if (isValid(bits, rows[i])) taken[i >> 3] |= 1 << (i & 7);
  return taken;
}
