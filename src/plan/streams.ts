import { analysisError, QueryError } from "../errors/query-error.js";
import type { Plan, PlanOfKind, Relation } from "./plan.js";
import { allOperators } from "./references.js";

export type OutputMode = "append" | "update" | "complete";

/** The types of the extension commands by which our own clients fetch batches for `foreachBatch`, and listeners' events. */
export const NEXT_MICRO_BATCH = "emberline/NextMicroBatch";
export const LISTENER_EVENTS = "emberline/ListenerEvents";

/** Whether an operator is the leaf that `spark.readStream` gives. Each micro-batch puts its own rows in that place. */
export function isStreamSource(operator: Plan): operator is PlanOfKind<"external"> {
  return operator.kind === "external" && operator.source.isStream === true;
}

export function isStreaming(plan: Plan): boolean {
  return [...allOperators(plan, { subqueries: true })].some(isStreamSource);
}

/** Programs match on these words, since the condition is shared with other errors. */
const NEEDS_WRITE_STREAM = "Queries with streaming sources must be executed with writeStream.start()";

/** The error for an action such as `collect()` on a stream. */
export function readAsBatch(): QueryError {
  return analysisError("_LEGACY_ERROR_TEMP_3102", `${NEEDS_WRITE_STREAM}.`, { msg: NEEDS_WRITE_STREAM });
}

export function isReadAsBatch(error: unknown): boolean {
  return error instanceof QueryError && error.parameters.msg === NEEDS_WRITE_STREAM;
}

export function requireBatch(relation: Relation): Relation {
  if (isStreaming(relation.plan)) throw readAsBatch();
  return relation;
}
