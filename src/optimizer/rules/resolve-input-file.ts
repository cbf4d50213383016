import { unsupported } from "../../errors/query-error.js";
import { scalarOf } from "../../functions/registry.js";
import { columnFor, type Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { mapChildren, mapExpressions } from "../../plan/traversal.js";
import { hasExpression, type Rule } from "../rule.js";

/**
 * Replaces `input_file_name()` and its kin by columns of the scan below them, where there is one.
 *
 *     Project [input_file_name()]        Project [input_file_name]
 *     Scan csv [name]               =>   Scan csv [name, input_file_name]
 */
export const resolveInputFile: Rule = {
  name: "ResolveInputFile",
  matches: asksForOrigin,
  apply: (relation) => rewriteOperators(relation, withFileOrigins),
};

function asksForOrigin(operator: Plan): boolean {
  return hasExpression(operator, (part) => scalarOf(part)?.fileOrigin === true);
}

function withFileOrigins(operator: Plan): Plan {
  if (!("input" in operator) || !asksForOrigin(operator)) return operator;
  const origin = originOf(operator.input);
  if (!origin) return operator;
  const replace = (part: Expression): Expression =>
    origin.columns.find(({ display }) => part.kind === "call" && part.name === display) ?? mapChildren(part, replace);
  const replaced = mapExpressions(operator, replace);
  return "input" in replaced ? { ...replaced, input: origin.plan } : operator;
}

/** The plan with its files' origin columns made visible, or undefined if its rows have none. */
export function originOf(plan: Plan): Relation | undefined {
  if (plan.kind === "external" && plan.source.origin) return { plan, columns: plan.source.origin };
  if (
    plan.kind === "aggregate" ||
    ![...allOperators(plan)].some((operator) => operator.kind === "external" && operator.source.origin)
  ) {
    return undefined;
  }
  if (plan.kind === "compute" || plan.kind === "filter" || plan.kind === "generate" || plan.kind === "limit") {
    const below = originOf(plan.input);
    return below && { plan: { ...plan, input: below.plan }, columns: below.columns };
  }
  if (plan.kind === "join" && plan.buildSide) {
    const streamed = plan.buildSide === "left" ? "right" : "left";
    const below = originOf(plan[streamed]);
    if (below) return { plan: { ...plan, [streamed]: below.plan }, columns: below.columns };
  }
  const inputs =
    plan.kind === "view"
      ? [plan.relation]
      : plan.kind === "setOperation" && plan.operator === "union" && plan.all
        ? plan.inputs
        : [];
  const origins = inputs.map((input) => originOf(input.plan));
  if (origins.length > 0 && origins.every((origin) => origin === undefined)) return undefined;
  if (
    origins.every((origin) => origin !== undefined) &&
    (plan.kind === "view" || plan.kind === "setOperation") &&
    origins.length > 0
  ) {
    const widened = inputs.map(({ columns }, i) => ({
      plan: origins[i].plan,
      columns: [...columns, ...origins[i].columns],
    }));
    const added = origins[0].columns.map(columnFor);
    const columns = [...plan.columns, ...added];
    return {
      columns: added,
      plan: plan.kind === "view" ? { ...plan, columns, relation: widened[0] } : { ...plan, columns, inputs: widened },
    };
  }
  // There Spark's answer depends on how it happened to plan the query.
  throw unsupported("input_file_name() above a join of large sides, a sort or a window; select it first");
}
