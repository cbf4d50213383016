import { unsupported } from "../../errors/query-error.js";
import { newColumn } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { LONG } from "../../types/data-type.js";
import { type Scope, scopeOf } from "../names/scope.js";
import { gathered, partitionCount } from "./partitions.js";

// Spark Connect has no RDDs, so the Python package passes their partitions to and fro with two hints of our own.

/**
 * Tells how to cut `df.rdd`. The answer is the name of the only column, so analysis alone gives it. It has no count
 * where Spark would make a partition for each core.
 */
export function describePartitioning(input: Scope): Scope {
  const count = partitionCount(input);
  let source = input.plan;
  while ("input" in source) source = source.input;
  const answer = {
    count: input.partitions?.count || count === 1 ? count : undefined,
    isRange: source.kind === "range",
  };
  const column = newColumn(JSON.stringify(answer), LONG, false);
  return scopeOf({ columns: [column], plan: { kind: "range", column, start: 0n, end: 0n, step: 1n } });
}

/** The rows of an RDD come in the order of their partitions, whose numbers are in the last column. */
export function partitionedByLastColumn(input: Scope, [count]: readonly ExpressionNode[]): Scope {
  const id = input.attributes.at(-1)?.column;
  if (id?.type.kind !== "integer" || count?.kind !== "literal" || typeof count.value !== "number") {
    throw unsupported("the hint EMBERLINE_PARTITIONED on rows that are not those of an RDD");
  }
  const rows = { plan: input.plan, attributes: input.attributes.slice(0, -1), hidden: [] };
  return count.value > 1 ? { ...rows, partitions: { count: count.value, id } } : gathered(rows);
}
