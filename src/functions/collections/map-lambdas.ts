import type { Expression } from "../../plan/expression.js";
import { commonType } from "../../types/coercion.js";
import { BOOLEAN, type DataType, mapType } from "../../types/data-type.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import { quoteType } from "../../types/type-names.js";
import type { MapValue, Value } from "../../types/value.js";
import { type CallBinder, scalar } from "../definition.js";
import { lambda } from "../parameters.js";
import { anyCollectionNullable, maybeNull, present, requirePredicate } from "./lambdas.js";
import { checkMapKey, mapBuilder } from "./map-builder.js";
import { mapOf, requireMap, requireOrderable, typeOfFirst } from "./operands.js";

type OfEntry = (key: Value, value: Value) => Value;

const ofEntry = lambda((args, _, binder) => {
  const { key, value, valueContainsNull } = requireMap(args, 0, binder);
  return [present(key), { type: value, nullable: valueContainsNull }];
});

const mapEach = ({ keys, values }: MapValue, mapping: OfEntry) => keys.map((key, i) => mapping(key, values[i]));

export const mapFilter = scalar({
  name: "map_filter",
  doc: "The entries for whose key and value a lambda is true.",
  example: ["map_filter(map(1, 0, 2, 5), (k, v) -> v > k)", "{2 -> 5}"],
  params: { map: "any", predicate: ofEntry },
  coerce: requirePredicate,
  returns: typeOfFirst,
  nullable: anyCollectionNullable,
  evaluate(entries: MapValue, predicate: OfEntry) {
    const kept = mapEach(entries, predicate);
    return { keys: entries.keys.filter((_, i) => kept[i]), values: entries.values.filter((_, i) => kept[i]) };
  },
});

export const transformKeys = scalar({
  name: "transform_keys",
  doc: "The map with each key replaced by what a lambda gives for the key and its value.",
  example: ["transform_keys(map(1, 'a'), (k, v) -> k + 1)", "{2 -> a}"],
  params: { map: "any", function: ofEntry },
  returns([entries, mapping], binder) {
    checkMapKey(mapping.type, binder);
    return mapType(mapping.type, mapOf(entries).value, mapOf(entries).valueContainsNull);
  },
  nullable: anyCollectionNullable,
  compile(call) {
    const build = mapBuilder(call);
    return (entries: MapValue, mapping: OfEntry) => build(mapEach(entries, mapping), entries.values);
  },
});

export const transformValues = scalar({
  name: "transform_values",
  doc: "The map with each value replaced by what a lambda gives for its key and the value.",
  example: ["transform_values(map(1, 10), (k, v) -> k + v)", "{1 -> 11}"],
  params: { map: "any", function: ofEntry },
  returns: ([entries, mapping]) => mapType(mapOf(entries).key, mapping.type, mapping.nullable),
  nullable: anyCollectionNullable,
  evaluate: (entries: MapValue, mapping: OfEntry) => ({ keys: entries.keys, values: mapEach(entries, mapping) }),
});

function sharedKey(args: readonly Expression[], binder: CallBinder): DataType {
  const maps = [0, 1].map((i) => mapType(requireMap(args, i, binder).key, BOOLEAN));
  // Maps have a common type only if no key can become NULL on the way to it.
  const shared = commonType(maps, binder.settings.ansi);
  if (shared) return mapOf({ type: shared }).key;
  const [leftType, rightType] = maps.map(({ key }) => quoteType(key));
  const detail = `The maps need keys of one type, and have ${leftType} and ${rightType}.`;
  throw binder.mismatch("MAP_ZIP_WITH_DIFF_TYPES", detail, { functionName: "`map_zip_with`", leftType, rightType });
}

export const mapZipWith = scalar({
  name: "map_zip_with",
  doc: "A map of the keys of both maps to what a lambda gives for the key and its value in each, NULL where absent.",
  example: ["map_zip_with(map(1, 'a'), map(1, 'x'), (k, l, r) -> concat(l, r))", "{1 -> ax}"],
  params: {
    left: "any",
    right: "any",
    function: lambda((args, _, binder) => [
      present(sharedKey(args, binder)),
      ...[0, 1].map((i) => maybeNull(mapOf(args[i]).value)),
    ]),
  },
  coerce(args, binder) {
    const key = sharedKey(args, binder);
    requireOrderable(key, binder);
    return [...[0, 1].map((i) => binder.cast(args[i], { ...mapOf(args[i]), key })), args[2]];
  },
  returns: (args, binder) => mapType(sharedKey(args, binder), args[2].type, args[2].nullable),
  nullable: anyCollectionNullable,
  foldsNullAt: [],
  compile(call) {
    const identify = hashKey(mapOf(call).key);
    return (left: MapValue, right: MapValue, combine: (key: Value, left: Value, right: Value) => Value) => {
      const pairs = new Map<HashKey, { key: Value; values: (Value | undefined)[] }>();
      [left, right].forEach(({ keys, values }, side) => {
        keys.forEach((key, i) => {
          const pair = pairs.get(identify(key)) ?? { key, values: [] };
          if (pair.values[side] === undefined) pair.values[side] = values[i];
          pairs.set(identify(key), pair);
        });
      });
      const entries = [...pairs.values()];
      return {
        keys: entries.map(({ key }) => key),
        values: entries.map(({ key, values }) => combine(key, values[0] ?? null, values[1] ?? null)),
      };
    };
  },
});
