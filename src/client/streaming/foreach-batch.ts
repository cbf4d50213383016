import { NEXT_MICRO_BATCH } from "../../plan/streams.js";
import type { BatchOutcome, HandedBatch } from "../../streaming/sinks/client-batches.js";
import { DataFrame } from "../dataframe.js";
import { buildPlan } from "../plan.js";
import { runCommand } from "../running.js";
import type { SparkSession } from "../session.js";
import type { StreamingQuery } from "./query.js";

/** @internal */
export type BatchFunction = (batch: DataFrame, batchId: number) => unknown;

/**
 * Fetches the query's batches and runs the function on each, until the query or its session ends.
 * @internal
 */
export async function serveBatches(session: SparkSession, query: StreamingQuery, onBatch: BatchFunction) {
  let batch = await nextBatch(session, { runId: query.runId });
  while (batch) {
    const { batchId, relationId } = batch;
    const rows = new DataFrame(buildPlan(session, () => ({ case: "cachedRemoteRelation", value: { relationId } })));
    let error: string | undefined;
    try {
      await onBatch(rows, batchId);
    } catch (cause) {
      query.thrown = { cause };
      error = String(cause);
    }
    batch = await nextBatch(session, { runId: query.runId, outcome: { batchId, error }, released: [relationId] });
  }
}

async function nextBatch(
  session: SparkSession,
  request: { runId: string; outcome?: BatchOutcome; released?: string[] },
): Promise<HandedBatch | null> {
  const value = { typeUrl: NEXT_MICRO_BATCH, value: Buffer.from(JSON.stringify(request)) };
  const responses = await runCommand(session, () => ({ case: "extension", value }));
  const answer = responses.find((response) => response.case === "extension")?.value;
  return answer ? JSON.parse(Buffer.from(answer.value).toString()) : null;
}
