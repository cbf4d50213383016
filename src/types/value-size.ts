import type { DataType } from "./data-type.js";
import type { Value } from "./value.js";

/** About how many characters take as long to work through as one element of an array. */
const ELEMENT = 4;

/** Whether values of the type can be of any size. */
export function variesInSize({ kind }: DataType): boolean {
  return ["string", "binary", "array", "map", "struct", "variant", "geometry", "geography"].includes(kind);
}

/** A measure of the work of reading a value, in characters. Counting may stop once it is past `most`. */
export function sizeOf(value: Value, most: number): number {
  if (typeof value === "string" || value instanceof Uint8Array) return value.length;
  if (typeof value !== "object" || value === null || "months" in value) return 0;
  if ("metadata" in value) return value.value.length;
  if (!("length" in value)) return sizeOf(value.keys, most) + sizeOf(value.values, most);
  let size = value.length * ELEMENT;
  for (let i = 0; i < value.length && size <= most; i++) size += sizeOf(value[i], most - size);
  return size;
}
