import { evaluateConstant, fold, isConstant } from "../evaluator/folding.js";
import { isUnbounded } from "../evaluator/time-slice.js";
import type { QueryClock } from "../functions/definition.js";
import { scalarOf } from "../functions/registry.js";
import { Demand } from "../plan/demand.js";
import type { Column, Expression } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { children, expressionsOf, someExpression } from "../plan/traversal.js";
import { localSteps } from "./local-steps.js";

/** Spark lets a constant under one of these fail only when a row reaches it. */
const CONDITIONALS = new Set(["when", "coalesce", "nanvl", "right"]);

/**
 * Raises the errors that Spark finds before it reads a row. Its optimiser computes the constants of every column in
 * use, and then it prepares their patterns as it generates code.
 */
export function raiseFailingConstants(root: Relation, clock: QueryClock): void {
  const steps = [...allSteps(root.plan)];
  const local = localSteps(steps);
  // Before that it removes whatever stands on local rows that turn out to be none.
  if (local.size === steps.length || steps.some((step) => mayBeKnownEmpty(step, local))) return;
  const used = [...optimisedSteps(root, local)];
  const hasOneRow = steps.every(({ kind }) => kind === "rows" || kind === "compute");
  for (const expression of used.flatMap(expressionsOf)) {
    // A sole row is sure to reach a constant that stands alone.
    for (const constant of constantsOf(expression))
      if (!hasOneRow || constant !== expression) evaluateConstant(constant, clock);
  }
  for (const step of used.filter(isCompiled)) for (const part of expressionsOf(step)) checkLiterals(part, clock);
}

/** The steps that reach Spark's optimiser, each with only the columns that the answer needs. */
function* optimisedSteps(root: Relation, local: ReadonlySet<Plan>): Generator<Plan> {
  const seen = new Set<Relation>();
  const pending = [root];
  for (const { plan, columns } of pending) {
    const demand = new Demand();
    demand.add(columns);
    const enter = (outer: readonly Column[], inner: Relation) => {
      if (!seen.has(inner)) pending.push({ ...inner, columns: inner.columns.filter((_, i) => demand.has(outer[i])) });
      seen.add(inner);
    };
    const below = [plan];
    for (const step of below) {
      if (local.has(step)) continue;
      yield "input" in step ? demand.prune(step) : step;
      if ("input" in step) below.push(step.input);
      else if (step.kind === "view") enter(step.columns, step.relation);
      else if (step.kind === "setOperation") for (const input of step.inputs) enter(step.columns, input);
      else if (step.kind === "join") {
        demand.add(expressionsOf(step));
        below.push(step.right, step.left);
      }
    }
  }
}

function mayBeKnownEmpty(step: Plan, local: ReadonlySet<Plan>): boolean {
  if (step.kind === "rows") return step.rows.length === 0;
  if (step.kind === "limit") return step.count === 0;
  return step.kind === "filter" && local.has(step);
}

/** For other steps, and for one that holds a lambda, Spark falls back on its interpreter when generating code fails. */
function isCompiled(step: Plan): boolean {
  const holdsLambda = (part: Expression) => someExpression(part, ({ kind }) => kind === "lambda");
  return (step.kind === "compute" || step.kind === "filter") && !expressionsOf(step).some(holdsLambda);
}

function checkLiterals(expression: Expression, clock: QueryClock): void {
  const check = scalarOf(expression)?.checkLiterals;
  if (check && expression.kind === "call" && !isFoldable(expression))
    check({ ...expression, args: expression.args.map((arg) => computedAhead(arg, clock)) });
  for (const child of children(expression)) checkLiterals(child, clock);
}

/** Whether Spark's optimiser computes the whole expression. */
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
    const isBranching = part.kind === "call" && CONDITIONALS.has(part.name);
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
