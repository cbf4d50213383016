import { sparkException } from "../../errors/query-error.js";
import { streamsOf } from "../manager.js";
import { Changes } from "../waiting.js";
import { asDataFrame } from "./batch-frame.js";
import type { OpenSink, SinkContext } from "./sink.js";

export interface HandedBatch {
  readonly batchId: number;
  /** For a `CachedRemoteRelation`. The client removes it when it has no more use for it. */
  readonly relationId: string;
}

export interface BatchOutcome {
  readonly batchId: number;
  /** What the function raised. */
  readonly error?: string | null;
}

/** Where a query's batches wait for a client that runs the `foreachBatch` function in its own process. */
export class ClientBatches {
  private readonly changes = new Changes();
  private current: (HandedBatch & { outcome?: BatchOutcome }) | undefined;
  private isClosed = false;

  /** Takes the outcome of the last batch, and waits for another. Undefined once the query has ended. */
  async next(outcome: BatchOutcome | undefined, signal: AbortSignal): Promise<HandedBatch | undefined> {
    if (this.current && this.current.batchId === outcome?.batchId) this.current.outcome = outcome;
    this.changes.notify();
    await this.changes.until(() => this.isClosed || (this.current !== undefined && !this.current.outcome), signal);
    return this.isClosed ? undefined : this.current;
  }

  async hand(batch: HandedBatch, signal: AbortSignal): Promise<void> {
    this.current = batch;
    this.changes.notify();
    await this.changes.until(() => this.current?.outcome !== undefined, signal);
    const reason = this.current.outcome?.error;
    if (typeof reason !== "string") return;
    throw sparkException("FOREACH_BATCH_USER_FUNCTION_ERROR", `The function of foreachBatch failed: ${reason}`, {
      reason,
    });
  }

  close(): void {
    this.isClosed = true;
    this.changes.notify();
  }
}

export function clientBatchSink({ session, context: { run } }: SinkContext): OpenSink {
  const batches = new ClientBatches();
  return {
    description: "ForeachBatchSink",
    isTransient: true,
    onStart: async (runId) => void streamsOf(session).clientBatches.set(runId, batches),
    addBatch: async (batchId, rows) =>
      batches.hand({ batchId, relationId: await asDataFrame(rows, session, run.signal) }, run.signal),
    close: async () => batches.close(),
  };
}
