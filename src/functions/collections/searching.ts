import type { Expression } from "../../plan/expression.js";
import { tightestCommonType, widerTypeWithoutStrings } from "../../types/coercion.js";
import { BOOLEAN, INTEGER, LONG } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import { COMPARES_VALUES, FINDS_VALUES } from "../collation/uses.js";
import { type CallBinder, type ScalarFunction, scalar } from "../definition.js";
import { uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { keyFinder } from "./map-builder.js";
import { rejectUntypedNull, withElement } from "./members.js";
import { arrayOf, isFlat, requireArray, requireOrderable } from "./operands.js";

const sizeOfNullIsMinusOne = (settings: Settings) =>
  !settings.ansi && isEnabled(settings, "spark.sql.legacy.sizeOfNull", true);

export const size = scalar({
  name: "size",
  aliases: ["cardinality"],
  doc: "The number of elements in an array or entries in a map. With ANSI mode off, the size of NULL is -1.",
  example: ["size(array(1, 2, 3))", "3"],
  params: { collection: uncast(["array", "map"]) },
  ignoresOrder: () => true,
  returns: INTEGER,
  nullable: ([collection], binder) => collection.nullable && !sizeOfNullIsMinusOne(binder.settings),
  takes: "nullable",
  compile(call) {
    const ofNull = sizeOfNullIsMinusOne(call.settings) ? -1 : null;
    if (call.args[0].type.kind === "map") return (entries: MapValue | null) => entries?.keys.length ?? ofNull;
    return (items: Row | null) => items?.length ?? ofNull;
  },
  lower([collection], call) {
    const length = sql`CAST(len(${collection}) AS INTEGER)`;
    return sizeOfNullIsMinusOne(call.settings) ? sql`coalesce(${length}, -1)` : length;
  },
});

export const arraySize = scalar({
  name: "array_size",
  doc: "The number of elements in an array.",
  example: ["array_size(array(1, 2, 3))", "3"],
  params: { array: "array" },
  returns: INTEGER,
  ignoresOrder: () => true,
  folds: "replaced",
  evaluate: (items: Row) => items.length,
  lower: ([items]) => sql`CAST(len(${items}) AS INTEGER)`,
});

function searchable(args: readonly Expression[], widen: typeof tightestCommonType, binder: CallBinder) {
  requireArray(args, 0, binder);
  const [items, value] = withElement(args, widen, binder);
  requireOrderable(value.type, binder);
  return [items, value];
}

export const arrayContains = scalar({
  name: "array_contains",
  doc: "Whether the array holds the value. NULL if it does not but holds a NULL.",
  example: ["array_contains(array(1, 2, 3), 2)", "true"],
  params: { array: "any", value: "any" },
  coerce(args, binder) {
    rejectUntypedNull(args, binder);
    return searchable(args, widerTypeWithoutStrings, binder);
  },
  collation: FINDS_VALUES,
  returns: BOOLEAN,
  ignoresOrder: () => true,
  nullable: ([items, value]) => items.nullable || value.nullable || arrayOf(items).containsNull,
  compile(call) {
    const find = keyFinder(call.args[1].type);
    return (items: Row, value: Value) => find(items, value) >= 0 || (items.includes(null) ? null : false);
  },
  lower: ([items, value], call) =>
    isFlat(call.args[1].type)
      ? sql`(list_contains(${items}, ${value}) OR nullif(list_count(${items}) < len(${items}), true))`
      : undefined,
});

export const arrayPosition = scalar({
  name: "array_position",
  doc: "The position from 1 of the first element equal to the value, or 0.",
  example: ["array_position(array(7, 8, 9), 9)", "3"],
  params: { array: "any", value: "any" },
  coerce(args, binder) {
    rejectUntypedNull(args[0].type.kind === "array" ? [] : args, binder);
    const converted = searchable(args, tightestCommonType, binder);
    rejectUntypedNull(converted, binder);
    return converted;
  },
  collation: FINDS_VALUES,
  returns: LONG,
  compile(call) {
    const find = keyFinder(call.args[1].type);
    return (items: Row, value: Value) => BigInt(find(items, value) + 1);
  },
  lower: ([items, value], call) =>
    isFlat(call.args[1].type)
      ? sql`CASE WHEN ${items} IS NOT NULL AND ${value} IS NOT NULL
          THEN CAST(coalesce(list_position(${items}, ${value}), 0) AS BIGINT) END`
      : undefined,
});

export const arrayBinarySearch = scalar({
  name: "array_binary_search",
  doc: "The index of a value in a sorted array; if it is absent, -1 minus the index where it would go.",
  visibility: "protocol",
  params: { array: "any", value: "any" },
  coerce(args, binder) {
    rejectUntypedNull(args, binder);
    return searchable(args, tightestCommonType, binder);
  },
  returns: INTEGER,
  nullable: true,
  compile(call) {
    const compare = comparator(call.args[1].type);
    return (items: Row, value: Value) => {
      let [low, high] = [0, items.length - 1];
      while (low <= high) {
        const middle = (low + high) >>> 1;
        const order = compare(items[middle], value);
        if (order === 0) return middle;
        if (order < 0) low = middle + 1;
        else high = middle - 1;
      }
      return -low - 1;
    };
  },
});

function extremeElement(sign: 1 | -1, description: Pick<ScalarFunction, "name" | "doc" | "example">): ScalarFunction {
  return scalar({
    ...description,
    params: { array: "array" },
    collation: COMPARES_VALUES,
    returns([items], binder) {
      requireOrderable(arrayOf(items).element, binder);
      return arrayOf(items).element;
    },
    nullable: true,
    compile(call) {
      const compare = comparator(call.type);
      const beats = (item: Value, best: Value) => item !== null && (best === null || sign * compare(item, best) > 0);
      return (items: Row) => items.reduce((best, item) => (beats(item, best) ? item : best), null);
    },
    lower: ([items], { type }) =>
      isFlat(type) ? sql`${sign > 0 ? sql`list_max` : sql`list_min`}(${items})` : undefined,
  });
}

export const arrayMin = extremeElement(-1, {
  name: "array_min",
  doc: "The least element that is not NULL.",
  example: ["array_min(array(2, NULL, 1))", "1"],
});

export const arrayMax = extremeElement(1, {
  name: "array_max",
  doc: "The greatest element that is not NULL.",
  example: ["array_max(array(2, NULL, 1))", "2"],
});
