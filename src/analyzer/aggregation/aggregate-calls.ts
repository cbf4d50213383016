import { analysisError } from "../../errors/query-error.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { usedColumns } from "../../plan/references.js";
import { children, someExpression } from "../../plan/traversal.js";
import type { Site } from "../names/site.js";

export const isAggregate = ({ kind }: Expression) => kind === "aggregate";
export const isWindow = ({ kind }: Expression) => kind === "window";
export const hasAggregate = (expression: Expression) => someExpression(expression, isAggregate);
export const hasWindow = (expression: Expression) => someExpression(expression, isWindow);

/** Under OVER, a function's arguments are computed after grouping, so they may hold aggregates. */
export function checkAggregate(call: AggregateCall, isOverWindow: boolean): void {
  if (call.filter) checkFilter(call.filter);
  if (isOverWindow) return;
  if (call.args.some(hasAggregate)) {
    throw analysisError("NESTED_AGGREGATE_FUNCTION", `"${call.display}" has an aggregate inside an aggregate.`);
  }
  if (children(call).some(hasWindow)) {
    throw analysisError("_LEGACY_ERROR_TEMP_1031", `"${call.display}" has a window function inside an aggregate.`);
  }
  if (call.args.every(isDeterministic)) return;
  const sqlExpr = `"${call.display}"`;
  const detail = `The arguments of ${sqlExpr} must be deterministic.`;
  throw analysisError("AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION", detail, { sqlExpr });
}

function checkFilter(filter: Expression): void {
  const [reason, fault] =
    (!isDeterministic(filter) && ["NON_DETERMINISTIC", "is not deterministic"]) ||
    (filter.type.kind !== "boolean" && ["NOT_BOOLEAN", "is not a boolean"]) ||
    (hasAggregate(filter) && ["CONTAINS_AGGREGATE", "holds an aggregate"]) ||
    (hasWindow(filter) && ["CONTAINS_WINDOW_FUNCTION", "holds a window function"]) ||
    [];
  if (!reason) return;
  const filterExpr = `"${filter.display}"`;
  throw analysisError(`INVALID_AGGREGATE_FILTER.${reason}`, `The FILTER condition ${filterExpr} ${fault}.`, {
    filterExpr,
  });
}

/** In a subquery, an aggregate that uses only outer columns is computed by the outer query. */
export function inOwningQuery(call: AggregateCall, { env: { outer }, isSelectList }: Site): Expression {
  const isOuter = outer ? [...usedColumns(call).keys()].map((id) => outer.used.has(id)) : [];
  if (!isOuter.includes(true)) return call;
  const shown = `"${call.display}"`;
  if (isOuter.includes(false)) {
    const condition = "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES";
    throw analysisError(condition, `${shown} mixes columns of the subquery and the outer query.`, { function: shown });
  }
  const adopted = isSelectList ? undefined : outer?.adopt?.(call);
  if (adopted?.kind === "column") {
    outer?.used.set(adopted.id, adopted);
    return adopted;
  }
  const detail = `${shown} aggregates the outer query's rows, which only the conditions of a subquery in HAVING can do.`;
  throw analysisError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE", detail, { sqlExprs: shown });
}
