import duckdb from "@duckdb/node-bindings";
import { type Batch, fixedWidthArray, type PackedVector } from "../types/batch.js";
import { buffersOf, decoded, partTypes, valueWidth } from "../types/copied-vectors.js";
import type { DataType } from "../types/data-type.js";
import { free, noteCopiedBytes } from "../types/freeing.js";
import { reserveValues } from "../types/memory.js";
import { readStrings } from "./string-vectors.js";

/** The last `copiedColumns` are left in the engine's layout. */
export function readChunk(chunk: duckdb.DataChunk, types: readonly DataType[], copiedColumns: number): Batch {
  const length = duckdb.data_chunk_get_size(chunk);
  const copies = types.map((type, i) => copyVector(duckdb.data_chunk_get_vector(chunk, i), type, length));
  const columns = copies.map((copy, i) => (i < types.length - copiedColumns ? decoded(copy, types[i], length) : copy));
  return { length, columns, free: () => free(copies.flatMap(buffersOf)) };
}

/** Takes a vector's bytes and makes no value of them. Whatever the bindings give is already a copy. */
export function copyVector(vector: duckdb.Vector, type: DataType, length: number): PackedVector {
  const copy = copyOf(vector, type, length);
  noteCopiedBytes(copy.data.length + (copy.offsets?.byteLength ?? 0));
  return copy;
}

function copyOf(vector: duckdb.Vector, type: DataType, length: number): PackedVector {
  if (length === 0) return { data: new Uint8Array(), copied: { partLength: 0, parts: [] } };
  const validity = readValidity(vector, length);
  const FixedWidth = fixedWidthArray(type);
  if (FixedWidth) return { validity, data: duckdb.vector_get_data(vector, length * FixedWidth.BYTES_PER_ELEMENT) };
  if (type.kind === "string" || type.kind === "binary") return readStrings(vector, length, validity);
  const width = valueWidth(type);
  const data = width > 0 ? duckdb.vector_get_data(vector, length * width) : new Uint8Array();
  const isList = type.kind === "array" || type.kind === "map";
  const count = isList ? duckdb.list_vector_get_size(vector) : length;
  if (isList) reserveValues(count);
  const parts = partTypes(type).map((part, i) =>
    copyVector(isList ? duckdb.list_vector_get_child(vector) : duckdb.struct_vector_get_child(vector, i), part, count),
  );
  return { validity, data, copied: { partLength: count, parts } };
}

function readValidity(vector: duckdb.Vector, length: number): Uint8Array | undefined {
  const bits: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(length / 8));
  for (let at = 0; bits && at < bits.length; at++) if (bits[at] !== 0xff) return bits;
  return undefined;
}
