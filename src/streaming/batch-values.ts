import { createHash } from "node:crypto";
import { fold } from "../evaluator/folding.js";
import type { Expression } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { expressionsOf, mapChildren, someExpression } from "../plan/traversal.js";
import type { PlannedBatch } from "./checkpoint.js";

/** The functions that Spark gives the batch's time. */
const CLOCKS = new Set(["current_timestamp", "localtimestamp", "current_date"]);

function variesByBatch(part: Expression): boolean {
  return part.kind === "call" && (CLOCKS.has(part.name) || part.seed !== undefined);
}

/**
 * Gives the clock the batch's time and random functions new seeds, so that `uuid()` does not repeat the last batch's
 * values. A batch that is run again gets what it had. The values go into the plan, since a sink runs it in its own way.
 */
export function withBatchValues(relation: Relation, { batchId, timestampMs }: PlannedBatch): Relation {
  const expressions = [...allOperators(relation.plan, { subqueries: true })].flatMap(expressionsOf);
  if (!expressions.some((expression) => someExpression(expression, variesByBatch))) return relation;
  const clock = { now: BigInt(timestampMs) * 1000n };
  const seedOffset = createHash("sha256").update(`${batchId} ${timestampMs}`).digest().readBigInt64LE();
  const fixed = (expression: Expression): Expression => {
    const part = mapChildren(expression, fixed);
    if (part.kind !== "call" || !variesByBatch(part)) return part;
    return CLOCKS.has(part.name) ? fold(part, clock) : { ...part, seedOffset };
  };
  return rewriteExpressions(relation, fixed);
}
