import { analysisError, sparkException, unclassifiedError } from "../../errors/query-error.js";
import type { Call } from "../../plan/expression.js";
import { BOOLEAN, containsType, INTEGER, isFloating, LONG } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import { COMPARES_VALUES } from "../collation/uses.js";
import { literalArgument, type ScalarLowering, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { literal } from "../literal.js";
import { MersenneRandom } from "../math/mersenne-random.js";
import { seedAt } from "../math/seeds.js";
import { nativeWhen } from "../native-when.js";
import { lambda, optional, uncast, withDefault } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { anyCollectionNullable, elementParameter } from "./lambdas.js";
import { arrayOf, isFlat, notConstant, requireArray, requireOrderable, typeOfFirst } from "./operands.js";

/** DuckDB's sort keys lose the sign of a zero, and put a struct's NULL fields last. The evaluator gets arrays with those. */
function lowerSort(items: Sql, call: Call, ascending: boolean, nullsFirst: boolean, native: ScalarLowering) {
  const { element } = arrayOf(call);
  const isStruct = element.kind === "struct";
  const parts = isStruct
    ? element.fields.map(({ type }, i) => ({ type, value: sql`item.f${i}` }))
    : [{ type: element, value: sql`item` }];
  if (parts.length === 0 || !parts.every(({ type }) => isFlat(type))) return undefined;
  const sorted = sql`list_sort(${items}, '${ascending ? sql`ASC` : sql`DESC`}', 'NULLS ${nullsFirst ? sql`FIRST` : sql`LAST`}')`;
  const oddities = parts.flatMap(({ type, value }) => [
    ...(isStruct ? [sql`${value} IS NULL`] : []),
    ...(isFloating(type) ? [sql`(${value} = 0 AND signbit(${value}))`] : []),
  ]);
  if (oddities.length === 0) return sorted;
  return nativeWhen(sql`len(list_filter(${items}, lambda item: ${sql.join(oddities, sql` OR `)})) = 0`, sorted, native);
}

export const sortArray = scalar({
  name: "sort_array",
  doc: "The array sorted, with NULLs first in ascending order and last in descending.",
  example: ["sort_array(array(2, NULL, 1), false)", "[2, 1, NULL]"],
  params: { array: uncast("array"), ascendingOrder: withDefault("any", true, BOOLEAN) },
  coerce(args, binder) {
    requireOrderable(args[0].type, binder);
    if (!binder.isConstant(args[1])) throw notConstant("ascendingOrder", args[1], binder);
    return [args[0], exactArgument(args, 1, BOOLEAN, binder)];
  },
  collation: COMPARES_VALUES,
  returns: typeOfFirst,
  // The two zeros are equal, and so keep their order.
  ignoresOrder: ({ type }) => !containsType(type, isFloating),
  compile(call) {
    const compare = comparator(arrayOf(call).element);
    return (items: Row, ascending: boolean) => items.toSorted(ascending ? compare : (a, b) => compare(b, a));
  },
  lower([items], call, native) {
    const ascending = literalArgument(call, 1);
    return typeof ascending === "boolean" ? lowerSort(items, call, ascending, ascending, native) : undefined;
  },
});

/** How Spark shows the comparator that it supplies when there is none. */
function defaultComparatorText(): string {
  const x = "namedlambdavariable()";
  const isNull = `(${x} IS NULL)`;
  const cases = [
    [`(${isNull} AND ${isNull})`, 0],
    [isNull, 1],
    [isNull, -1],
    [`(${x} < ${x})`, -1],
    [`(${x} > ${x})`, 1],
  ];
  return `lambdafunction(${cases.reduceRight((rest, [test, order]) => `(IF(${test}, ${order}, ${rest}))`, "0")}, ${x}, ${x})`;
}

function comparatorGaveNull(a: Value, b: Value) {
  if (a === null || b === null)
    return unclassifiedError("SparkException", "The comparator gave NULL for a NULL element.");
  const [firstValue, secondValue] = [String(a), String(b)];
  const detail = `The comparator gave NULL for ${firstValue} and ${secondValue}. It must give an integer.`;
  return sparkException("COMPARATOR_RETURNS_NULL", detail, { firstValue, secondValue });
}

export const arraySort = scalar({
  name: "array_sort",
  doc: "The array sorted with NULLs last, or by a lambda that gives a negative, zero or positive integer for a pair.",
  example: ["array_sort(array(2, NULL, 1))", "[1, 2, NULL]"],
  params: {
    array: "any",
    comparator: optional(lambda((args, _, binder) => [elementParameter(args, binder), elementParameter(args, binder)])),
  },
  returns(args, binder) {
    const type = requireArray(args, 0, binder);
    const order = args.at(1)?.type;
    if (!order) requireOrderable(type.element, binder, "<");
    if (!order || order.kind === "integer") return type;
    const parameters = {
      functionName: "`lambdafunction`",
      expectedType: quoteType(INTEGER),
      actualType: quoteType(order),
    };
    throw binder.mismatch(
      "UNEXPECTED_RETURN_TYPE",
      `The comparator must give an INT, not ${quoteType(order)}.`,
      parameters,
    );
  },
  nullable: anyCollectionNullable,
  display: ([items, order = defaultComparatorText()]) => `array_sort(${items}, ${order})`,
  folds: "never",
  compile(call) {
    const { element } = arrayOf(call);
    if (element.kind === "null") return (items: Row) => items;
    if (call.args.length === 1) {
      const compare = comparator(element);
      return (items: Row) => items.toSorted((a, b) => (a === null || b === null ? compare(b, a) : compare(a, b)));
    }
    const nullIsTie = isEnabled(call.settings, "spark.sql.legacy.allowNullComparisonResultInArraySort");
    return (items: Row, compare: (a: Value, b: Value) => number | null) =>
      items.toSorted((a, b) => {
        const order = compare(a, b);
        if (order === null && !nullIsTie) throw comparatorGaveNull(a, b);
        return order ?? 0;
      });
  },
  lower: ([items], call, native) => (call.args.length === 1 ? lowerSort(items, call, true, false, native) : undefined),
});

export const shuffle = scalar({
  name: "shuffle",
  doc: "The array's elements in a random order, which a seed makes repeatable.",
  example: ["shuffle(array(1, 2, 3, 4, 5, 6), 1)", "[6, 1, 5, 4, 3, 2]"],
  precheck(args) {
    const seed = args.length === 2 ? args[1] : undefined;
    if (!seed || (seed.kind === "literal" && (seed.value === null || ["integer", "long"].includes(seed.type.kind))))
      return;
    const parameters = { parameter: "`seed`", functionName: "`shuffle`", invalidValue: `"${seed.display}"` };
    throw analysisError(
      "INVALID_PARAMETER_VALUE.LONG",
      "The seed of `shuffle` must be an integer literal.",
      parameters,
    );
  },
  params: { array: uncast("array"), seed: optional("any") },
  coerce(args) {
    const seed = literalArgument({ args }, 1) ?? null;
    return seed === null ? [args[0]] : [args[0], literal(BigInt(String(seed)), LONG)];
  },
  returns: typeOfFirst,
  display: ([items]) => `shuffle(${items})`,
  deterministic: false,
  seeded: true,
  perPartition: true,
  compile(call, _, partition) {
    const random = new MersenneRandom(seedAt(1, call, partition));
    return (items: Row) => {
      const shuffled: Value[] = [];
      items.forEach((item, i) => {
        const place = random.below(i + 1);
        shuffled[i] = shuffled[place];
        shuffled[place] = item;
      });
      return shuffled;
    };
  },
});
