import { analysisError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { someExpression } from "../../plan/traversal.js";
import { unrepeatable } from "../../types/unrepeatable.js";
import { hasWindow } from "../aggregation/aggregate-calls.js";
import { Grouping } from "../aggregation/grouping.js";
import type { Environment } from "../environment.js";
import { type Scope, withRows } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { defined, projected } from "../plan-builder.js";
import { resolveSelectList } from "../projection/select-list.js";

export function analyzeObserve(
  node: NodeOfKind<"observe"> & { planId?: bigint },
  input: Scope,
  env: Environment,
): Scope {
  const { name, planId } = node;
  const { observations } = env.attempt;
  if (observations.some((other) => other.name === name && other.planId !== planId)) {
    throw analysisError("DUPLICATED_METRICS_NAME", `Two observations are called ${name}.`, { metricName: name });
  }
  const grouping = new Grouping(input);
  const definitions = resolveSelectList(node.metrics, siteOf(input, env)).map(({ expression, attributes }) => {
    checkMetric(expression);
    const value = grouping.rewrite(expression, () => {
      throw invalidMetric("NON_AGGREGATE_FUNC_ARG_IS_ATTRIBUTE", expression, "uses a column outside any aggregate");
    });
    return defined(attributes[0].column.display, value);
  });
  observations.push(unrepeatable({ name, planId, metrics: projected(grouping.plan, definitions) }));
  return withRows(input, input.plan);
}

function checkMetric(metric: Expression): void {
  if (hasWindow(metric)) throw invalidMetric("WINDOW_EXPRESSIONS_UNSUPPORTED", metric, "holds a window function");
  if (someExpression(metric, (part) => part.kind === "aggregate" && part.distinct)) {
    throw invalidMetric("AGGREGATE_EXPRESSION_WITH_DISTINCT_UNSUPPORTED", metric, "uses DISTINCT");
  }
  if (someExpression(metric, (part) => part.kind === "aggregate" && part.filter !== undefined)) {
    throw invalidMetric("AGGREGATE_EXPRESSION_WITH_FILTER_UNSUPPORTED", metric, "uses FILTER");
  }
}

function invalidMetric(reason: string, { display }: Expression, fault: string) {
  const expr = `"${display}"`;
  return analysisError(`INVALID_OBSERVED_METRICS.${reason}`, `The metric ${expr} ${fault}.`, { expr });
}
