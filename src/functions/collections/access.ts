import { unsupported } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import { implicitCastTarget, tightestCommonType } from "../../types/coercion.js";
import { arrayType, type Field, INTEGER, isIntegral, LONG } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import { COMPARES_VALUES } from "../collation/uses.js";
import { type CallBinder, literalArgument, type ScalarFunction, type ScalarLowering, scalar } from "../definition.js";
import { type Sql, sql } from "../sql.js";
import { unless } from "../text/conditional-lowering.js";
import { checkPosition, outOfBounds } from "./failures.js";
import { keyFinder } from "./map-builder.js";
import { withKey } from "./members.js";
import { arrayOf, asPosition, isFlat, mapOf, requireArray, requireOrderable, structOf } from "./operands.js";

type Args = readonly Expression[];

const ordinalOf = (args: Args) => Number(literalArgument({ args }, 1));
const pickedField = (args: Args): Field => structOf(args[0]).fields[ordinalOf(args)];
const pickedElementField = (args: Args): Field => structOf({ type: arrayOf(args[0]).element }).fields[ordinalOf(args)];

export const structField = scalar({
  name: "get_struct_field",
  doc: "The field of a struct at a position.",
  visibility: "private",
  params: { struct: "struct", ordinal: INTEGER },
  returns: (args) => pickedField(args).type,
  nullable: (args) => args[0].nullable || pickedField(args).nullable,
  canFail: false,
  evaluate: (row: Row, ordinal: number) => row[ordinal],
  lower: ([row], call) => sql`struct_extract(${row}, 'f${ordinalOf(call.args)}')`,
});

export const arrayStructFields = scalar({
  name: "get_array_struct_fields",
  doc: "The field at a position of each struct in an array.",
  visibility: "private",
  params: { array: "array", ordinal: INTEGER },
  returns(args) {
    const { type, nullable } = pickedElementField(args);
    return arrayType(type, nullable || arrayOf(args[0]).containsNull);
  },
  evaluate: (rows: readonly (Row | null)[], ordinal: number) => rows.map((row) => (row === null ? null : row[ordinal])),
  lower: ([rows], call) => sql`list_transform(${rows}, lambda e: e.f${ordinalOf(call.args)})`,
});

/** Spark looks into `array(…)` for a constant index. `position` turns the index into one that counts from zero. */
function elementIsNullable(
  [items, index]: Args,
  binder: CallBinder,
  raises: boolean,
  position: (index: number, length: number) => number | undefined,
): boolean {
  if (index.nullable || !binder.isConstant(index)) return !raises || items.nullable || arrayOf(items).containsNull;
  const picksField = items.kind === "call" && items.name === "get_array_struct_fields";
  const source = picksField ? items.args[0] : items;
  if (source.kind !== "call" || source.name !== "array") return true;
  const at = position(Number(binder.constant(index)) | 0, source.args.length);
  const nullable = at !== undefined && (source.args[at]?.nullable ?? !raises);
  return nullable || (picksField && pickedElementField(items.args).nullable);
}

export const presentIndex = scalar({
  name: "present_index",
  doc: "An index that must not be NULL.",
  visibility: "private",
  params: { index: "any" },
  returns: ([index]) => index.type,
  nullable: false,
  display: ([index]) => index,
  takes: "nullable",
  evaluate(index: Value) {
    if (index === null) throw nullIndex();
    return index;
  },
  lower: ([index], _, native) => sql`coalesce(${index}, ${native.raise(nullIndex())})`,
});

const nullIndex = () =>
  unsupported("a NULL index into an array with no NULLs in ANSI mode, for which Spark makes up a value");

/** Where Spark takes the element for never NULL, it overlooks that the index may be. */
function checkedIndex([items, index]: Args, binder: CallBinder, raises: boolean): Args {
  const isOverlooked = raises && index.nullable && !items.nullable && !arrayOf(items).containsNull;
  return [
    items,
    isOverlooked && !binder.isConstant(index, "replaced", "late") ? binder.call("present_index", index) : index,
  ];
}

export const arrayItem = scalar({
  name: "get_array_item",
  doc: "The element of an array at an index that counts from 0.",
  visibility: "private",
  params: { array: "array", index: "any" },
  coerce([items, index], binder) {
    if (index.type.kind === "null") return [items, binder.cast(index, INTEGER)];
    if (!isIntegral(index.type)) throw binder.unexpectedType(1, '"INTEGRAL"');
    return checkedIndex([items, index], binder, binder.settings.ansi);
  },
  returns: ([items]) => arrayOf(items).element,
  nullable: (args, binder) => elementIsNullable(args, binder, binder.settings.ansi, (index) => index),
  display: ([items, index]) => `${items}[${index}]`,
  compile: (call) => (items: Row, given: number | bigint) => {
    const index = typeof given === "bigint" ? Number(BigInt.asIntN(32, given)) : given;
    if (call.settings.ansi && (index < 0 || index >= items.length)) {
      throw outOfBounds("INVALID_ARRAY_INDEX", index, items);
    }
    return items[index] ?? null;
  },
  lower([items, index], call, native) {
    if (!call.settings.ansi && call.args[1].type.kind !== "long") return itemOrNull(items, index, native);
    return unless([sql`${index} < 0`, sql`${index} >= len(${items})`], item(items, index, native), native);
  },
});

