import { cancelled } from "../errors/execution-errors.js";
import { CORES } from "../types/cores.js";
import { defaultInterpreter } from "./interpreter.js";
import { Worker } from "./worker.js";

/** With this many workers busy, a query waits for its first. */
const MAX_BUSY = Math.max(16, 2 * CORES);
const MAX_IDLE = CORES + 2;
const IDLE_MS = 60_000;

/** The Python processes of one server. Starting one takes most of a second, so they are kept between queries. */
export class WorkerPool {
  /** Each with the signal of the query that it works for. */
  private readonly busy = new Map<Worker, AbortSignal>();
  private readonly longLived = new Set<Worker>();
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly waiting = new Set<() => void>();

  constructor(private readonly interpreter = defaultInterpreter()) {}

  /** Whether one more worker would have a core to itself. */
  get hasSpareCore(): boolean {
    return this.busy.size < CORES;
  }

  hasIdleWorker(artifacts: string | undefined): boolean {
    return this.idleWorker(artifacts) !== undefined;
  }

  async acquire(artifacts: string | undefined, signal: AbortSignal): Promise<Worker> {
    // The Python operators of one query feed each other, so making the later ones wait could block it for ever.
    const isUnderWay = () => [...this.busy.values()].includes(signal);
    while (this.busy.size >= MAX_BUSY && !isUnderWay() && !signal.aborted) await this.nextRelease(signal);
    if (signal.aborted) throw cancelled();
    const worker = this.idleWorker(artifacts) ?? new Worker(this.interpreter, artifacts);
    this.forget(worker);
    this.busy.set(worker, signal);
    worker.setIdle(false);
    return worker;
  }

  /** A worker that mostly waits, as for a stream's next batch, keeps no query from getting one. */
  setAside(worker: Worker): void {
    this.busy.delete(worker);
    this.longLived.add(worker);
    for (const wake of this.waiting) wake();
  }

  /** The worker must have finished its task, or have been killed. */
  release(worker: Worker): void {
    this.longLived.delete(worker);
    this.busy.delete(worker);
    for (const wake of this.waiting) wake();
    if (!worker.isAlive) return;
    worker.setIdle(true);
    this.idle.set(worker, setTimeout(() => this.retire(worker), IDLE_MS).unref());
    const [oldest] = this.idle.keys();
    if (this.idle.size > MAX_IDLE) this.retire(oldest);
  }

  async close(): Promise<void> {
    const workers = [...this.busy.keys(), ...this.longLived, ...this.idle.keys()];
    for (const worker of workers) {
      worker.setIdle(false);
      this.retire(worker);
    }
    await Promise.all(workers.map(({ ended }) => ended));
  }

  private idleWorker(artifacts: string | undefined): Worker | undefined {
    return [...this.idle.keys()].findLast((worker) => worker.isAlive && worker.artifacts === artifacts);
  }

  private nextRelease(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        this.waiting.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      this.waiting.add(wake);
      signal.addEventListener("abort", wake);
    });
  }

  private forget(worker: Worker): void {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
  }

  private retire(worker: Worker): void {
    this.forget(worker);
    worker.kill();
  }
}
