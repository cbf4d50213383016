import { isUtf8 } from "node:buffer";
import duckdb from "@duckdb/node-bindings";
import { invalidUtf8 } from "../errors/execution-errors.js";
import { isPacked, type PackedVector, type Vector } from "../types/batch.js";
import { partTypes } from "../types/copied-vectors.js";
import { BOOLEAN, type DataType } from "../types/data-type.js";
import { packValues } from "../types/packed-values.js";
import { writeStrings } from "./string-vectors.js";

/** Fills a DuckDB vector from its first row. The strings of a packed vector must start at offset 0. */
export function writeVector(target: duckdb.Vector, type: DataType, source: Vector, length: number): void {
  if (length > 0) writePacked(target, type, isPacked(source) ? source : packValues(type, source), length);
}

function writePacked(target: duckdb.Vector, type: DataType, source: PackedVector, length: number): void {
  const { data, offsets, validity, copied } = source;
  if (type.kind === "string" && !isUtf8(data)) throw invalidUtf8();
  if (offsets) writeStrings(target, data, offsets);
  else if (data.length > 0)
    duckdb.copy_data_to_vector(target, 0, data.buffer as ArrayBuffer, data.byteOffset, data.length);
  if (validity) writeValidity(target, validity, length);
  if (!copied) return;
  const { parts, partLength } = copied;
  const types = partTypes(type);
  if (type.kind === "array" || type.kind === "map") {
    duckdb.list_vector_reserve(target, partLength);
    duckdb.list_vector_set_size(target, partLength);
    writeVector(duckdb.list_vector_get_child(target), types[0], parts[0], partLength);
    return;
  }
  for (const [i, part] of parts.entries())
    writePacked(duckdb.struct_vector_get_child(target, i), types[i], part, length);
  // The engine's structs cannot be empty.
  if (type.kind === "struct" && parts.length === 0) {
    const filler = { validity, data: new Uint8Array(length).fill(1) };
    writePacked(duckdb.struct_vector_get_child(target, 0), BOOLEAN, filler, length);
  }
}

function writeValidity(vector: duckdb.Vector, validity: Uint8Array, length: number): void {
  const bits = new Uint8Array(Math.ceil(length / 64) * 8).fill(0xff);
  bits.set(validity);
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, bits.buffer, 0, bits.length);
}
