import { QueryError } from "../errors/query-error.js";
import type { QueryClock } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import type { Call, Expression, Literal } from "../plan/expression.js";
import { mapChildren } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { TooMuchWork, withinBudget } from "../types/work.js";
import { implementationOf } from "./implementation.js";
import { compileKernel, runKernel } from "./kernel.js";
import { spendOnArguments } from "./runaways.js";

/** Whether the expression has one value for all rows. `parameters` are those of the lambdas around it. */
export function isConstant(expression: Expression, parameters: readonly number[] = []): boolean {
  switch (expression.kind) {
    case "literal":
      return true;
    case "column":
      return parameters.includes(expression.id);
    case "lambda":
      return isConstant(expression.body, [...parameters, ...expression.parameters.map(({ id }) => id)]);
    case "call":
      return (
        expression.deterministic && isScalar(expression) && expression.args.every((arg) => isConstant(arg, parameters))
      );
    default:
      return false;
  }
}

function isScalar(call: Call): boolean {
  return definitionOf(call.name).kind === "scalar";
}

/** The value of an expression that uses no column. */
export function evaluateConstant(expression: Expression, clock: QueryClock): Value {
  const folded = fold(expression, clock);
  return folded.kind === "literal" ? folded.value : runKernel(compileKernel(folded, clock), [], 1)[0];
}

/** Replaces calls on literals by their values. One that fails stays, since no row may ever reach it, as does a slow one. */
export function fold(expression: Expression, clock: QueryClock): Expression {
  if (expression.kind === "literal" || expression.kind === "column") return expression;
  const call = mapChildren(expression, (child) => fold(child, clock));
  if (call.kind !== "call" || !call.deterministic) return call;
  const { type, nullable, display } = call;
  const folded = (value: Value): Literal => ({ kind: "literal", value, type, nullable, display });
  const literals = call.args;
  if (!literals.every((arg) => arg.kind === "literal")) return call;
  try {
    return folded(withinBudget(() => callOnLiterals(call, literals, clock)));
  } catch (error) {
    if (error instanceof QueryError || error instanceof TooMuchWork) return call;
    throw error;
  }
}

function callOnLiterals(call: Call, args: readonly Literal[], clock: QueryClock): Value {
  const takes = definitionOf(call.name, "scalar").takes ?? "present";
  const values = args.map((arg) => arg.value);
  if (takes === "present" && values.includes(null)) return null;
  spendOnArguments(...values);
  return implementationOf(call, clock)(...(takes === "lazy" ? values.map((value) => () => value) : values));
}
