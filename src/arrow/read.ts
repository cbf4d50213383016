import * as arrow from "@uwdata/flechette";
import { invalidPlanError, QueryError } from "../errors/query-error.js";
import { type Batch, fixedWidthArray, isValid, type Vector, vectorValues } from "../types/batch.js";
import { BINARY, type DataType, type Field, field, LONG, SPATIAL_PARTS, structType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { check, recordBatchHeaders } from "./framing.js";
import { fromArrowField } from "./schema.js";

export interface ArrowData {
  readonly fields: readonly Field[];
  readonly batches: readonly Batch[];
}

type ArrowColumn = arrow.Batch<unknown>;

/** Columns of nulls or of empty structs take no space, so the stream's size does not bound their length. */
const MAX_UNBACKED_LENGTH = 1 << 24;

/** Reads an IPC stream. Flat columns stay packed, and share memory with `stream`. */
export function readArrow(stream: Uint8Array): ArrowData {
  try {
    return readStream(stream.byteOffset % 8 === 0 ? stream : new Uint8Array(stream));
  } catch (error) {
    if (error instanceof QueryError) throw error;
    const errorMsg = "The data is not a well-formed Arrow IPC stream.";
    throw invalidPlanError("CONNECT_INVALID_PLAN.CANNOT_PARSE", errorMsg, { errorMsg });
  }
}

/** Whether the stream needs a codec, which the Arrow library must then be given. `readArrow` reports a damaged one. */
export function isCompressed(stream: Uint8Array): boolean {
  try {
    return recordBatchHeaders(stream).some((header) => header.isCompressed);
  } catch {
    return false;
  }
}

function readStream(stream: Uint8Array): ArrowData {
  const headers = recordBatchHeaders(stream);
  const table = arrow.tableFromIPC(stream, { useBigInt: true, useDecimalInt: true });
  const fields = table.schema.fields.map(fromArrowField);
  const batches = headers.map(({ length }, i) => {
    const columns = fields.map(({ type }, column) => readVector(table.children[column].data[i], type, length));
    check(columns.length > 0 || length <= MAX_UNBACKED_LENGTH);
    return { length, columns };
  });
  return { fields, batches };
}

function readVector(column: ArrowColumn, type: DataType, length: number): Vector {
  check(length >= 0 && length <= column.length);
  const validity = column.nullCount > 0 && type.kind !== "null" ? column.validity : undefined;
  check(!validity || validity.length * 8 >= length);
  if (column.type.typeId === arrow.Type.Dictionary)
    return fill(length, validity, dictionaryReader(column, type, length));
  if (type.kind === "string" || type.kind === "binary") {
    const data = bytesOf(column, 0);
    return { validity, data, offsets: readOffsets(column, length, data.length) };
  }
  const ElementArray = fixedWidthArray(type);
  if (!ElementArray) return fill(length, validity, valueReader(column, type, length));
  const packed = { validity, data: bytesOf(column, length * ElementArray.BYTES_PER_ELEMENT) };
  const rescale = toMicros(column.type);
  if (!rescale) return packed;
  return vectorValues(packed, LONG, length).map((time) => (typeof time === "bigint" ? rescale(time) : null));
}

function readValues(column: ArrowColumn, type: DataType, length: number): readonly Value[] {
  return vectorValues(readVector(column, type, length), type, length);
}

function fill(length: number, validity: Uint8Array | undefined, read: (row: number) => Value): Value[] {
  const values = new Array<Value>(length);
  for (let row = 0; row < length; row++) values[row] = isValid(validity, row) ? read(row) : null;
  return values;
}

function bytesOf({ values }: ArrowColumn, atLeast: number): Uint8Array {
  check(values.byteLength >= atLeast);
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

function readOffsets(column: ArrowColumn, length: number, limit: number): Int32Array {
  if (length === 0) return new Int32Array(1);
  const given = column.offsets.subarray(0, length + 1);
  const offsets = given instanceof Int32Array ? given : Int32Array.from(given, Number);
  check(offsets.length > length && offsets[0] >= 0 && offsets[length] <= limit);
  for (let row = 0; row < length; row++) check(offsets[row] <= offsets[row + 1]);
  return offsets;
}

function toMicros(type: arrow.DataType): ((time: bigint) => bigint) | undefined {
  if (type.typeId !== arrow.Type.Timestamp && type.typeId !== arrow.Type.Duration) return undefined;
  if (type.unit === arrow.TimeUnit.MICROSECOND) return undefined;
  if (type.unit === arrow.TimeUnit.NANOSECOND) return (nanos) => (nanos - (nanos < 0n ? 999n : 0n)) / 1000n;
  const factor = type.unit === arrow.TimeUnit.SECOND ? 1_000_000n : 1000n;
  return (time) => {
    check(BigInt.asIntN(64, time * factor) === time * factor);
    return time * factor;
  };
}

function dictionaryReader(column: ArrowColumn, type: DataType, length: number): (row: number) => Value {
  const dictionary = "dictionary" in column ? column.dictionary : undefined;
  const parts: readonly ArrowColumn[] = dictionary instanceof arrow.Column ? dictionary.data : [];
  const entries = parts.flatMap((part) => readValues(part, type, part.length));
  check(column.values.length >= length);
  return (row) => {
    const entry = entries[Number(column.values[row])];
    check(entry !== undefined);
    return entry;
  };
}

/** Reads the types that have no packed form. */
function valueReader(column: ArrowColumn, type: DataType, length: number): (row: number) => Value {
  switch (type.kind) {
    case "boolean": {
      const bits = bytesOf(column, length / 8);
      return (row) => isValid(bits, row);
    }
    case "decimal": {
      const view = wideView(column, length);
      const bound = 10n ** BigInt(type.precision);
      return (row) => {
        const unscaled = (view.getBigInt64(row * 16 + 8, true) << 64n) | view.getBigUint64(row * 16, true);
        check(-bound < unscaled && unscaled < bound);
        return unscaled;
      };
    }
    case "calendarInterval": {
      const view = wideView(column, length);
      return (row) => ({
        months: view.getInt32(row * 16, true),
        days: view.getInt32(row * 16 + 4, true),
        micros: view.getBigInt64(row * 16 + 8, true) / 1000n,
      });
    }
    case "array": {
      const [child] = column.children;
      const offsets = readOffsets(column, length, child.length);
      const items = readValues(child, type.element, offsets[length]);
      return (row) => items.slice(offsets[row], offsets[row + 1]);
    }
    case "map": {
      const [entries] = column.children;
      const offsets = readOffsets(column, length, entries.length);
      const [keys, values] = [type.key, type.value].map((part, i) =>
        readValues(entries.children[i], part, offsets[length]),
      );
      return (row) => ({
        keys: keys.slice(offsets[row], offsets[row + 1]),
        values: values.slice(offsets[row], offsets[row + 1]),
      });
    }
    case "struct": {
      const members = type.fields.map((member, i) => readValues(column.children[i], member.type, length));
      check(members.length > 0 || length <= MAX_UNBACKED_LENGTH);
      return (row) => members.map((values) => values[row]);
    }
    case "variant": {
      const read = valueReader(column, structType([field("value", BINARY), field("metadata", BINARY)]), length);
      return (row) => {
        const [value, metadata] = read(row) as readonly (Uint8Array | null)[];
        return value && metadata && { value, metadata };
      };
    }
    case "geometry":
    case "geography":
      return valueReader(column, SPATIAL_PARTS, length);
    default:
      check(length <= MAX_UNBACKED_LENGTH);
      return () => null;
  }
}

function wideView(column: ArrowColumn, length: number): DataView {
  const { buffer, byteOffset, byteLength } = bytesOf(column, length * 16);
  return new DataView(buffer, byteOffset, byteLength);
}
