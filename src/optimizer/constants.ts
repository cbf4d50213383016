import { fold, isConstant } from "../evaluator/folding.js";
import { isUnbounded } from "../evaluator/runaways.js";
import type { QueryClock } from "../functions/definition.js";
import { scalarOf } from "../functions/registry.js";
import type { Call, Expression, Literal } from "../plan/expression.js";
import { children, someExpression } from "../plan/traversal.js";
import type { Value } from "../types/value.js";

/** Whether Spark's optimizer computes the whole expression. */
export function isFoldable(expression: Expression): boolean {
  const isLeftToRun = (part: Expression) => part.kind === "lambda" || scalarOf(part)?.folds === "never";
  return isConstant(expression) && !someExpression(expression, isLeftToRun);
}

/** The expression's value as a literal if it is one constant, and otherwise the expression. */
export function computedAhead(expression: Expression, clock: QueryClock): Expression {
  return constantsOf(expression)[0] === expression ? fold(expression, clock) : expression;
}

/** The greatest calls within an expression that Spark computes ahead, leaving out those that may take too long. */
export function constantsOf(expression: Expression): Expression[] {
  const found: Expression[] = [];
  let unbounded = 0;
  const collect = (part: Expression, isSure: boolean): boolean => {
    if (part.kind === "literal") return true;
    if (part.kind === "column" || part.kind === "lambda") return false;
    const [first, unboundedBefore] = [found.length, unbounded];
    const isBranching = scalarOf(part)?.conditional !== undefined;
    const operands = children(part).map((child) => collect(child, isSure && !isBranching));
    if (part.kind !== "call" || !part.deterministic || operands.includes(false)) return false;
    const definition = scalarOf(part);
    if (!definition || definition.generator || definition.folds === "never") return false;
    if (isUnbounded(part)) unbounded++;
    found.length = first;
    if (isSure && unbounded === unboundedBefore) found.push(part);
    return true;
  };
  collect(expression, true);
  return found;
}

/** A literal in the place of a call. */
export function resultOf({ type, nullable, display }: Call, value: Value): Literal {
  return { kind: "literal", value, type, nullable, display };
}
