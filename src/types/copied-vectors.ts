// Makes values of the bytes that `copyVector` took. It needs no DuckDB, so the costly half of reading can run on any thread.
import { fixedWidthArray, isPacked, isValid, type PackedVector, packedReader, type Vector } from "./batch.js";
import { BINARY, type DataType, field, SPATIAL_PARTS, structType } from "./data-type.js";
import type { Value } from "./value.js";

/** A list is where it starts among the elements, and how many it has, in 64 bits each. */
export const LIST_ENTRY_BYTES = 16;
/** Making an array takes about as long as making this many plain values. */
const ARRAY_COST = 4;

type Reader<T = Value> = (row: number) => T;

/** The types of the vectors that the engine holds a nested type in. */
export function partTypes(type: DataType): readonly DataType[] {
  switch (type.kind) {
    case "array":
      return [type.element];
    case "map":
      return [structType([field("key", type.key), field("value", type.value)])];
    case "struct":
      return type.fields.map((member) => member.type);
    case "variant":
      return [BINARY, BINARY];
    case "geometry":
    case "geography":
      return partTypes(SPATIAL_PARTS);
    default:
      return [];
  }
}

/** The bytes that the engine gives each value in the vector itself, leaving out strings. */
export function valueWidth(type: DataType): number {
  switch (type.kind) {
    case "boolean":
      return 1;
    case "decimal":
      return type.precision <= 4 ? 2 : type.precision <= 9 ? 4 : type.precision <= 18 ? 8 : 16;
    case "array":
    case "map":
      return LIST_ENTRY_BYTES;
    case "calendarInterval":
      return 16;
    default:
      return fixedWidthArray(type)?.BYTES_PER_ELEMENT ?? 0;
  }
}

/** The vector as all other code expects it: flat and packed, or else values. */
export function decoded(vector: Vector, type: DataType, length: number): Vector {
  return isPacked(vector) && vector.copied ? valuesBetween(readerOf(vector, type, length), 0, length) : vector;
}

/** About how many plain values could be made in the time that `decoded` takes. */
export function decodingCost({ copied }: PackedVector, length: number): number {
  if (!copied || copied.parts.length === 0) return length;
  return copied.parts.reduce((cost, part) => cost + decodingCost(part, copied.partLength), length * ARRAY_COST);
}

/** The same column in memory that nothing else has a view of. */
export function ownCopy({ data, validity, offsets, copied }: PackedVector): PackedVector {
  return {
    data: new Uint8Array(data),
    validity: validity && new Uint8Array(validity),
    offsets: offsets?.slice(),
    copied: copied && { partLength: copied.partLength, parts: copied.parts.map(ownCopy) },
  };
}

/** The memory of a copy, for handing it to another thread. */
export function buffersOf({ data, validity, offsets, copied }: PackedVector): ArrayBuffer[] {
  const own = [data, validity, offsets].flatMap((view) =>
    view?.buffer instanceof ArrayBuffer && view.length > 0 ? [view.buffer] : [],
  );
  return own.concat(copied?.parts.flatMap(buffersOf) ?? []);
}

/** Reads each list of structs as a vector for each of the fields, which spares making the structs. NULL counts as empty. */
export function listsByField(
  vector: PackedVector,
  fields: readonly DataType[],
): Reader<{ length: number; columns: (readonly Value[])[] }> {
  const entries = viewOf(vector.data);
  const readers = partReaders(vector.copied?.parts[0], fields);
  return (row) => {
    const [start, length] = isValid(vector.validity, row) ? listEntry(entries, row) : [0, 0];
    return { length, columns: readers.map((read) => valuesBetween(read, start, length)) };
  };
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

function listEntry(entries: DataView, row: number): [start: number, length: number] {
  return [entries.getUint32(row * LIST_ENTRY_BYTES, true), entries.getUint32(row * LIST_ENTRY_BYTES + 8, true)];
}

function valuesBetween(read: Reader, start: number, length: number): Value[] {
  const values = new Array<Value>(length);
  for (let i = 0; i < length; i++) values[i] = read(start + i);
  return values;
}

function partReaders(vector: PackedVector | undefined, types: readonly DataType[]): Reader[] {
  const copied = vector?.copied;
  return types.map((type, i) => (copied?.partLength ? readerOf(copied.parts[i], type, copied.partLength) : () => null));
}

export function readerOf(vector: PackedVector, type: DataType, length: number): Reader {
  const read = vector.copied ? presentReader(vector, type, length) : packedReader(vector, type, length);
  const { validity } = vector;
  return validity ? (row) => (isValid(validity, row) ? read(row) : null) : read;
}

function presentReader(vector: PackedVector, type: DataType, length: number): Reader {
  const view = viewOf(vector.data);
  const parts = partReaders(vector, partTypes(type));
  switch (type.kind) {
    case "boolean":
      return (row) => view.getUint8(row) !== 0;
    case "decimal":
      return decimalReader(view, view.byteLength / length);
    case "calendarInterval":
      return (row) => ({
        months: view.getInt32(row * 16, true),
        days: view.getInt32(row * 16 + 4, true),
        micros: view.getBigInt64(row * 16 + 8, true),
      });
    case "array":
      return (row) => valuesBetween(parts[0], ...listEntry(view, row));
    case "map": {
      const entriesAt = listsByField(vector, [type.key, type.value]);
      return (row) => {
        const [keys, values] = entriesAt(row).columns;
        return { keys, values };
      };
    }
    case "struct":
    case "geometry":
    case "geography":
      return (row) => parts.map((read) => read(row));
    case "variant": {
      const [value, metadata] = parts as Reader<Uint8Array>[];
      return (row) => ({ value: value(row), metadata: metadata(row) });
    }
    default:
      // The void type: all others are packed.
      return () => null;
  }
}

function decimalReader(digits: DataView, width: number): Reader<bigint> {
  if (width === 2) return (row) => BigInt(digits.getInt16(row * 2, true));
  if (width === 4) return (row) => BigInt(digits.getInt32(row * 4, true));
  if (width === 8) return (row) => digits.getBigInt64(row * 8, true);
  return (row) => (digits.getBigInt64(row * 16 + 8, true) << 64n) | digits.getBigUint64(row * 16, true);
}
