import duckdb from "@duckdb/node-bindings";
import { fixedWidthArray, isValid, type Vector, vectorValues } from "../types/batch.js";
import { BINARY, type DataType, field, structType } from "../types/data-type.js";
import { reserveValues } from "../types/memory.js";
import type { Row, Value } from "../types/value.js";
import { decimalWidth } from "./engine-types.js";
import { readStrings } from "./string-vectors.js";

/** Copies a DuckDB vector, whose memory the engine may then reuse. Whatever the bindings give is already a copy. */
export function readVector(vector: duckdb.Vector, type: DataType, length: number): Vector {
  if (length === 0) return [];
  const validity = readValidity(vector, length);
  const FixedWidth = fixedWidthArray(type);
  if (FixedWidth) return { validity, data: duckdb.vector_get_data(vector, length * FixedWidth.BYTES_PER_ELEMENT) };
  if (type.kind === "string" || type.kind === "binary") return readStrings(vector, length, validity);
  const read = valueReader(vector, type, length);
  const values = new Array<Value>(length);
  for (let row = 0; row < length; row++) values[row] = isValid(validity, row) ? read(row) : null;
  return values;
}

export function readValues(vector: duckdb.Vector, type: DataType, length: number): readonly Value[] {
  return vectorValues(readVector(vector, type, length), type, length);
}

function readValidity(vector: duckdb.Vector, length: number): Uint8Array | undefined {
  const bits: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(length / 8));
  for (let at = 0; bits && at < bits.length; at++) if (bits[at] !== 0xff) return bits;
  return undefined;
}

function valueReader(vector: duckdb.Vector, type: DataType, length: number): (row: number) => Value {
  const view = (width: number) => {
    const bytes = duckdb.vector_get_data(vector, length * width);
    return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  };
  const members = (types: readonly DataType[]) =>
    types.map((member, i) => readValues(duckdb.struct_vector_get_child(vector, i), member, length));
  const lists = (element: DataType) => {
    const entries = view(16);
    const count = duckdb.list_vector_get_size(vector);
    reserveValues(count);
    const elements = readValues(duckdb.list_vector_get_child(vector), element, count);
    return (row: number) => {
      const start = entries.getUint32(row * 16, true);
      return elements.slice(start, start + entries.getUint32(row * 16 + 8, true));
    };
  };
  switch (type.kind) {
    case "boolean": {
      const flags = view(1);
      return (row) => flags.getUint8(row) !== 0;
    }
    case "decimal":
      return decimalReader(view(decimalWidth(type.precision)), decimalWidth(type.precision));
    case "calendarInterval": {
      const parts = view(16);
      return (row) => ({
        months: parts.getInt32(row * 16, true),
        days: parts.getInt32(row * 16 + 4, true),
        micros: parts.getBigInt64(row * 16 + 8, true),
      });
    }
    case "array":
      return lists(type.element);
    case "map": {
      const entriesAt = lists(structType([field("key", type.key), field("value", type.value)]));
      return (row) => {
        const entries = entriesAt(row) as readonly Row[];
        return { keys: entries.map((entry) => entry[0]), values: entries.map((entry) => entry[1]) };
      };
    }
    case "struct": {
      const vectors = members(type.fields.map((member) => member.type));
      return (row) => vectors.map((values) => values[row]);
    }
    case "variant": {
      const [values, metadata] = members([BINARY, BINARY]) as (readonly Uint8Array[])[];
      return (row) => ({ value: values[row], metadata: metadata[row] });
    }
    default:
      // The void type: all others are packed.
      return () => null;
  }
}

function decimalReader(digits: DataView, width: 2 | 4 | 8 | 16): (row: number) => bigint {
  switch (width) {
    case 2:
      return (row) => BigInt(digits.getInt16(row * 2, true));
    case 4:
      return (row) => BigInt(digits.getInt32(row * 4, true));
    case 8:
      return (row) => digits.getBigInt64(row * 8, true);
    case 16:
      return (row) => (digits.getBigInt64(row * 16 + 8, true) << 64n) | digits.getBigUint64(row * 16, true);
  }
}
