import { located, type Origin } from "../errors/origins.js";
import { QueryError } from "../errors/query-error.js";
import type { AggregateCall, Call, Expression } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { children, expressionsOf } from "../plan/traversal.js";
import { isFloating, isIntegral } from "../types/data-type.js";
import { quoteType } from "../types/type-names.js";

type Suspect = (call: Call | AggregateCall, error: QueryError) => boolean;

const isCast = ({ name }: Call | AggregateCall) => name.endsWith("cast") && name !== "try_cast";
const named =
  (...names: readonly string[]): Suspect =>
  ({ name }) =>
    names.includes(name);
const dividing =
  (...names: readonly string[]): Suspect =>
  ({ name, args }) =>
    names.includes(name) && mayBeZero(args[1]);
const ARITHMETIC = ["+", "-", "*", "/", "div", "negative", "abs", "sum", "avg", "round", "bround"];

/** For each error that Spark locates at run time, the calls that can raise it. */
const SUSPECTS: Readonly<Record<string, Suspect | undefined>> = {
  DIVIDE_BY_ZERO: dividing("/", "div"),
  INTERVAL_DIVIDED_BY_ZERO: dividing("/"),
  REMAINDER_BY_ZERO: dividing("%", "pmod"),
  ARITHMETIC_OVERFLOW: ({ name, type }) => ARITHMETIC.includes(name) && !isFloating(type),
  "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION": (call) =>
    call.type.kind === "decimal" &&
    (isCast(call) ? !isIntegral(call.args[0].type) || !!call.origin : ARITHMETIC.includes(call.name)),
  CAST_INVALID_INPUT: (call, { parameters }) =>
    isCast(call) &&
    quoteType(call.args[0].type) === parameters.sourceType &&
    quoteType(call.type) === parameters.targetType,
  INVALID_ARRAY_INDEX: named("get_array_item", "elt"),
  INVALID_ARRAY_INDEX_IN_ELEMENT_AT: named("element_at"),
  INVALID_INDEX_OF_ZERO: named("element_at", "try_element_at"),
};

function mayBeZero(divisor: Expression): boolean {
  if (divisor.kind === "call" && isCast(divisor)) return mayBeZero(divisor.args[0]);
  return divisor.kind !== "literal" || Number(divisor.value) === 0;
}

/**
 * Says where a query failed while it ran, if only one place in it can raise that error. Working it out afterwards
 * costs a row nothing, and is the same on both executors.
 */
export function locatedIn(error: unknown, { plan }: Relation): unknown {
  const isSuspect = error instanceof QueryError && SUSPECTS[error.condition];
  if (!isSuspect) return error;
  const places = new Map<string, Origin>();
  const seen = new Set<Expression>();
  // A call that analysis added, such as a cast, has the origin of the one around it.
  const visit = (expression: Expression, enclosing: Origin) => {
    if (seen.has(expression)) return;
    seen.add(expression);
    const call = expression.kind === "window" ? expression.function : expression;
    const isCall = call.kind === "call" || call.kind === "aggregate";
    const origin = (isCall && call.origin) || enclosing;
    if (isCall && isSuspect(call, error)) places.set(keyOf(origin), origin);
    for (const child of children(expression)) visit(child, origin);
  };
  for (const step of allOperators(plan, { subqueries: true })) for (const part of expressionsOf(step)) visit(part, {});
  return places.size === 1 ? located(error, [...places.values()][0]) : error;
}

function keyOf({ span, callSite }: Origin): string {
  return [span?.start, span?.end, callSite?.fragment, callSite?.location].join();
}
