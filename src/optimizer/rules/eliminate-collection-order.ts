import { dependsOnCollation } from "../../functions/collation/calls.js";
import { definitionOf, scalarOf } from "../../functions/registry.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allOperators, relationsOf } from "../../plan/references.js";
import { rewriteAggregates, rewriteOperators } from "../../plan/rewriting.js";
import { children, expressionsOf } from "../../plan/traversal.js";
import type { Rule } from "../rule.js";

/**
 * Putting collected values in Spark's order takes as long as collecting them. This rule marks the calls whose arrays are
 * only measured, searched or sorted.
 *
 *     Project [size(tags)]                           Project [size(tags)]
 *     Aggregate [k], [collect_set(tag)]         =>   Aggregate [k], [collect_set(tag)], in any order
 */
export const eliminateCollectionOrder: Rule = {
  name: "EliminateCollectionOrder",
  matches: (operator) =>
    (operator.kind === "aggregate" && operator.aggregates.some(({ expression }) => collects(expression))) ||
    (operator.kind === "window" &&
      operator.definitions.some(({ expression: { function: call } }) => call.kind === "aggregate" && collects(call))),
  apply(relation) {
    const seen = columnsWhoseOrderShows(relation);
    return rewriteOperators(relation, (operator) =>
      rewriteAggregates(operator, (column, call) => ({
        column,
        expression: collects(call) && !seen.has(column.id) ? { ...call, anyOrder: true } : call,
      })),
    );
  },
};

function collects(call: AggregateCall): boolean {
  return definitionOf(call.name, "aggregate").collects === true;
}

function columnsWhoseOrderShows(root: Relation): Set<number> {
  const seen = new Set(root.columns.map(({ id }) => id));
  const aliases = new Map<number, number[]>();
  const visit = (part: Expression): void => {
    if (part.kind === "column") seen.add(part.id);
    const isBlind =
      part.kind === "call" &&
      part.args[0]?.kind === "column" &&
      scalarOf(part)?.ignoresOrder?.(part) &&
      !dependsOnCollation(part);
    for (const child of children(part).slice(isBlind ? 1 : 0)) visit(child);
  };
  for (const operator of allOperators(root.plan, { subqueries: true })) {
    for (const { columns } of relationsOf(operator)) columns.forEach(visit);
    if (operator.kind !== "compute") usesOf(operator).forEach(visit);
    for (const { column, expression } of operator.kind === "compute" ? operator.definitions : []) {
      if (expression.kind === "column") aliases.set(column.id, [...(aliases.get(column.id) ?? []), expression.id]);
      else visit(expression);
    }
  }
  for (const id of seen) for (const origin of aliases.get(id) ?? []) seen.add(origin);
  return seen;
}

function usesOf(operator: Plan): readonly Expression[] {
  return operator.kind === "deduplicate" ? operator.keys : expressionsOf(operator);
}
