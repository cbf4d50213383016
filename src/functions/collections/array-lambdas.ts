import { arrayType, BOOLEAN, INTEGER, sameType } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import { scalar } from "../definition.js";
import { lambda, optional } from "../parameters.js";
import { sql } from "../sql.js";
import { elementLambda, lowerFold, lowerQuantifier } from "./lambda-lowering.js";
import { anyCollectionNullable, elementParameter, maybeNull, present, requirePredicate } from "./lambdas.js";
import { requireArray, typeOfFirst } from "./operands.js";

type OfElement = (element: Value, index: number) => Value;

const ofElement = lambda((args, _, binder) => [elementParameter(args, binder)]);
const ofElementAndIndex = lambda((args, declared, binder) => [
  elementParameter(args, binder),
  ...(declared === 2 ? [present(INTEGER)] : []),
]);

export const transform = scalar({
  name: "transform",
  doc: "The array of what a lambda gives for each element. A second parameter gets the index from 0.",
  example: ["transform(array(1, 2), (x, i) -> x * 10 + i)", "[10, 21]"],
  params: { array: "any", function: ofElementAndIndex },
  returns: ([, mapping]) => arrayType(mapping.type, mapping.nullable),
  nullable: anyCollectionNullable,
  evaluate: (items: Row, mapping: OfElement) => items.map(mapping),
  lowerLambdas: (items, call, native) => sql`list_transform(${items}, ${elementLambda(call, native)})`,
});

export const filter = scalar({
  name: "filter",
  doc: "The elements for which a lambda is true. A second parameter gets the index from 0.",
  example: ["filter(array(1, 2, 3), x -> x > 1)", "[2, 3]"],
  params: { array: "any", predicate: ofElementAndIndex },
  coerce: requirePredicate,
  returns: typeOfFirst,
  nullable: anyCollectionNullable,
  evaluate: (items: Row, predicate: OfElement) => items.filter(predicate),
  lowerLambdas: (items, call, native) => sql`list_filter(${items}, ${elementLambda(call, native)})`,
});

/** Looks for an element that gives `decisive`. With none, an unknown answer for any element makes the result unknown. */
function quantify(decisive: boolean, items: Row, predicate: (element: Value) => Value): boolean | null {
  let unknown = false;
  for (const item of items) {
    const answer = predicate(item);
    if (answer === decisive) return decisive;
    unknown ||= answer === null;
  }
  return unknown ? null : !decisive;
}

const THREE_VALUED_EXISTS = "spark.sql.legacy.followThreeValuedLogicInArrayExists";

export const exists = scalar({
  name: "exists",
  doc: "Whether a lambda is true for some element.",
  example: ["exists(array(1, 2, 3), x -> x > 2)", "true"],
  params: { array: "any", predicate: ofElement },
  coerce: requirePredicate,
  returns: BOOLEAN,
  nullable: ([items, predicate], { settings }) =>
    items.nullable || (predicate.nullable && isEnabled(settings, THREE_VALUED_EXISTS, true)),
  compile(call) {
    const unknown = isEnabled(call.settings, THREE_VALUED_EXISTS, true) ? null : false;
    return (items: Row, predicate: (element: Value) => Value) => quantify(true, items, predicate) ?? unknown;
  },
  lowerLambdas: (items, call, native) =>
    isEnabled(call.settings, THREE_VALUED_EXISTS, true) ? lowerQuantifier(true, items, call, native) : undefined,
});

export const forall = scalar({
  name: "forall",
  doc: "Whether a lambda is true for every element.",
  example: ["forall(array(1, 2, 3), x -> x > 2)", "false"],
  params: { array: "any", predicate: ofElement },
  coerce: requirePredicate,
  returns: BOOLEAN,
  evaluate: (items: Row, predicate: (element: Value) => Value) => quantify(false, items, predicate),
  lowerLambdas: (items, call, native) => lowerQuantifier(false, items, call, native),
});

const IDENTITY = "lambdafunction(namedlambdavariable(), namedlambdavariable())";

const NULL_MERGE = "lambdafunction(NULL, namedlambdavariable(), namedlambdavariable())";

export const aggregateArray = scalar({
  name: "aggregate",
  aliases: ["reduce"],
  doc: "Folds the elements into a state with `merge`, beginning with `start`, then applies `finish` to it.",
  example: ["aggregate(array(1, 2, 3), 0, (total, x) -> total + x, total -> total * 10)", "60"],
  params: {
    array: "any",
    start: "any",
    merge: lambda((args, _, binder) => [maybeNull(args[1].type), elementParameter(args, binder)]),
    finish: optional(lambda((args) => [maybeNull(args[1].type)])),
  },
  returns([, start, merge, finish], binder) {
    const fits = merge.type.kind === "null" || sameType(start.type, merge.type, () => true);
    if (!fits) throw binder.unexpectedType(2, quoteType(start.type));
    return (finish ?? start).type;
  },
  nullable: (args) => args[0].nullable || (args.at(3)?.nullable ?? true),
  display([items, start, merge, finish = IDENTITY], binder, args) {
    // Spark gives an untyped body the type of the state by putting a NULL in its place.
    const isReplaced = args[2].type.kind === "null" && args[1].type.kind !== "null";
    return `${binder.calledAs}(${items}, ${start}, ${isReplaced ? NULL_MERGE : merge}, ${finish})`;
  },
  takes: "lazy",
  evaluate(
    array: () => Row | null,
    start: () => Value,
    merge: (state: Value, element: Value) => Value,
    finish = (state: Value) => state,
  ) {
    const items = array();
    return items && finish(items.reduce(merge, start()));
  },
  lowerLambdas: lowerFold,
});

export const zipWith = scalar({
  name: "zip_with",
  doc: "The array of what a lambda gives for each pair of elements. NULLs pad the shorter array.",
  example: ["zip_with(array(1, 2), array(10, 20), (x, y) -> x + y)", "[11, 22]"],
  params: {
    left: "any",
    right: "any",
    function: lambda((args, _, binder) => [0, 1].map((i) => maybeNull(requireArray(args, i, binder).element))),
  },
  returns: ([, , combine]) => arrayType(combine.type, combine.nullable),
  nullable: anyCollectionNullable,
  foldsNullAt: [],
  evaluate: (left: Row, right: Row, combine: (a: Value, b: Value) => Value) =>
    Array.from({ length: Math.max(left.length, right.length) }, (_, i) => combine(left[i] ?? null, right[i] ?? null)),
});
