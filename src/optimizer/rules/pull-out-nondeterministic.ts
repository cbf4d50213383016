import { columnFor, type Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Definition, Plan } from "../../plan/plan.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { expressionsOf, mapExpressions, mapInputs } from "../../plan/traversal.js";
import type { Rule } from "../rule.js";

/**
 * Computes random values and row ids below an operator that rearranges rows, where they follow the order of its input.
 *
 *     Sort [rand(1)]   =>   Sort [r]
 *                           Project [rand(1) AS r]
 */
export const pullOutNondeterministic: Rule = {
  name: "PullOutNondeterministic",
  matches,
  apply: (relation) => rewriteOperators(relation, (operator) => (matches(operator) ? pulledOut(operator) : operator)),
};

function matches(operator: Plan): boolean {
  if (operator.kind !== "sort" && operator.kind !== "window" && operator.kind !== "aggregate") return false;
  // An argument is not computed for the rows that its FILTER drops.
  if (operator.kind === "aggregate" && operator.aggregates.some(({ expression }) => expression.filter)) return false;
  return !expressionsOf(operator).every(isDeterministic);
}

function pulledOut(operator: Plan): Plan {
  const definitions: Definition[] = [];
  const pull = (expression: Expression): Expression => {
    if (isDeterministic(expression)) return expression;
    const column = columnFor(expression);
    definitions.push({ column, expression });
    return column;
  };
  return mapInputs(mapExpressions(operator, pull), (input) => ({ kind: "compute", input, definitions }));
}
