import { analysisError, type QueryError, unsupported } from "../../errors/query-error.js";
import type { Column, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { isGlobal } from "../../plan/grouping-sets.js";
import type { Plan } from "../../plan/plan.js";
import { allOperators, dependentSides, outerColumns, subqueriesIn, usedColumns } from "../../plan/references.js";
import { expressionsOf, inputsOf } from "../../plan/traversal.js";
import { ONE_ROW, type Scope } from "../names/scope.js";

// Spark rewrites correlated subqueries as joins. These checks reject the ones that it cannot rewrite.

type Outer = ReadonlyMap<number, Column>;

export function unsupportedSubquery(
  reason: string,
  detail: string,
  parameters: Record<string, string> = {},
): QueryError {
  return analysisError(`UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.${reason}`, detail, parameters);
}

function usesOuter(expression: Expression, outer: Outer): boolean {
  return [...usedColumns(expression).keys()].some((id) => outer.has(id));
}

export function isCorrelated(plan: Plan, outer: Outer): boolean {
  return [...allOperators(plan)].some((operator) =>
    expressionsOf(operator).some((expression) => usesOuter(expression, outer)),
  );
}

export function checkCorrelation(plan: Plan, outer: Outer): void {
  if (outer.size === 0) return;
  for (const operator of allOperators(plan)) {
    if (!mayUseOuter(operator)) forbidOuterColumns(expressionsOf(operator), outer);
    // Spark loses the unmatched rows of the right side, gives them to outer rows that hold NULL, or fails.
    if (
      operator.kind === "join" &&
      operator.type === "full" &&
      operator.condition &&
      usesOuter(operator.condition, outer)
    )
      throw unsupported("a full join whose condition uses the outer query's columns");
    if (!closedInputs(operator).some((input) => isCorrelated(input, outer))) continue;
    const detail = "That part of a subquery cannot use the outer query's columns.";
    throw unsupportedSubquery("ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED", detail, { treeNode: operator.kind });
  }
}

function mayUseOuter(operator: Plan): boolean {
  if (operator.kind === "generate") return operator.input === ONE_ROW.plan;
  return operator.kind !== "sort" && operator.kind !== "window" && operator.kind !== "aggregate";
}

/** The inputs that must not be correlated at any depth. */
function closedInputs(operator: Plan): readonly Plan[] {
  const isClosed =
    operator.kind === "tail" ||
    operator.kind === "recursion" ||
    (operator.kind === "aggregate" && operator.sets && !isGlobal(operator));
  return isClosed ? inputsOf(operator) : dependentSides(operator);
}

export function forbidOuterColumns(expressions: readonly Expression[], outer: Outer | undefined): void {
  const correlated = outer?.size ? expressions.filter((expression) => usesOuter(expression, outer)) : [];
  if (correlated.length === 0) return;
  const sqlExprs = correlated.map(({ display }) => `"${display}"`).join(",");
  throw unsupportedSubquery("CORRELATED_REFERENCE", `${sqlExprs} cannot use the outer query's columns there.`, {
    sqlExprs,
  });
}

export function hasCorrelatedValue(expression: Expression): boolean {
  return subqueriesIn(expression).some(({ test, namesOuter }) => test === "scalar" && namesOuter);
}

/** For operators other than filters and select lists. EXISTS and IN may also stand in a join's condition. */
export function checkSubqueryPlace(expression: Expression, { takesTests } = { takesTests: false }): void {
  const parameters = { treeNode: expression.display };
  const subqueries = subqueriesIn(expression);
  if (subqueries.some(({ test, query }) => test === "scalar" && outerColumns(query.plan).length > 0)) {
    const detail = "A correlated subquery can give a value only in a filter or a select list.";
    throw unsupportedSubquery("UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY", detail, parameters);
  }
  if (takesTests || subqueries.every(({ test }) => test === "scalar")) return;
  const detail = "EXISTS and IN can test a subquery only in a filter, a select list or a join's condition.";
  throw unsupportedSubquery("UNSUPPORTED_IN_EXISTS_SUBQUERY", detail, parameters);
}

export function checkJoinSubqueries(condition: Expression, left: Scope, right: Scope): void {
  checkSubqueryPlace(condition, { takesTests: true });
  const spanning = subqueriesIn(condition).find((test) => usesSide(test, left) && usesSide(test, right));
  if (!spanning) return;
  const detail = "A subquery in a join's condition can use the columns of only one side.";
  throw unsupportedSubquery("UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION", detail, {
    subqueryExpression: spanning.display,
  });
}

export function usesSide(expression: Expression, { attributes, hidden }: Scope): boolean {
  const used = usedColumns(expression);
  return [...attributes, ...hidden].some(({ column }) => used.has(column.id));
}

/** Spark runs a lateral subquery once for equal outer rows, which would repeat its random values. */
export function checkLateralDeterminism(left: Plan, right: Plan, condition?: Expression): void {
  if (condition && !isDeterministic(condition)) {
    const detail = "The condition of a lateral join must be deterministic.";
    throw unsupportedSubquery("LATERAL_JOIN_CONDITION_NON_DETERMINISTIC", detail, { condition: condition.display });
  }
  // A Python table function is called for each row, whether it is deterministic or not.
  const operators = [...allOperators(right)].filter(
    (operator) => operator.kind !== "generate" || operator.array.kind !== "external",
  );
  if (hasAtMostOneRow(left) || operators.every((operator) => expressionsOf(operator).every(isDeterministic))) return;
  const detail = "A lateral subquery must be deterministic, unless only one row is to its left.";
  throw unsupportedSubquery("NON_DETERMINISTIC_LATERAL_SUBQUERIES", detail, { treeNode: "LateralJoin" });
}

function hasAtMostOneRow(plan: Plan): boolean {
  if (plan.kind === "rows") return plan.rows.length <= 1;
  if (plan.kind === "range") return (plan.end - plan.start) / plan.step <= 1n;
  if (plan.kind === "aggregate" && plan.keys.length === 0) return true;
  if (plan.kind === "limit" && plan.count !== undefined && plan.count <= 1) return true;
  const keepsCount = plan.kind === "view" || plan.kind === "join" || ("input" in plan && plan.kind !== "generate");
  return keepsCount && inputsOf(plan).every(hasAtMostOneRow);
}
