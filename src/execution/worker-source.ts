import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { isError } from "../errors/is-error.js";
import { limitExceeded, QueryError } from "../errors/query-error.js";
import { workerFile } from "../evaluator/worker-files.js";
import type { QueryClock } from "../functions/definition.js";
import type { AggregateCall, Column, Expression } from "../plan/expression.js";
import type { RowSource } from "../plan/plan.js";
import { isPacked } from "../types/batch.js";
import { buffersOf } from "../types/copied-vectors.js";
import { reserveBytes } from "../types/memory.js";
import type { Value } from "../types/value.js";

export interface ExpressionJob {
  readonly expression: Expression;
  readonly columns: readonly Column[];
  readonly clock: QueryClock;
}

/** Each aggregate gets a column of gathered groups, and the answer is a struct of their results. */
export type WorkerJob = ExpressionJob | { readonly aggregates: readonly AggregateCall[] };

export type WorkerAnswer = { values: Value[] } | { error: ConstructorParameters<typeof QueryError> };

/** A thread that needs more fails its own query. It also bounds what can come back to the server's heap at once. */
const WORKER_HEAP_MB = 1024;
/** The size of an answer is unknown until it has arrived, so this stands for it. */
const ANSWER_BYTES = 64 << 20;

/** Computes one column from `width` others on a thread of its own, which an interrupt ends. */
export function workerSource(job: WorkerJob, width: number): RowSource {
  return {
    description: "a slow expression",
    copiedColumns: width,
    async *produce([input], signal) {
      const resourceLimits = { maxOldGenerationSizeMb: WORKER_HEAP_MB };
      const worker = new Worker(workerFile("kernel-worker"), { workerData: job, resourceLimits });
      try {
        for await (const batch of input) {
          reserveBytes(ANSWER_BYTES);
          const copies = batch.columns.filter(isPacked).filter(({ copied }) => copied);
          worker.postMessage(batch, copies.flatMap(buffersOf));
          const [answer]: WorkerAnswer[] = await once(worker, "message", { signal });
          if ("error" in answer) throw new QueryError(...answer.error);
          yield { length: batch.length, columns: [answer.values] };
        }
      } catch (error) {
        const isFull = isError(error) && "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY";
        throw isFull ? limitExceeded("The memory in bytes that a slow function takes", WORKER_HEAP_MB << 20) : error;
      } finally {
        await worker.terminate();
      }
    },
  };
}
