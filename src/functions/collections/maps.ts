import { runtimeError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { commonType, widerTypeWithoutStrings } from "../../types/coercion.js";
import { arrayType, BOOLEAN, field, mapType, STRING, structType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { COMPARES_VALUES } from "../collation/uses.js";
import { type CallBinder, scalar } from "../definition.js";
import { repeated, uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { checkMapKey, keyFinder, mapBuilder } from "./map-builder.js";
import { rejectUntypedNull, withKey } from "./members.js";
import { arrayOf, differentTypes, isFlat, mapOf, typesOf } from "./operands.js";

export const mapKeys = scalar({
  name: "map_keys",
  doc: "A map's keys.",
  example: ["map_keys(map(1, 'a', 2, 'b'))", "[1, 2]"],
  params: { map: uncast("map") },
  returns: ([entries]) => arrayType(mapOf(entries).key),
  evaluate: ({ keys }: MapValue) => keys,
  lower: ([entries]) => sql`list_transform(${entries}, lambda e: e.f0)`,
});

export const mapValues = scalar({
  name: "map_values",
  doc: "A map's values.",
  example: ["map_values(map(1, 'a', 2, 'b'))", "[a, b]"],
  params: { map: uncast("map") },
  returns: ([entries]) => arrayType(mapOf(entries).value),
  evaluate: ({ values }: MapValue) => values,
  lower: ([entries]) => sql`list_transform(${entries}, lambda e: e.f1)`,
});

export const mapEntries = scalar({
  name: "map_entries",
  doc: "A map's entries, as structs of a key and a value.",
  example: ["map_entries(map(1, 'a', 2, 'b'))", "[{1, a}, {2, b}]"],
  params: { map: uncast("map") },
  returns([entries]) {
    const { key, value, valueContainsNull } = mapOf(entries);
    return arrayType(structType([field("key", key, false), field("value", value, valueContainsNull)]), false);
  },
  evaluate: ({ keys, values }: MapValue) => keys.map((key, i) => [key, values[i]]),
  lower: ([entries]) => entries,
});

export const mapContainsKey = scalar({
  name: "map_contains_key",
  doc: "Whether the map has the key.",
  example: ["map_contains_key(map(1, 'a'), 1)", "true"],
  params: { map: "any", key: "any" },
  coerce(args, binder) {
    rejectUntypedNull(args.slice(1), binder);
    return withKey(args, widerTypeWithoutStrings, binder);
  },
  collation: COMPARES_VALUES,
  returns: BOOLEAN,
  nullable: true,
  folds: "replaced",
  compile(call) {
    const find = keyFinder(call.args[1].type);
    return ({ keys }: MapValue, key: Value) => find(keys, key) >= 0;
  },
  lower: ([entries, key], call) =>
    isFlat(call.args[1].type) ? sql`list_contains(list_transform(${entries}, lambda e: e.f0), ${key})` : undefined,
});

export const mapFromArrays = scalar({
  name: "map_from_arrays",
  doc: "A map from an array of keys and an array of values.",
  example: ["map_from_arrays(array(1, 2), array('a', 'b'))", "{1 -> a, 2 -> b}"],
  params: { keys: uncast("array"), values: uncast("array") },
  returns([keys, values], binder) {
    checkMapKey(arrayOf(keys).element, binder);
    return mapType(arrayOf(keys).element, arrayOf(values).element, arrayOf(values).containsNull);
  },
  compile(call) {
    const build = mapBuilder(call);
    return (keys: Row, values: Row) => {
      if (keys.length !== values.length) {
        throw runtimeError(
          "_LEGACY_ERROR_TEMP_2128",
          `A map cannot have ${keys.length} keys and ${values.length} values.`,
        );
      }
      // Where no key repeats, Spark keeps the keys as given, -0.0 included.
      const built = build(keys, values);
      return built.keys.length === keys.length ? { keys, values } : built;
    };
  },
});

export const mapFromEntries = scalar({
  name: "map_from_entries",
  doc: "A map from an array of structs, each a key and a value.",
  example: ["map_from_entries(array(struct(1, 'a'), struct(2, 'b')))", "{1 -> a, 2 -> b}"],
  params: { entries: "any" },
  returns([{ type }], binder) {
    if (type.kind !== "array" || type.element.kind !== "struct" || type.element.fields.length !== 2) {
      throw binder.unexpectedType(0, '"ARRAY" of pair "STRUCT"');
    }
    const [key, value] = type.element.fields;
    checkMapKey(key.type, binder);
    return mapType(key.type, value.type, value.nullable);
  },
  nullable: ([entries]) => entries.nullable || arrayOf(entries).containsNull,
  compile(call) {
    const build = mapBuilder(call);
    return (entries: readonly (Row | null)[]) => {
      if (!entries.every((entry) => entry !== null)) return null;
      return build(
        entries.map(([key]) => key),
        entries.map(([, value]) => value),
      );
    };
  },
});

function concatenatedType(maps: readonly Expression[], binder: CallBinder) {
  if (maps.length === 0) return mapType(STRING, STRING);
  if (maps.some(({ type }) => type.kind !== "map")) {
    const [functionName, dataType] = [quoteName("map_concat"), `[${typesOf(maps).map(quoteType).join(", ")}]`];
    const detail = `${functionName} takes only maps, and has ${dataType}.`;
    throw binder.mismatch("MAP_CONCAT_DIFF_TYPES", detail, { functionName, dataType });
  }
  const type = commonType(typesOf(maps), binder.settings.ansi);
  if (!type) throw differentTypes(maps, binder);
  return type;
}

export const mapConcat = scalar({
  name: "map_concat",
  doc: "A map with the entries of all the maps.",
  example: ["map_concat(map(1, 'a'), map(2, 'b'))", "{1 -> a, 2 -> b}"],
  params: { maps: repeated("any") },
  coerce(maps, binder) {
    const type = concatenatedType(maps, binder);
    return maps.map((entries) => binder.cast(entries, type));
  },
  returns: concatenatedType,
  order: eagerIfInterpreted,
  foldsNullAt: [],
  folds: "never",
  compile(call) {
    const build = mapBuilder(call);
    return (...maps: MapValue[]) =>
      build(
        maps.flatMap(({ keys }) => keys),
        maps.flatMap(({ values }) => values),
      );
  },
});
