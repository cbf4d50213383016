import type { Call, Expression } from "../../plan/expression.js";
import { tightestCommonType } from "../../types/coercion.js";
import { arrayType, BOOLEAN, type DataType } from "../../types/data-type.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import { FINDS_VALUES } from "../collation/uses.js";
import { type CallBinder, scalar } from "../definition.js";
import { uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { distinctValues } from "./members.js";
import { arrayOf, requireOrderable, typeOfFirst } from "./operands.js";
import { lowerSet, sifted } from "./set-lowering.js";

type Args = readonly Expression[];

function sharedElement([{ type: left }, { type: right }]: Args, binder: CallBinder): DataType {
  const element =
    left.kind === "array" && right.kind === "array" && tightestCommonType(left.element, right.element, false);
  if (element) return element;
  const [functionName, leftType, rightType] = [quoteName(binder.calledAs), quoteType(left), quoteType(right)];
  const detail = `${functionName} needs two arrays with like elements, and has ${leftType} and ${rightType}.`;
  throw binder.mismatch("BINARY_ARRAY_DIFF_TYPES", detail, { functionName, arrayType: '"ARRAY"', leftType, rightType });
}

const TWO_ARRAYS = {
  params: { left: "any", right: "any" },
  collation: FINDS_VALUES,
  coerce(args: Args, binder: CallBinder) {
    const element = sharedElement(args, binder);
    requireOrderable(element, binder);
    return args.map((arg) => binder.cast(arg, { ...arrayOf(arg), element }));
  },
} as const;

const holdsNull = (array: Expression) => arrayOf(array).containsNull;
const elementOf = (call: Call) => arrayOf(call.args[0]).element;

/** The elements of the left array that the right one has too, or those that it lacks. */
function sieve(call: Call, shared: boolean): (left: Row, right: Row) => Row {
  const identify = hashKey(elementOf(call));
  const distinct = distinctValues(elementOf(call));
  return (left, right) => {
    const others = new Set<HashKey>(right.map(identify));
    return distinct(left.filter((item) => others.has(identify(item)) === shared));
  };
}

export const arrayDistinct = scalar({
  name: "array_distinct",
  doc: "The array with only the first of equal elements.",
  example: ["array_distinct(array(1, 2, 1, NULL))", "[1, 2, NULL]"],
  params: { array: uncast("array") },
  returns([items], binder) {
    requireOrderable(arrayOf(items).element, binder);
    return items.type;
  },
  compile: (call) => distinctValues(elementOf(call)),
  lower: lowerSet((items) => items),
});

export const arrayUnion = scalar({
  name: "array_union",
  doc: "The distinct elements that are in either array.",
  example: ["array_union(array(1, 2), array(2, 3))", "[1, 2, 3]"],
  ...TWO_ARRAYS,
  returns: (args, binder) => arrayType(sharedElement(args, binder), args.some(holdsNull)),
  compile(call) {
    const distinct = distinctValues(elementOf(call));
    return (left: Row, right: Row) => distinct([...left, ...right]);
  },
  lower: lowerSet((left, right) => sql`list_concat(${left}, ${right})`),
});

export const arrayIntersect = scalar({
  name: "array_intersect",
  doc: "The distinct elements that are in both arrays.",
  example: ["array_intersect(array(1, 2), array(2, 3))", "[2]"],
  ...TWO_ARRAYS,
  returns: (args, binder) => arrayType(sharedElement(args, binder), args.every(holdsNull)),
  compile: (call) => sieve(call, true),
  lower: lowerSet((left, right) => sifted(left, right, true)),
});

export const arrayExcept = scalar({
  name: "array_except",
  doc: "The distinct elements of the left array that are not in the right.",
  example: ["array_except(array(1, 2), array(2, 3))", "[1]"],
  ...TWO_ARRAYS,
  returns: typeOfFirst,
  compile: (call) => sieve(call, false),
  lower: lowerSet((left, right) => sifted(left, right, false)),
});

export const arraysOverlap = scalar({
  name: "arrays_overlap",
  doc: "Whether the arrays share an element. NULL if they do not, neither is empty, and one holds a NULL.",
  example: ["arrays_overlap(array(1, 2), array(2, 3))", "true"],
  ...TWO_ARRAYS,
  returns: BOOLEAN,
  nullable: (args) => args.some((arg) => arg.nullable || holdsNull(arg)),
  compile(call) {
    const intersect = sieve(call, true);
    return (left: Row, right: Row) => {
      if (intersect(left, right).some((item) => item !== null)) return true;
      return left.length > 0 && right.length > 0 && (left.includes(null) || right.includes(null)) ? null : false;
    };
  },
});
