import type { Expression } from "../../plan/expression.js";
import { tightestCommonType } from "../../types/coercion.js";
import { arrayType, asNullable, INTEGER } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import { stoppingAtFirst } from "../argument-order.js";
import { FINDS_VALUES, UNIFIES } from "../collation/uses.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { sql } from "../sql.js";
import { checkGeneratedLength, zeroIndex } from "./failures.js";
import { withElement } from "./members.js";
import { arrayOf, asPosition, requireArray, requireOrderable, typeOfFirst } from "./operands.js";

function typeWithAdded(items: Expression, value: Expression) {
  const { element } = arrayOf(items);
  return asNullable(arrayType(tightestCommonType(element, value.type, false) ?? element));
}

function addition(
  add: (items: Row, value: Value) => Row,
  description: Pick<ScalarFunction, "name" | "doc" | "example" | "collation">,
): ScalarFunction {
  return scalar({
    ...description,
    params: { array: "any", value: "any" },
    coerce(args, binder) {
      requireArray(args, 0, binder);
      return withElement(args, tightestCommonType, binder);
    },
    returns: ([items, value]) => typeWithAdded(items, value),
    nullable: ([items]) => items.nullable,
    takes: "nullable",
    order: stoppingAtFirst,
    folds: "replaced",
    evaluate: (items: Row | null, value: Value) => items && add(items, value),
  });
}

export const arrayAppend = addition((items, value) => [...items, value], {
  name: "array_append",
  doc: "The array with the value added at its end.",
  example: ["array_append(array(1, 2), 3)", "[1, 2, 3]"],
  collation: UNIFIES,
});

export const arrayPrepend = addition((items, value) => [value, ...items], {
  name: "array_prepend",
  doc: "The array with the value added at its start.",
  example: ["array_prepend(array(1, 2), 0)", "[0, 1, 2]"],
});

/** Puts the value at an index from 0, which may lie beyond either end; NULLs fill the gap. */
function insert(items: Row, index: number, value: Value): Row {
  const gap = Math.max(-index, index - items.length, 0);
  checkGeneratedLength(items.length + gap + 1, "array_insert");
  const nulls = new Array<Value>(gap).fill(null);
  if (index < 0) return [value, ...nulls, ...items];
  return [...items.slice(0, index), ...nulls, value, ...items.slice(index)];
}

export const arrayInsert = scalar({
  name: "array_insert",
  doc: "The array with the value put in at a position from 1, or from the end if negative. NULLs fill any gap.",
  example: ["array_insert(array(1, 2), 4, 9)", "[1, 2, NULL, 9]"],
  params: { array: "any", position: "any", value: "any" },
  coerce(args, binder) {
    // What is no array fails first, and a value that does not fit one last.
    const position = args[0].type.kind === "array" ? asPosition(args, 1, binder) : args[1];
    // Spark widens a small position only together with the other arguments.
    const fits = args[0].type.kind !== "array" || tightestCommonType(args[0].type.element, args[2].type, false);
    if (!fits && args[1].type.kind !== "integer") throw binder.unexpectedType(1, quoteType(INTEGER));
    const [items, value] = withElement([args[0], args[2]], tightestCommonType, binder);
    return [items, position, value];
  },
  returns: ([items, , value]) => typeWithAdded(items, value),
  nullable: ([items, position]) => items.nullable || position.nullable,
  unbounded: true,
  takes: "nullable",
  order: () => ({ stopsAt: [0, 1] }),
  compile(call) {
    const pastEnd = isEnabled(call.settings, "spark.sql.legacy.negativeIndexInArrayInsert") ? 0 : 1;
    return (items: Row | null, position: number | null, value: Value) => {
      if (items === null || position === null) return null;
      if (position === 0) throw zeroIndex();
      return insert(items, position > 0 ? position - 1 : items.length + position + pastEnd, value);
    };
  },
});

export const arrayRemove = scalar({
  name: "array_remove",
  doc: "The array without the elements that equal the value.",
  example: ["array_remove(array(1, 2, NULL, 2), 2)", "[1, NULL]"],
  params: { array: "any", value: "any" },
  coerce(args, binder) {
    const [items, value] = withElement(args, tightestCommonType, binder);
    requireOrderable(value.type, binder);
    return [items, value];
  },
  collation: FINDS_VALUES,
  returns: typeOfFirst,
  compile(call) {
    const compare = comparator(call.args[1].type);
    return (items: Row, value: Value) => items.filter((item) => compare(item, value) !== 0);
  },
});

export const arrayCompact = scalar({
  name: "array_compact",
  doc: "The array without its NULLs.",
  example: ["array_compact(array(1, NULL, 2))", "[1, 2]"],
  params: { array: "array" },
  returns: ([items]) => arrayType(arrayOf(items).element, false),
  folds: "replaced",
  evaluate: (items: Row) => items.filter((item) => item !== null),
  lower: ([items]) => sql`list_filter(${items}, lambda e: e IS NOT NULL)`,
});
