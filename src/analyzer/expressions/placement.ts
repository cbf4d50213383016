import { analysisError, type QueryError } from "../../errors/query-error.js";
import { definitionOf } from "../../functions/registry.js";
import type { Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { children, someExpression } from "../../plan/traversal.js";
import { quoteType } from "../../types/type-names.js";
import { hasAggregate, hasWindow, isAggregate, isWindow } from "../aggregation/aggregate-calls.js";
import { checkSubqueryPlace } from "../subqueries/correlation.js";
import { asCondition } from "../subqueries/membership.js";
import { misplaced } from "./expressions.js";

/** `inner` or `outer` for a call of a function that gives rows. */
export function generatorKind(expression: Expression): "inner" | "outer" | undefined {
  const definition = expression.kind === "call" ? definitionOf(expression.name) : undefined;
  return definition?.kind === "scalar" ? definition.generator : undefined;
}

const hasGenerator = (expression: Expression) =>
  someExpression(expression, (part) => generatorKind(part) !== undefined);

export function forbidNestedGenerators(expression: Expression): void {
  if (children(expression).some(hasGenerator)) throw nestedGenerator(expression);
}

export function nestedGenerator(expression: Expression): QueryError {
  const shown = `"${expression.display}"`;
  const detail = `A generator cannot be part of an expression, as in ${shown}.`;
  return analysisError("UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS", detail, { expression: shown });
}

export function forbidGenerators(expression: Expression): void {
  if (!hasGenerator(expression)) return;
  const plan = `"${expression.display}"`;
  throw analysisError("UNSUPPORTED_GENERATOR.OUTSIDE_SELECT", `A generator belongs in a select list, unlike ${plan}.`, {
    plan,
  });
}

/** For places that see one row at a time and give one value. */
export function requireScalar(expression: Expression): Expression {
  forbidGenerators(expression);
  const spanning = outermost(expression, (part) => isAggregate(part) || isWindow(part));
  if (spanning.length > 0) throw misplaced(...spanning.map(({ display }) => display));
  return expression;
}

/** For sort keys, partitioning keys and a generator's arguments. */
export function requireKey(expression: Expression): Expression {
  checkSubqueryPlace(requireScalar(expression));
  return expression;
}

export function outermost(expression: Expression, test: (part: Expression) => boolean): Expression[] {
  return test(expression) ? [expression] : children(expression).flatMap((child) => outermost(child, test));
}

export function windowInClause(clauseName: string): QueryError {
  return analysisError("WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE", `${clauseName} cannot hold a window function.`, {
    clauseName,
  });
}

export function requireBoolean(condition: Expression): Expression {
  if (condition.type.kind === "boolean") return condition;
  const [filter, type] = [`"${condition.display}"`, quoteType(condition.type)];
  const detail = `A condition must be a boolean, but ${filter} is ${type}.`;
  throw analysisError("DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN", detail, { sqlExpr: filter, filter, type });
}

export function checkCondition(condition: Expression, clause: "WHERE" | "HAVING"): Expression {
  if (hasWindow(condition)) throw windowInClause(clause);
  forbidGenerators(condition);
  requireBoolean(condition);
  if (!hasAggregate(condition)) return asCondition(condition);
  const expressionList = outermost(condition, isAggregate)
    .map(({ display }) => display)
    .join(", ");
  const parameters = { condition: `"${condition.display}"`, expressionList };
  throw analysisError("INVALID_WHERE_CONDITION", `WHERE cannot hold ${expressionList}. Use HAVING.`, parameters);
}

export function requireDeterministic(expression: Expression): Expression {
  if (isDeterministic(expression)) return expression;
  const sqlExprs = `"${expression.display}"`;
  throw analysisError("INVALID_NON_DETERMINISTIC_EXPRESSIONS", `${sqlExprs} must be deterministic there.`, {
    sqlExprs,
  });
}
