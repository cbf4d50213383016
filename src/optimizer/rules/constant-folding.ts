import { evaluateConstant } from "../../evaluator/folding.js";
import type { QueryClock } from "../../functions/definition.js";
import { scalarOf } from "../../functions/registry.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { RequiredColumns } from "../../plan/required-columns.js";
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
    for (const operator of allOperators(relation.plan))
      if (operator.kind === "external") for (const input of operator.inputs) raiseFailingConstants(input, clock);
    return relation;
  },
};

function raiseFailingConstants(root: Relation, clock: QueryClock): void {
  const operators = [...allOperators(root.plan)];
  const local = overLocalRelations(operators);
  // Before that it removes whatever stands on local rows that turn out to be none.
  if (local.size === operators.length || operators.some((operator) => mayBeKnownEmpty(operator, local))) return;
  const used = [...optimizedOperators(root, local)];
  const hasOneRow = operators.every(({ kind }) => kind === "rows" || kind === "compute");
  for (const expression of used.flatMap(expressionsOf)) {
    // A sole row is sure to reach a constant that stands alone.
    for (const constant of constantsOf(expression))
      if (!hasOneRow || constant !== expression) evaluateConstant(constant, clock);
  }
  for (const operator of used.filter(isCompiled))
    for (const part of expressionsOf(operator)) checkLiterals(part, clock);
}

/** The operators that reach Spark's optimizer, each with only the columns that the answer needs. */
function* optimizedOperators(root: Relation, local: ReadonlySet<Plan>): Generator<Plan> {
  const seen = new Set<Relation>();
  const pending = [root];
  for (const { plan, columns } of pending) {
    const required = new RequiredColumns();
    required.add(columns);
    const enter = (outer: readonly Column[], inner: Relation) => {
      if (!seen.has(inner)) pending.push({ ...inner, columns: inner.columns.filter((_, i) => required.has(outer[i])) });
      seen.add(inner);
    };
    const below = [plan];
    for (const operator of below) {
      if (local.has(operator)) continue;
      yield "input" in operator ? required.prune(operator) : operator;
      if ("input" in operator) below.push(operator.input);
      else if (operator.kind === "view") enter(operator.columns, operator.relation);
      else if (operator.kind === "setOperation") for (const input of operator.inputs) enter(operator.columns, input);
      else if (operator.kind === "join") {
        required.add(expressionsOf(operator));
        below.push(operator.right, operator.left);
      }
    }
  }
}

function mayBeKnownEmpty(operator: Plan, local: ReadonlySet<Plan>): boolean {
  if (operator.kind === "rows") return operator.rows.length === 0;
  if (operator.kind === "limit") return operator.count === 0;
  return operator.kind === "filter" && local.has(operator);
}

/** For other operators, and for one that holds a lambda, Spark falls back on its interpreter when generating code fails. */
function isCompiled(operator: Plan): boolean {
  return (operator.kind === "compute" || operator.kind === "filter") && !hasExpression(operator, takesLambda);
}

function checkLiterals(expression: Expression, clock: QueryClock): void {
  const check = scalarOf(expression)?.checkLiterals;
  if (check && expression.kind === "call" && !isFoldable(expression))
    check({ ...expression, args: expression.args.map((arg) => computedAhead(arg, clock)) });
  for (const child of children(expression)) checkLiterals(child, clock);
}
