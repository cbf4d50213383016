// Lays values out as the engine holds them: the reverse of copied-vectors.ts. It needs no DuckDB, and so runs on any thread.
import { invalidUtf8 } from "../errors/execution-errors.js";
import { fixedWidthArray, type PackedVector } from "./batch.js";
import { LIST_ENTRY_BYTES, partTypes, valueWidth } from "./copied-vectors.js";
import type { DataType, MapType } from "./data-type.js";
import { concatenated } from "./memory.js";
import type { CalendarInterval, MapValue, Present, Row, Value, VariantValue } from "./value.js";

/** Fails on a string that is not valid UTF-8. */
export function packValues(type: DataType, values: readonly Value[]): PackedVector {
  const nulls: number[] = [];
  for (let row = 0; row < values.length; row++) if (values[row] === null) nulls.push(row);
  return { ...packPresent(type, values), validity: validityWithout(nulls, values.length) };
}

export function validityWithout(nulls: readonly number[], length: number): Uint8Array | undefined {
  if (nulls.length === 0) return undefined;
  const bits = new Uint8Array(Math.ceil(length / 8)).fill(0xff);
  for (const row of nulls) bits[row >> 3] &= ~(1 << (row & 7));
  return bits;
}

/** A column of structs, none of them NULL, from the columns of their fields. */
export function packedStruct(parts: readonly PackedVector[], length: number): PackedVector {
  return { data: new Uint8Array(), copied: { parts, partLength: length } };
}

export function listsOfOne(elements: PackedVector, length: number): PackedVector {
  const offsets = new Int32Array(length + 1).map((_, row) => row);
  return packedLists(offsets, elements);
}

/** `offsets` says where each row's list starts among the elements, and where the last ends. */
export function packedLists(offsets: Int32Array, elements: PackedVector): PackedVector {
  const length = offsets.length - 1;
  const entries = new Uint32Array((length * LIST_ENTRY_BYTES) / 4);
  for (let row = 0; row < length; row++) {
    entries[row * 4] = offsets[row];
    entries[row * 4 + 2] = offsets[row + 1] - offsets[row];
  }
  return { data: new Uint8Array(entries.buffer), copied: { parts: [elements], partLength: offsets[length] } };
}

function packPresent(type: DataType, values: readonly Value[]): PackedVector {
  const { length } = values;
  const FixedWidth = fixedWidthArray(type);
  if (FixedWidth) {
    const elements = new FixedWidth(length);
    const slots: { [row: number]: Value } = elements;
    for (let row = 0; row < length; row++) if (values[row] !== null) slots[row] = values[row];
    return { data: new Uint8Array(elements.buffer) };
  }
  const filled = <T extends Present>(write: (view: DataView, offset: number, value: T) => void) => {
    const width = valueWidth(type);
    const view = new DataView(new ArrayBuffer(length * width));
    for (let row = 0; row < length; row++) if (values[row] !== null) write(view, row * width, values[row] as T);
    return { data: new Uint8Array(view.buffer), copied: { parts: [], partLength: length } };
  };
  const structs = <T extends Present>(memberOf: (value: T, index: number) => Value) => {
    const membersAt = (index: number) => values.map((value) => (value === null ? null : memberOf(value as T, index)));
    const parts = partTypes(type).map((part, i) => packValues(part, membersAt(i)));
    return packedStruct(parts, length);
  };
  switch (type.kind) {
    case "string":
      return packText(values as (string | null)[]);
    case "binary":
      return packBytes(values as (Uint8Array | null)[]);
    case "boolean":
      return filled<boolean>((view, offset, value) => view.setUint8(offset, Number(value)));
    case "decimal":
      return filled(DECIMAL_WRITERS[valueWidth(type)]);
    case "calendarInterval":
      return filled<CalendarInterval>((view, offset, { months, days, micros }) => {
        view.setInt32(offset, months, true);
        view.setInt32(offset + 4, days, true);
        view.setBigInt64(offset + 8, micros, true);
      });
    case "array":
      return packLists(type.element, values as (Row | null)[]);
    case "map":
      return packMaps(type, values as (MapValue | null)[]);
    case "variant":
      return structs<VariantValue>((variant, i) => (i === 0 ? variant.value : variant.metadata));
    default:
      // Structs, spatial values and the void type.
      return structs<Row>((row, i) => row[i]);
  }
}

function packLists(element: DataType, lists: readonly (Row | null)[]): PackedVector {
  const elements = concatenated(lists.filter((list) => list !== null));
  return packedLists(
    offsetsOf(lists, (list) => list.length),
    packValues(element, elements),
  );
}

function packMaps(type: MapType, maps: readonly (MapValue | null)[]): PackedVector {
  const present = maps.filter((map) => map !== null);
  const keys = concatenated(present.map((map) => map.keys));
  const values = concatenated(present.map((map) => map.values));
  const entries = packedStruct([packValues(type.key, keys), packValues(type.value, values)], keys.length);
  return packedLists(
    offsetsOf(maps, (map) => map.keys.length),
    entries,
  );
}

const DECIMAL_WRITERS: Record<number, (view: DataView, offset: number, value: bigint) => void> = {
  2: (view, offset, value) => view.setInt16(offset, Number(value), true),
  4: (view, offset, value) => view.setInt32(offset, Number(value), true),
  8: (view, offset, value) => view.setBigInt64(offset, value, true),
  16: (view, offset, value) => {
    view.setBigInt64(offset, value, true);
    view.setBigInt64(offset + 8, value >> 64n, true);
  },
};

function packText(texts: readonly (string | null)[]): PackedVector {
  const joined = texts.join("");
  const data = Buffer.from(joined);
  const isAscii = data.length === joined.length && joined.isWellFormed();
  return { data, offsets: offsetsOf(texts, isAscii ? (text) => text.length : utf8Length) };
}

function utf8Length(text: string): number {
  if (!text.isWellFormed()) throw invalidUtf8();
  return Buffer.byteLength(text);
}

function packBytes(blobs: readonly (Uint8Array | null)[]): PackedVector {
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
