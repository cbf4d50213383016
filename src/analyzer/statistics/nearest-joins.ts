import { analysisError } from "../../errors/query-error.js";
import type { JoinType, Plan } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { isStreaming } from "../../plan/streams.js";
import { isOrderable } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { requireScalar } from "../expressions/placement.js";
import { asNullableAttribute, type Scope } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { analyzeSides, joined, pairOf } from "../operators/joins.js";
import { computed, defined } from "../plan-builder.js";

/** Nearest-by and as-of joins are lateral ones, whose right side keeps its best few rows for each row on the left. */
export function lateral(type: JoinType, left: Scope, right: Scope, matches: Plan = right.plan): Scope {
  return joined({ kind: "join", type, left: left.plan, right: matches, lateral: true }, left, right);
}

export function analyzeNearestByJoin(node: NodeOfKind<"nearestByJoin">, env: Environment): Scope {
  const [left, right] = analyzeSides(node, env);
  if (!isEnabled(env.settings, "spark.sql.crossJoin.enabled", true)) {
    const detail = "NEAREST BY compares every pair of rows. Set spark.sql.crossJoin.enabled=true.";
    throw analysisError("NEAREST_BY_JOIN.CROSS_JOIN_NOT_ENABLED", detail);
  }
  if (isStreaming(left.plan) || isStreaming(right.plan))
    throw analysisError("NEAREST_BY_JOIN.STREAMING_NOT_SUPPORTED", "Neither side of NEAREST BY may be a stream.");
  const ranking = requireScalar(resolveExpression(node.ranking, siteOf(pairOf(left, right), env)));
  if (!isOrderable(ranking.type)) {
    const [expression, type] = [`"${ranking.display}"`, quoteType(ranking.type)];
    const detail = `Rows cannot be ranked by ${expression}, since ${type} has no order.`;
    throw analysisError("NEAREST_BY_JOIN.NON_ORDERABLE_RANKING_EXPRESSION", detail, { expression, type });
  }
  const rank = defined("rank", ranking);
  const condition = env.binder.call("isnotnull", rank.column);
  const ranked: Plan = { kind: "filter", input: computed(right.plan, [rank]), condition };
  const keys = [{ expression: rank.column, ascending: node.direction === "distance", nullsFirst: false }];
  const best: Plan = { kind: "limit", input: { kind: "sort", input: ranked, keys }, offset: 0, count: node.count };
  const scope = lateral(node.type, left, right, best);
  return { ...scope, attributes: scope.attributes.map(asNullableAttribute) };
}
