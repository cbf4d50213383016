import { hasAggregate } from "../../../analyzer/aggregation/aggregate-calls.js";
import { requireDeterministic } from "../../../analyzer/expressions/placement.js";
import { checkSubqueryPlace } from "../../../analyzer/subqueries/correlation.js";
import { analysisError } from "../../../errors/query-error.js";
import type { Expression } from "../../../plan/expression.js";
import { isDeterministic } from "../../../plan/fingerprint.js";
import { subqueriesIn } from "../../../plan/references.js";
import type { ResolvedRowChange } from "../../row-level.js";

/** Delta allows a subquery only as a value that uses no column of the row, and randomness only in a MERGE's values. */
export function checkExpressions({ operation, source, actions }: ResolvedRowChange): void {
  if (source) checkMergeCondition(source.on, "search");
  for (const { action, condition, values } of actions) {
    if (condition && source) checkMergeCondition(condition, action.toUpperCase());
    if (condition && !source) requireDeterministic(withoutSubquery(condition, operation));
    for (const value of values) checkSubqueryPlace(source ? value : requireDeterministic(value));
  }
}

function checkMergeCondition(condition: Expression, clause: string): void {
  const operation = `${clause} condition of MERGE operation`;
  const shown = `(condition = ${condition.display})`;
  if (!isDeterministic(condition)) {
    const detail = `The ${operation} must be deterministic, unlike ${condition.display}.`;
    throw analysisError("DELTA_NON_DETERMINISTIC_FUNCTION_NOT_SUPPORTED", detail, {
      operation,
      expression: `${shown}.`,
    });
  }
  if (hasAggregate(condition)) {
    const detail = `The ${operation} cannot hold an aggregate, as ${condition.display} does.`;
    throw analysisError("DELTA_AGGREGATION_NOT_SUPPORTED", detail, { operation, predicate: shown });
  }
  withoutSubquery(condition, operation);
}

function withoutSubquery(condition: Expression, operation: string): Expression {
  if (subqueriesIn(condition).length === 0) return condition;
  const detail = `Delta allows no subquery in ${condition.display}. Make it the source of a MERGE.`;
  throw analysisError("DELTA_UNSUPPORTED_SUBQUERY", detail, { operation, cond: condition.display });
}
