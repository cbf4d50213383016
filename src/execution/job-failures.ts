import { QueryError, UNCLASSIFIED, unclassifiedError } from "../errors/query-error.js";
import { isConstant } from "../evaluator/folding.js";
import { mayFail } from "../functions/operators/fallibility.js";
import { overLocalRelations } from "../optimizer/local-relations.js";
import type { Expression } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { expressionsOf } from "../plan/traversal.js";

/** A plain Java exception reaches Spark's client as it is from the driver, and as a SparkException from a job. */
export function asJobFailure(error: unknown, { plan }: Relation): unknown {
  if (!(error instanceof QueryError) || error.condition !== UNCLASSIFIED) return error;
  const operators = [...allOperators(plan, { subqueries: true })];
  const local = overLocalRelations(operators);
  const failsInJob = (part: Expression) =>
    part.kind === "aggregate" || part.kind === "window" || (mayFail(part) && !isConstant(part));
  const isInJob = operators.some((operator) => !local.has(operator) && expressionsOf(operator).some(failsInJob));
  return isInJob ? unclassifiedError("SparkException", error.detail) : error;
}
