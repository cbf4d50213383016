import type { Plan, PlanOfKind } from "../../plan/plan.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { callsOutside, readsAllRows } from "../external-calls.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Moves a limit below projections, so that a Python function is not called for the rows that it drops, and tells a
 * scan that only its first rows are wanted.
 *
 *     Limit 5                    Project [udf(name)]
 *     Project [udf(name)]   =>   Limit 5
 *     Scan csv                   Scan csv, limited
 */
export const limitPushDown: Rule = {
  name: "LimitPushDown",
  matches: (operator) => operator.kind === "limit" && operator.count !== undefined && pushed(operator) !== undefined,
  apply: (relation) =>
    rewriteOperators(relation, (operator) =>
      operator.kind === "limit" && operator.count !== undefined ? (pushed(operator) ?? operator) : operator,
    ),
};

/** Undefined where moving the limit would gain nothing. */
function pushed(limit: PlanOfKind<"limit">): Plan | undefined {
  const projections: (PlanOfKind<"compute"> | PlanOfKind<"view">)[] = [];
  let source = limit.input;
  for (;;) {
    if (source.kind === "compute" && !source.roundRobin && !hasExpression(source, readsAllRows)) {
      projections.push(source);
      source = source.input;
    } else if (source.kind === "view" && !source.shared) {
      projections.push(source);
      source = source.relation.plan;
    } else break;
  }
  if (source.kind !== "external" && !projections.some(callsOutside)) return undefined;
  // Row ids count the rows that an offset skips, so the offset itself stays on top.
  const count = limit.offset + (limit.count ?? 0);
  const input =
    source.kind === "external" && source.source.planScan
      ? { ...source, isLimited: true as const, limit: count }
      : source;
  const below = projections.reduceRight<Plan>(
    (plan, projection) =>
      projection.kind === "view"
        ? { ...projection, relation: { ...projection.relation, plan } }
        : { ...projection, input: plan },
    { kind: "limit", input, offset: 0, count },
  );
  return limit.offset > 0 ? { ...limit, input: below } : below;
}
