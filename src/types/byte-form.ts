// DuckDB's strings must be valid UTF-8, and Spark's need not be. The byte form of a string has one character for each
// of its bytes, so it is always valid, and it sorts and compares as the bytes do.
import { containsType, type DataType } from "./data-type.js";
import { decodeUtf8, encodeUtf8 } from "./utf8.js";
import type { MapValue, Row, Value } from "./value.js";

type Convert = (value: Value) => Value;

const NOT_ASCII = /[\x80-\uffff]/;

export function holdsStrings(type: DataType): boolean {
  return containsType(type, ({ kind }) => kind === "string");
}

export function toByteForm(type: DataType): Convert {
  return eachString(type, (text) => (NOT_ASCII.test(text) ? encodeUtf8(text).toString("latin1") : text));
}

export function fromByteForm(type: DataType): Convert {
  return eachString(type, (text) => (NOT_ASCII.test(text) ? decodeUtf8(Buffer.from(text, "latin1")) : text));
}

/** Whether any string in a value, or in a list of values, is not valid UTF-8. */
export function hasInvalidUtf8(value: unknown): boolean {
  if (typeof value === "string") return !value.isWellFormed();
  if (Array.isArray(value)) return value.some(hasInvalidUtf8);
  const isMap = typeof value === "object" && value !== null && "keys" in value && "values" in value;
  return isMap && (hasInvalidUtf8(value.keys) || hasInvalidUtf8(value.values));
}

export function eachString(type: DataType, change: (text: string) => string): Convert {
  if (!holdsStrings(type)) return (value) => value;
  const convert = presentStrings(type, change);
  return (value) => (value === null ? null : convert(value));
}

function presentStrings(type: DataType, change: (text: string) => string): Convert {
  if (type.kind === "array") {
    const element = eachString(type.element, change);
    return (items) => (items as Row).map(element);
  }
  if (type.kind === "map") {
    const [key, value] = [eachString(type.key, change), eachString(type.value, change)];
    return (map) => ({ keys: (map as MapValue).keys.map(key), values: (map as MapValue).values.map(value) });
  }
  if (type.kind === "struct") {
    const members = type.fields.map((member) => eachString(member.type, change));
    return (row) => members.map((convert, i) => convert((row as Row)[i]));
  }
  return (text) => change(text as string);
}
