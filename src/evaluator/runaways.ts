// Calls that can take very long, and what they count against the budget of types/work.ts.
import { limitExceeded } from "../errors/query-error.js";
import { definitionOf } from "../functions/registry.js";
import type { Expression } from "../plan/expression.js";
import { someExpression } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { sizeOf, variesInSize } from "../types/value-size.js";
import { hasBudget, spend, TooMuchWork, USUAL_BUDGET, withinBudget } from "../types/work.js";

const LARGE_LITERAL = 16_384;
/** Past this size a value exhausts a budget by itself. */
const HUGE = 2 ** 21;
const ANALYSIS_BUDGET = 2.5 * USUAL_BUDGET;

/** Whether this very call can be busy for ever though its rows are small. */
export function isUnbounded(expression: Expression): boolean {
  if (expression.kind !== "call") return false;
  const definition = definitionOf(expression.name);
  const isLarge = (arg: Expression) => arg.kind === "literal" && sizeOf(arg.value, LARGE_LITERAL) > LARGE_LITERAL;
  return (
    (definition.kind === "scalar" && definition.unbounded === true) ||
    expression.args.some((arg) => arg.kind === "lambda" || isLarge(arg))
  );
}

export function mayRunAway(expression: Expression): boolean {
  return someExpression(expression, isUnbounded);
}

export function takesSizedValues(expression: Expression): boolean {
  return expression.kind === "call" && expression.args.some(({ type }) => variesInSize(type));
}

/**
 * Counts what any function may do with these arguments: read them, search one for another, or work out a huge number.
 * A function that can do more, such as a regular expression, counts that itself.
 */
export function spendOnArguments(...args: readonly Value[]): void {
  if (!hasBudget()) return;
  let [total, largest, second] = [0, 0, 0];
  for (const arg of args) {
    const size = sizeOf(arg, HUGE);
    total += size;
    second = Math.max(second, Math.min(size, largest));
    largest = Math.max(largest, size);
  }
  spend(total / 4 + (largest * second) / 1024 + (largest * largest) / 2 ** 18);
}

/** For a constant that analysis needs, which has no other thread to move to. */
export function withinAnalysisLimit<T>(what: string, work: () => T): T {
  try {
    return withinBudget(work, ANALYSIS_BUDGET);
  } catch (error) {
    throw error instanceof TooMuchWork ? limitExceeded(`The number of steps for ${what}`, ANALYSIS_BUDGET) : error;
  }
}
