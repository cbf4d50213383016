import { internalError } from "../errors/query-error.js";
import { collationOf, isCollated, withoutCollations } from "./collation/collated-types.js";
import { collationFor } from "./collation/collation.js";
import { childTypes, type DataType, SPATIAL_PARTS } from "./data-type.js";
import { compareStrings } from "./utf8.js";
import type { CalendarInterval, MapValue, Row, Value, VariantValue } from "./value.js";

export type Comparator = (a: Value, b: Value) => number;

/** Spark's ascending order: NULL first, NaN last and equal to itself, both zeros equal, strings by their collation. */
export function comparator(type: DataType): Comparator {
  const compare = presentComparator(type) as Comparator;
  return (a, b) => (a === null ? (b === null ? 0 : -1) : b === null ? 1 : compare(a, b));
}

function presentComparator(type: DataType): (a: never, b: never) => number {
  switch (type.kind) {
    case "float":
    case "double":
      return compareDoubles;
    case "string":
      return isCollated(type) ? collationFor(collationOf(type)).compare : compareStrings;
    case "binary":
      return Buffer.compare;
    case "array": {
      const compare = comparator(type.element);
      return (a: Row, b: Row) => compareSequences(a, b, () => compare);
    }
    case "struct": {
      const comparators = type.fields.map((member) => comparator(member.type));
      return (a: Row, b: Row) => compareSequences(a, b, (i) => comparators[i]);
    }
    case "calendarInterval":
      return (a: CalendarInterval, b: CalendarInterval) =>
        a.months - b.months || a.days - b.days || Number(a.micros - b.micros);
    case "map":
    case "variant":
    case "geometry":
    case "geography":
      throw internalError(`Values of type ${type.kind} have no order.`);
    default:
      return (a: number | bigint, b: number | bigint) => (a < b ? -1 : a > b ? 1 : 0);
  }
}

export function compareDoubles(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareSequences(a: Row, b: Row, comparatorAt: (index: number) => Comparator): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = comparatorAt(i)(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export type HashKey = null | boolean | number | bigint | string;

/** Maps values to keys for a `Map` or `Set`, equal exactly when Spark groups the values together. */
export function hashKey(type: DataType): (value: Value) => HashKey {
  if (isCollated(type)) {
    const [key, plain] = [collationKeys(type), hashKey(withoutCollations(type))];
    return (value) => plain(key(value));
  }
  const text = keyText(type);
  return (value) => (typeof value === "object" && value !== null ? text(value) : value);
}

/** As `hashKey`, but strings are equal only if their bytes are. */
export function identityKey(type: DataType): (value: Value) => HashKey {
  return hashKey(withoutCollations(type));
}

type Keys = (collation: string) => (text: string) => string;

/** Replaces each collated string in a value by its key. */
export function collationKeys(
  type: DataType,
  keysFor: Keys = (name) => collationFor(name).keys(),
): (value: Value) => Value {
  if (!isCollated(type)) return (value) => value;
  const parts = childTypes(type).map((child) => collationKeys(child, keysFor));
  const ofMap = ({ keys, values }: MapValue) => ({ keys: keys.map(parts[0]), values: values.map(parts[1]) });
  const ofRow = (row: Row) => row.map((item, i) => parts[type.kind === "array" ? 0 : i](item));
  const key = (type.kind === "string" ? keysFor(collationOf(type)) : type.kind === "map" ? ofMap : ofRow) as (
    value: Value,
  ) => Value;
  return (value) => (value === null ? null : key(value));
}

function keyText(type: DataType): (value: Value) => string {
  const text = presentKeyText(type) as (value: Value) => string;
  return (value) => (value === null ? "~" : text(value));
}

function presentKeyText(type: DataType): (value: never) => string {
  switch (type.kind) {
    case "string":
      return (text: string) => `${text.length}:${text}`;
    case "binary":
      return bytesText;
    case "array": {
      const element = keyText(type.element);
      return (items: Row) => `[${items.map(element)}]`;
    }
    case "struct": {
      const members = type.fields.map((member) => keyText(member.type));
      return (row: Row) => `[${members.map((member, i) => member(row[i]))}]`;
    }
    case "map": {
      const [key, value] = [keyText(type.key), keyText(type.value)];
      return (map: MapValue) => `[${map.keys.map((k, i) => `${key(k)}=${value(map.values[i])}`).sort()}]`;
    }
    case "calendarInterval":
      return ({ months, days, micros }: CalendarInterval) => `${months}/${days}/${micros}`;
    case "variant":
      return ({ value, metadata }: VariantValue) => bytesText(value) + bytesText(metadata);
    case "geometry":
    case "geography":
      return presentKeyText(SPATIAL_PARTS);
    default:
      return String;
  }
}

function bytesText(bytes: Uint8Array): string {
  return `${bytes.length}:${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1")}`;
}

/** A grouping key as Spark outputs it: the two zeros are one group, shown as 0.0. */
export function withPositiveZeros(value: Value): Value {
  if (Array.isArray(value)) return value.map(withPositiveZeros);
  return value === 0 ? 0 : value;
}
