import { evaluateConstant } from "../../evaluator/folding.js";
import type { QueryClock } from "../../functions/definition.js";
import { scalarOf } from "../../functions/registry.js";
import { Demand } from "../../plan/demand.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allSteps } from "../../plan/references.js";
import { children, expressionsOf, takesLambda } from "../../plan/traversal.js";
import { computedAhead, constantsOf, isFoldable } from "../constants.js";
import { overLocalRelations } from "../local-relations.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Raises the errors that Spark finds before it reads a row: it computes the constants of every column in use, and
 * prepares their patterns as it generates code. The plan stays as it is, since each executor folds as it compiles.
 *
 *     Project [id + 1 / 0]   =>   DIVIDE_BY_ZERO, even with no rows
 */
export const constantFolding: Rule = {
  name: "ConstantFolding",
  matches: (operator) => hasExpression(operator, (part) => part.kind === "literal"),
  apply(relation, { clock }) {
    raiseFailingConstants(relation, clock);
    // The input of a Python function or of `show` is a query of its own.
    for (const operator of allSteps(relation.plan))
      if (operator.kind === "external") for (const input of operator.inputs) raiseFailingConstants(input, clock);
    return relation;
  },
};

function raiseFailingConstants(root: Relation, clock: QueryClock): void {
  const steps = [...allSteps(root.plan)];
  const local = overLocalRelations(steps);
  // Before that it removes whatever stands on local rows that turn out to be none.
  if (local.size === steps.length || steps.some((step) => mayBeKnownEmpty(step, local))) return;
  const used = [...optimizedSteps(root, local)];
  const hasOneRow = steps.every(({ kind }) => kind === "rows" || kind === "compute");
  for (const expression of used.flatMap(expressionsOf)) {
    // A sole row is sure to reach a constant that stands alone.
    for (const constant of constantsOf(expression))
      if (!hasOneRow || constant !== expression) evaluateConstant(constant, clock);
  }
  for (const step of used.filter(isCompiled)) for (const part of expressionsOf(step)) checkLiterals(part, clock);
}

/** The steps that reach Spark's optimizer, each with only the columns that the answer needs. */
function* optimizedSteps(root: Relation, local: ReadonlySet<Plan>): Generator<Plan> {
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
  return (step.kind === "compute" || step.kind === "filter") && !hasExpression(step, takesLambda);
}

function checkLiterals(expression: Expression, clock: QueryClock): void {
  const check = scalarOf(expression)?.checkLiterals;
  if (check && expression.kind === "call" && !isFoldable(expression))
    check({ ...expression, args: expression.args.map((arg) => computedAhead(arg, clock)) });
  for (const child of children(expression)) checkLiterals(child, clock);
}
