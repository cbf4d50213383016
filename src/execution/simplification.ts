import { isConstant } from "../evaluator/folding.js";
import type { QueryClock } from "../functions/definition.js";
import { mayFail } from "../functions/operators/fallibility.js";
import { scalarOf } from "../functions/registry.js";
import type { Call, Expression } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { expressionsOf, mapChildren, someExpression } from "../plan/traversal.js";
import { localSteps } from "./local-steps.js";
import { mayBePruned, pruned } from "./pruning.js";

// Spark interprets row-wise steps over local rows as they are written. All others pass through its optimiser, and most
// become generated code.

/** Makes those changes of Spark's optimiser that show in a query's answer. */
export function simplify(relation: Relation, clock: QueryClock): Relation {
  const steps = [...allSteps(relation.plan, { subqueries: true })];
  const affected = steps.filter((step) => expressionsOf(step).some((part) => someExpression(part, mayChange)));
  if (affected.length === 0) return relation;
  const local = localSteps(affected);
  return rewriteExpressions(relation, (expression, step) =>
    local.has(step) ? interpreted(expression) : partlyInterpreted(pruned(expression, clock)),
  );
}

function mayChange(part: Expression): boolean {
  return part.kind === "call" && (mayBePruned(part) || interpretedForm(part) !== undefined);
}

function interpreted(expression: Expression): Expression {
  const call = mapChildren(expression, interpreted);
  return interpretedForm(call) ?? call;
}

function interpretedForm(expression: Expression): Call | undefined {
  const definition = scalarOf(expression);
  if (!definition || expression.kind !== "call") return undefined;
  const showsOrder = definition.order && expression.args.length > 1 && expression.args.some(mayFail);
  return definition.interpreted?.(expression) ?? (showsOrder ? { ...expression, interpreted: true } : undefined);
}

function partlyInterpreted(expression: Expression): Expression {
  // Spark generates no code for a higher-order function, nor for anything in it.
  const takesLambda = expression.kind === "call" && expression.args.some(({ kind }) => kind === "lambda");
  const isInterpreted = takesLambda || (interpretedForm(expression) && isConstant(expression));
  return isInterpreted ? interpreted(expression) : mapChildren(expression, partlyInterpreted);
}
