import { isUtf8 } from "node:buffer";
import { runOnCopies } from "../../engine/kernel-jobs.js";
import { KernelScheduler, type MovableKernel } from "../../engine/kernel-scheduler.js";
import { HAS_CORES_FOR_PACKED_WORK } from "../../engine/worker-pool.js";
import { type LineJob, lineKernel } from "../../evaluator/line-kernel.js";
import type { Relation } from "../../plan/plan.js";
import { type Batch, isPacked, type PackedVector, type Vector } from "../../types/batch.js";
import { ownCopy } from "../../types/copied-vectors.js";
import { CORES } from "../../types/cores.js";
import { STRING } from "../../types/data-type.js";
import { packedStruct } from "../../types/packed-values.js";
import type { FileContext } from "./context.js";

/** Enough that no worker waits while the others' lines are written. */
const MOST_WAITING_BATCHES = HAS_CORES_FOR_PACKED_WORK ? 2 * CORES : 0;

/** Lines have no fixed width, so they need none. Giving any says that they are used at once, which spares a copy. */
const NO_SCRATCH = new ArrayBuffer(0);

export interface EncodedBatch extends Batch {
  /** Gives its lines, to be used at once, or throws. It is absent for a batch that is to be written row by row. */
  lines?(): PackedVector;
}

/** The relation's batches in order, with the lines of their first columns. */
export async function* encodedBatches(
  relation: Relation,
  job: LineJob,
  { executor, run }: FileContext,
): AsyncGenerator<EncodedBatch> {
  const scheduler = new KernelScheduler(executor.workers);
  const stop = () => scheduler.end();
  const kernel = lineKernel(job);
  const movable: MovableKernel = { id: 0, kernel, job: { lines: job }, type: STRING, hasState: false };
  // Bytes that are not UTF-8 are replaced as the rows are written one by one.
  const suits = (vector: Vector, i: number): vector is PackedVector =>
    isPacked(vector) && (job.fields[i].type.kind !== "string" || isUtf8(vector.data));

  async function encode(batch: Batch): Promise<EncodedBatch> {
    const { length } = batch;
    const data = batch.columns.slice(0, job.fields.length);
    if (!data.every(suits)) return batch;
    const rows = packedStruct(data, length);
    if (!HAS_CORES_FOR_PACKED_WORK)
      return { ...batch, lines: () => runOnCopies(kernel, STRING, [rows], length, NO_SCRATCH) };
    const outcome = await scheduler.submit(movable, [ownCopy(rows)], length).settled();
    const lines = () => {
      if ("error" in outcome) throw outcome.error;
      return outcome.result;
    };
    return { ...batch, lines };
  }

  const waiting: Promise<EncodedBatch>[] = [];
  run.signal.addEventListener("abort", stop);
  try {
    for await (const batch of executor.runCopied(relation, run)) {
      waiting.push(encode(batch));
      yield* await Promise.all(waiting.splice(0, Math.max(waiting.length - MOST_WAITING_BATCHES, 0)));
    }
    yield* await Promise.all(waiting);
  } finally {
    run.signal.removeEventListener("abort", stop);
    stop();
  }
}
