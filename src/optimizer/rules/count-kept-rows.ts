import { literal } from "../../functions/literal.js";
import { definitionOf } from "../../functions/registry.js";
import type { AggregateCall } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { LONG } from "../../types/data-type.js";
import type { Rule } from "../rule.js";

/**
 * `cache()` is mostly followed by `count()`, whose answer is known once the rows are kept in the engine.
 *
 *     Aggregate [count(1)]                  Project [30000 AS count(1)]
 *     Scan kept rows [id, x]           =>   one row
 */
export const countKeptRows: Rule = {
  name: "CountKeptRows",
  matches: (operator) => countOf(operator) !== undefined,
  apply: (relation) =>
    rewriteOperators(relation, (operator) => {
      const count = countOf(operator);
      if (count === undefined || operator.kind !== "aggregate") return operator;
      const definitions = operator.aggregates.map(({ column }) => ({
        column,
        expression: literal(BigInt(count), LONG),
      }));
      return { kind: "compute", input: { kind: "rows", columns: [], rows: [[]], isHeld: true }, definitions };
    }),
};

function countOf(operator: Plan): number | undefined {
  if (operator.kind !== "aggregate" || operator.keys.length > 0 || operator.sets) return undefined;
  let source = operator.input;
  while (source.kind === "view") source = source.relation.plan;
  const isKnown = operator.aggregates.every(({ expression }) => countsEveryRow(expression));
  return source.kind === "scan" && isKnown ? source.scan.rows : undefined;
}

function countsEveryRow({ name, args, distinct, filter }: AggregateCall): boolean {
  const skipsNone = args.length > 0 && args.every((arg) => arg.kind === "literal" && arg.value !== null);
  return definitionOf(name, "aggregate").countsRows === true && skipsNone && !distinct && !filter;
}
