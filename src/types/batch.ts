import { isAscii } from "node:buffer";
import { internalError } from "../errors/query-error.js";
import type { DataType } from "./data-type.js";
import { decodeUtf8 } from "./utf8.js";
import type { Row, Value } from "./value.js";

/** A run of rows, held by column. The types travel beside it. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
  /** Set where nothing else holds its memory. A reader that keeps no view of it, such as a binary value, may call this. */
  readonly free?: () => void;
}

export type Vector = readonly Value[] | PackedVector;

/** A column of a flat type in Arrow's layout, so that large results move without a JavaScript value per cell. */
export interface PackedVector {
  /** One bit a row, set where the value is present; absent when no value is NULL. */
  readonly validity?: Uint8Array;
  /** Fixed-width values, or the bytes of all strings. Aligned for its element type. */
  readonly data: Uint8Array;
  /** Where each string or binary starts in `data`, and where the last ends. */
  readonly offsets?: Int32Array;
  /** Set on a column of any other type that is still in the engine's layout. Only a source that asks gets one. */
  readonly copied?: { readonly parts: readonly PackedVector[]; readonly partLength: number };
}

const FIXED_WIDTH_ARRAYS = {
  byte: Int8Array,
  short: Int16Array,
  integer: Int32Array,
  long: BigInt64Array,
  float: Float32Array,
  double: Float64Array,
  date: Int32Array,
  time: BigInt64Array,
  timestamp: BigInt64Array,
  timestampNtz: BigInt64Array,
  yearMonthInterval: Int32Array,
  dayTimeInterval: BigInt64Array,
};

export type FixedWidthArray = (typeof FIXED_WIDTH_ARRAYS)[keyof typeof FIXED_WIDTH_ARRAYS];

/** The typed array whose elements are this type's values, if there is one. */
export function fixedWidthArray(type: DataType): FixedWidthArray | undefined {
  const arrays: Partial<Record<DataType["kind"], FixedWidthArray>> = FIXED_WIDTH_ARRAYS;
  return arrays[type.kind];
}

export function isPacked(vector: Vector): vector is PackedVector {
  return !Array.isArray(vector);
}

export function isValid(validity: Uint8Array | undefined, row: number): boolean {
  return validity === undefined || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export function vectorValues(vector: Vector, type: DataType, length: number): readonly Value[] {
  if (!isPacked(vector)) return vector;
  const read = packedReader(vector, type, length);
  const values = new Array<Value>(length);
  for (let row = 0; row < length; row++) values[row] = isValid(vector.validity, row) ? read(row) : null;
  return values;
}

/** As `vectorValues`, but numbers with no NULL among them stay in a typed array. */
export function indexable(vector: Vector, type: DataType, length: number): ArrayLike<Value> {
  const ElementArray = fixedWidthArray(type);
  if (!ElementArray || !isPacked(vector) || vector.validity) return vectorValues(vector, type, length);
  return new ElementArray(vector.data.buffer as ArrayBuffer, vector.data.byteOffset, length);
}

/** The rows from `start` up to `end`. A packed vector stays packed, and shares its data. */
export function sliceVector(vector: Vector, type: DataType, start: number, end: number): Vector {
  if (!isPacked(vector)) return vector.slice(start, end);
  const { data, offsets } = vector;
  const validity = vector.validity && sliceBits(vector.validity, start, end);
  if (offsets) {
    const first = offsets[start];
    const rebased = offsets.slice(start, end + 1);
    for (let row = 0; first > 0 && row < rebased.length; row++) rebased[row] -= first;
    return { validity, data: data.subarray(first, offsets[end]), offsets: rebased };
  }
  const width = fixedWidthArray(type)?.BYTES_PER_ELEMENT ?? 0;
  return { validity, data: data.subarray(start * width, end * width) };
}

function sliceBits(bits: Uint8Array, start: number, end: number): Uint8Array {
  const [first, shift] = [start >> 3, start & 7];
  if (shift === 0) return bits.subarray(first, (end + 7) >> 3);
  return new Uint8Array((end - start + 7) >> 3).map((_, i) => (bits[first + i] | (bits[first + i + 1] << 8)) >> shift);
}

const LONGEST_SHARED_TEXT = 2 ** 24;

export function packedReader({ data, offsets }: PackedVector, type: DataType, length: number): (row: number) => Value {
  if (offsets) {
    const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
    if (type.kind === "binary") return (row) => bytes.subarray(offsets[row], offsets[row + 1]);
    if (bytes.length <= LONGEST_SHARED_TEXT && isAscii(bytes)) {
      // Slices of one string cost a fraction of decoding each.
      const text = bytes.toString("latin1");
      return (row) => text.slice(offsets[row], offsets[row + 1]);
    }
    return (row) => decodeUtf8(bytes, offsets[row], offsets[row + 1]);
  }
  const ElementArray = fixedWidthArray(type);
  if (!ElementArray) throw internalError(`A column of type ${type.kind} cannot be packed.`);
  const elements = new ElementArray(data.buffer as ArrayBuffer, data.byteOffset, length);
  return (row) => elements[row];
}

export function batchRows(batch: Batch, types: readonly DataType[]): Value[][] {
  const columns = batch.columns.map((vector, i) => vectorValues(vector, types[i], batch.length));
  return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
}

export function batchOfRows(rows: readonly Row[], width: number): Batch {
  return { length: rows.length, columns: Array.from({ length: width }, (_, i) => rows.map((row) => row[i])) };
}
