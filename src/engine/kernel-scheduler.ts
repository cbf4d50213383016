import { cancelled } from "../errors/execution-errors.js";
import { internalError } from "../errors/query-error.js";
import type { Kernel, KernelJob } from "../evaluator/kernel.js";
import type { PackedVector } from "../types/batch.js";
import { CORES } from "../types/cores.js";
import type { DataType } from "../types/data-type.js";
import { TooMuchWork, withinBudget } from "../types/work.js";
import { runOnCopies } from "./kernel-jobs.js";
import { finishedTask, type KernelWorker, type Task, type WorkerPool } from "./worker-pool.js";

/** Up to here a trip to another thread costs about what it saves. */
const FEW_ROWS = 16_384;
/** Up to here a statement is done about as soon as a new thread has started. */
const ROWS_WORTH_A_THREAD = 100_000;
/** A smaller batch of large input is what a filter, an aggregate or a limit has left of it. */
const LEAST_FULL_BATCH = 1024;

export interface MovableKernel {
  readonly id: number;
  readonly kernel: Kernel;
  readonly job: KernelJob;
  readonly type: DataType;
  /** Set where a batch depends on those before it, as with seeded random values, so that one thread must get them all. */
  readonly hasState: boolean;
}

/**
 * Picks the thread for each batch of one statement's kernels. Large input goes to a worker for each core. Small input
 * stays on this thread, unless it turns out to be large after all, or a batch to be too much work.
 */
export class KernelScheduler {
  /** The plan's estimate of its input. */
  expectedRows = 0;
  private readonly workers: KernelWorker[] = [];
  private readonly heavy = new Set<MovableKernel>();
  private rows = 0;
  private hasEnded = false;

  constructor(private readonly pool: WorkerPool) {}

  submit(movable: MovableKernel, copies: readonly PackedVector[], length: number): Task {
    if (this.hasEnded) return finishedTask({ error: cancelled() });
    const { id: kernelId, kernel, job, type } = movable;
    const on = (worker: KernelWorker) => worker.submit({ kernelId, definition: { job, type }, copies, length });
    this.rows += length;
    if (movable.hasState) return on(this.workers[0] ?? this.anyWorker());
    const isLarge = this.expectedRows > ROWS_WORTH_A_THREAD && length >= LEAST_FULL_BATCH;
    if (isLarge || this.heavy.has(movable)) return on(this.anyWorker());
    const started = this.rows > FEW_ROWS && CORES > 1 ? this.startedWorker() : undefined;
    if (started) return on(started);
    try {
      return finishedTask({ result: withinBudget(() => runOnCopies(kernel, type, copies, length)) });
    } catch (error) {
      if (!(error instanceof TooMuchWork)) return finishedTask({ error });
      this.heavy.add(movable);
      return on(this.anyWorker());
    }
  }

  /** Stops the batches that are under way. */
  end(): void {
    this.hasEnded = true;
    for (const worker of this.workers.splice(0)) this.pool.giveBack(worker);
  }

  private startedWorker(): KernelWorker | undefined {
    this.grow(this.rows > ROWS_WORTH_A_THREAD ? "spare" : "never");
    return leastLoaded(this.workers.filter((worker) => worker.hasStarted));
  }

  private anyWorker(): KernelWorker {
    this.grow(this.workers.length > 0 ? "spare" : "always");
    const worker = leastLoaded(this.workers);
    if (!worker) throw internalError("The pool gave no worker.");
    return worker;
  }

  /** Takes one more worker if all are busy. */
  private grow(starts: Parameters<WorkerPool["borrow"]>[0]): void {
    if (this.workers.length >= CORES || this.workers.some((worker) => worker.load === 0)) return;
    const worker = this.pool.borrow(starts);
    if (worker) this.workers.push(worker);
  }
}

function leastLoaded(workers: readonly KernelWorker[]): KernelWorker | undefined {
  return workers.length > 0 ? workers.reduce((best, worker) => (worker.load < best.load ? worker : best)) : undefined;
}