const item = (items: Sql, index: Sql, native: ScalarLowering) =>
  sql`list_extract(${items}, CAST(${index} AS ${native.type(LONG)}) + 1)`;
const itemOrNull = (items: Sql, index: Sql, native: ScalarLowering) =>
  item(items, sql`CASE WHEN ${index} < 0 THEN -1 ELSE ${index} END`, native);

export const get = scalar({
  name: "get",
  doc: "The element of an array at an index that counts from 0, or NULL if there is none.",
  example: ["get(array(1, 2, 3), 1)", "2"],
  params: { array: "any", index: INTEGER },
  returns: (args, binder) => requireArray(args, 0, binder).element,
  nullable: (args, binder) => elementIsNullable(args, binder, false, (index) => index),
  evaluate: (items: Row, index: number) => items[index] ?? null,
  lower: ([items, index], _, native) => itemOrNull(items, index, native),
});

function lookUp(call: Call) {
  const find = keyFinder(mapOf(call.args[0]).key);
  return ({ keys, values }: MapValue, key: Value) => values[find(keys, key)] ?? null;
}

function lowerLookUp([entries, key]: readonly Sql[], call: Call): Sql | undefined {
  if (!isFlat(call.args[1].type)) return undefined;
  const position = sql`list_position(list_transform(${entries}, lambda e: e.f0), ${key})`;
  return sql`struct_extract(list_extract(${entries}, ${position}), 'f1')`;
}

export const mapValue = scalar({
  name: "get_map_value",
  doc: "The value of a key in a map.",
  visibility: "private",
  params: { map: "map", key: "any" },
  coerce([entries, key], binder) {
    const keyType = mapOf(entries).key;
    const target = implicitCastTarget(key.type, keyType, binder.settings.ansi);
    if (!target) throw binder.unexpectedType(1, quoteType(keyType));
    requireOrderable(keyType, binder);
    return [entries, binder.cast(key, target)];
  },
  collation: COMPARES_VALUES,
  returns: ([entries]) => mapOf(entries).value,
  nullable: true,
  display: ([entries, key]) => `${entries}[${key}]`,
  compile: lookUp,
  lower: lowerLookUp,
});

function positionFromEitherEnd(index: number, length: number): number | undefined {
  if (index === 0) return undefined;
  return index > 0 ? index - 1 : length + index;
}

function elementLookUp(
  raises: (settings: Settings) => boolean,
  description: Pick<ScalarFunction, "name" | "doc" | "example" | "folds">,
): ScalarFunction {
  return scalar({
    ...description,
    params: { collection: "any", key: "any" },
    collation: COMPARES_VALUES,
    coerce(args, binder) {
      const { kind } = args[0].type;
      if (kind === "array")
        return checkedIndex([args[0], asPosition(args, 1, binder)], binder, raises(binder.settings));
      if (kind === "map") return withKey(args, tightestCommonType, binder);
      throw binder.unexpectedType(0, '("ARRAY" or "MAP")');
    },
    returns: ([collection]) => (collection.type.kind === "map" ? collection.type.value : arrayOf(collection).element),
    nullable: (args, binder) =>
      args[0].type.kind === "map" || elementIsNullable(args, binder, raises(binder.settings), positionFromEitherEnd),
    compile(call) {
      if (call.args[0].type.kind === "map") return lookUp(call);
      return (items: Row, index: number) => {
        checkPosition(index);
        if (Math.abs(index) <= items.length) return items[index > 0 ? index - 1 : items.length + index];
        if (raises(call.settings)) throw outOfBounds("INVALID_ARRAY_INDEX_IN_ELEMENT_AT", index, items);
        return null;
      };
    },
    lower(args, call, native) {
      if (call.args[0].type.kind === "map") return lowerLookUp(args, call);
      const [items, index] = args;
      const outside = raises(call.settings) ? [sql`abs(CAST(${index} AS BIGINT)) > len(${items})`] : [];
      return unless([sql`${index} IN (0, -2147483648)`, ...outside], sql`list_extract(${items}, ${index})`, native);
    },
  });
}

export const elementAt = elementLookUp((settings) => settings.ansi, {
  name: "element_at",
  doc: "The value of a key in a map, or an array's element at a position from 1. Negative positions count from the end.",
  example: ["element_at(array(1, 2, 3), -1)", "3"],
});

export const tryElementAt = elementLookUp(() => false, {
  name: "try_element_at",
  doc: "Like `element_at`, but NULL for a position outside the array.",
  example: ["try_element_at(array(1, 2, 3), 4)", "NULL"],
  folds: "replaced",
});
