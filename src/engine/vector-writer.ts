import { isUtf8 } from "node:buffer";
import duckdb from "@duckdb/node-bindings";
import { fixedWidthArray, isPacked, type Vector, vectorValues } from "../types/batch.js";
import { BINARY, BOOLEAN, type DataType, field, isSpatial, SPATIAL_PARTS, structType } from "../types/data-type.js";
import { concatenated } from "../types/memory.js";
import type { CalendarInterval, MapValue, Present, Row, Value, VariantValue } from "../types/value.js";
import { decimalWidth } from "./engine-types.js";
import { requireUnicode } from "./sql-text.js";
import { writeStrings } from "./string-vectors.js";

/** Copies a packed vector whole, with no JavaScript value for each row. Its strings must start at offset 0. */
export function writeVector(target: duckdb.Vector, type: DataType, source: Vector, length: number): void {
  if (!isPacked(source) || (type.kind === "string" && !isUtf8(source.data))) {
    writeValues(target, type, vectorValues(source, type, length));
    return;
  }
  const { data, offsets, validity } = source;
  if (offsets) writeStrings(target, data, offsets);
  else writeBytes(target, data);
  if (validity) writeValidity(target, length, (bits) => bits.set(validity));
}

/** Fills a DuckDB vector from its first row. */
export function writeValues(vector: duckdb.Vector, type: DataType, values: readonly Value[]): void {
  if (values.length === 0) return;
  const nulls: number[] = [];
  for (let row = 0; row < values.length; row++) if (values[row] === null) nulls.push(row);
  writePresent(vector, type, values);
  writeNulls(vector, nulls, values.length);
}

export function writeNulls(vector: duckdb.Vector, rows: readonly number[], length: number): void {
  if (rows.length === 0) return;
  writeValidity(vector, length, (bits) => {
    for (const row of rows) bits[row >> 3] &= ~(1 << (row & 7));
  });
}

function writeValidity(vector: duckdb.Vector, length: number, mark: (bits: Uint8Array) => void): void {
  const bits = new Uint8Array(Math.ceil(length / 64) * 8).fill(0xff);
  mark(bits);
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, bits.buffer, 0, bits.length);
}

export function writeBytes(vector: duckdb.Vector, data: ArrayBufferView, byteCount = data.byteLength): void {
  duckdb.copy_data_to_vector(vector, 0, data.buffer as ArrayBuffer, data.byteOffset, byteCount);
}

function writePresent(vector: duckdb.Vector, type: DataType, values: readonly Value[]): void {
  const fill = <T extends Present>(width: number, write: (view: DataView, offset: number, value: T) => void) => {
    const view = new DataView(new ArrayBuffer(values.length * width));
    values.forEach((value, row) => {
      if (value !== null) write(view, row * width, value as T);
    });
    writeBytes(vector, view);
  };
  const member = <T extends Present>(index: number, memberType: DataType, of: (value: T) => Value) =>
    writeValues(
      duckdb.struct_vector_get_child(vector, index),
      memberType,
      values.map((value) => (value === null ? null : of(value as T))),
    );
  const lists = <T extends Present>(element: DataType, elementsOf: (value: T) => Row) => {
    const perRow = values.map((value) => (value === null ? [] : elementsOf(value as T)));
    const elements = concatenated(perRow);
    const entries = new Uint32Array(values.length * 4);
    for (let row = 0, start = 0; row < perRow.length; start += perRow[row++].length) {
      entries[row * 4] = start;
      entries[row * 4 + 2] = perRow[row].length;
    }
    writeBytes(vector, entries);
    duckdb.list_vector_reserve(vector, elements.length);
    duckdb.list_vector_set_size(vector, elements.length);
    writeValues(duckdb.list_vector_get_child(vector), element, elements);
  };

  const FixedWidth = fixedWidthArray(type);
  if (FixedWidth) {
    const elements = new FixedWidth(values.length);
    const slots: { [row: number]: Value } = elements;
    for (let row = 0; row < values.length; row++) if (values[row] !== null) slots[row] = values[row];
    writeBytes(vector, elements);
  } else if (type.kind === "string" || type.kind === "binary") {
    const { data, offsets } =
      type.kind === "string" ? packText(values as (string | null)[]) : packBytes(values as (Uint8Array | null)[]);
    writeStrings(vector, data, offsets);
  } else if (type.kind === "boolean") {
    fill<boolean>(1, (view, offset, value) => view.setUint8(offset, Number(value)));
  } else if (type.kind === "decimal") {
    fill(decimalWidth(type.precision), DECIMAL_WRITERS[decimalWidth(type.precision)]);
  } else if (type.kind === "calendarInterval") {
    fill<CalendarInterval>(16, (view, offset, { months, days, micros }) => {
      view.setInt32(offset, months, true);
      view.setInt32(offset + 4, days, true);
      view.setBigInt64(offset + 8, micros, true);
    });
  } else if (type.kind === "array") {
    lists<Row>(type.element, (items) => items);
  } else if (type.kind === "map") {
    const entry = structType([field("key", type.key), field("value", type.value)]);
    lists<MapValue>(entry, (map) => map.keys.map((key, i) => [key, map.values[i]]));
  } else if (type.kind === "struct") {
    for (const [i, { type: memberType }] of type.fields.entries()) member<Row>(i, memberType, (row) => row[i]);
    if (type.fields.length === 0) member(0, BOOLEAN, () => true);
  } else if (isSpatial(type)) {
    writePresent(vector, SPATIAL_PARTS, values);
  } else if (type.kind === "variant") {
    member<VariantValue>(0, BINARY, (variant) => variant.value);
    member<VariantValue>(1, BINARY, (variant) => variant.metadata);
  }
}

const DECIMAL_WRITERS: Record<2 | 4 | 8 | 16, (view: DataView, offset: number, value: bigint) => void> = {
  2: (view, offset, value) => view.setInt16(offset, Number(value), true),
  4: (view, offset, value) => view.setInt32(offset, Number(value), true),
  8: (view, offset, value) => view.setBigInt64(offset, value, true),
  16: (view, offset, value) => {
    view.setBigInt64(offset, value, true);
    view.setBigInt64(offset + 8, value >> 64n, true);
  },
};

interface Packed {
  readonly data: Uint8Array;
  readonly offsets: Int32Array;
}

function packText(texts: readonly (string | null)[]): Packed {
  const joined = texts.join("");
  const data = Buffer.from(joined);
  const isAscii = data.length === joined.length && joined.isWellFormed();
  const sizeOf = isAscii ? (text: string) => text.length : (text: string) => Buffer.byteLength(requireUnicode(text));
  return { data, offsets: offsetsOf(texts, sizeOf) };
}

function packBytes(blobs: readonly (Uint8Array | null)[]): Packed {
  return {
    data: Buffer.concat(blobs.filter((blob) => blob !== null)),
    offsets: offsetsOf(blobs, (blob) => blob.length),
  };
}

function offsetsOf<T>(items: readonly (T | null)[], sizeOf: (item: T) => number): Int32Array {
  const offsets = new Int32Array(items.length + 1);
  items.forEach((item, row) => {
    offsets[row + 1] = offsets[row] + (item === null ? 0 : sizeOf(item));
  });
  return offsets;
}
