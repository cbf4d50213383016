import { ascending } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { rewriteOperators } from "../../plan/rewriting.js";
import { statisticsOf } from "../../plan/statistics.js";
import { inputsOf } from "../../plan/traversal.js";
import type { Rule } from "../rule.js";

/** Past these, hashing and sorting every row twice would make a `repartition(n)` the slowest part of its query. */
const MOST_ROWS = 20_000;
const MOST_BYTES = 1024 * 1024;

/**
 * Gives small input the order that it has after Spark's `repartition(n)`, which sorts rows by their hash codes before it
 * hands them to the partitions in turn. Larger input keeps its order.
 *
 *     Repartition 3, round robin   =>   Sort [partition]
 *                                       Project [the next of 3 AS partition]
 *                                       Sort [row_hash_code(columns)]
 */
export const sortBeforeRepartition: Rule = {
  name: "SortBeforeRepartition",
  matches: (operator) => operator.kind === "compute" && operator.roundRobin !== undefined,
  apply: (relation) => rewriteOperators(relation, sorted),
};

function sorted(operator: Plan): Plan {
  if (operator.kind !== "compute" || !operator.roundRobin) return operator;
  const { definitions, roundRobin } = operator;
  if (![...allOperators(operator.input)].every(isSmall)) return { kind: "compute", input: operator.input, definitions };
  const { hash, source } = roundRobin;
  const input: Plan = { kind: "sort", input: operator.input, keys: (source ? [source, hash] : [hash]).map(ascending) };
  return { kind: "sort", input: { kind: "compute", input, definitions }, keys: [ascending(definitions[0].column)] };
}

function isSmall(operator: Plan): boolean {
  const bytes = operator.kind === "scan" ? operator.scan.bytes : operator.kind === "external" && operator.source.bytes;
  if (typeof bytes === "number") return bytes <= MOST_BYTES;
  return inputsOf(operator).length > 0 || statisticsOf(operator).rows <= MOST_ROWS;
}
