import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { cancelled } from "../errors/execution-errors.js";
import { Fallback } from "../errors/fallback.js";
import { isError } from "../errors/is-error.js";
import { limitExceeded, QueryError } from "../errors/query-error.js";
import { workerFile } from "../evaluator/worker-files.js";
import type { PackedVector } from "../types/batch.js";
import { buffersOf } from "../types/copied-vectors.js";
import { CORES } from "../types/cores.js";
import type { BatchAnswer, BatchRequest, WorkerSetUp } from "./kernel-worker.js";

/** A thread that needs more fails its own query. */
const WORKER_HEAP_MB = 1024;
const IDLE_MS = 15_000;
/** Work on whole columns is too quick to gain from a worker while DuckDB keeps the only other core busy. */
export const HAS_CORES_FOR_PACKED_WORK = CORES > 2;

export type Outcome = { readonly result: PackedVector } | { readonly error: unknown };

/** One batch of one kernel. */
export interface Task {
  outcome?: Outcome;
  /** Blocks this thread until there is an outcome, or for so many milliseconds. */
  wait(milliseconds: number): void;
  settled(): Promise<Outcome>;
}

export function finishedTask(outcome: Outcome): Task {
  return { outcome, wait() {}, settled: async () => outcome };
}

function outcomeOf(answer: BatchAnswer): Outcome {
  if ("result" in answer) return answer;
  if ("queryError" in answer) return { error: new QueryError(...answer.queryError) };
  return { error: "fallback" in answer ? new Fallback(answer.fallback) : answer.failure };
}

/** DuckDB's calls cannot await, so they take answers from the port by hand. */
export class KernelWorker {
  /** Set once it has been ended, or has failed. */
  failure: unknown;
  private readonly thread: Worker;
  private readonly port: MessagePort;
  private readonly signals = new Int32Array(new SharedArrayBuffer(4));
  private readonly unanswered: ((outcome: Outcome) => void)[] = [];
  private readonly kernelIds = new Set<number>();

  constructor() {
    const { port1, port2 } = new MessageChannel();
    const workerData: WorkerSetUp = { port: port2, signals: this.signals };
    const resourceLimits = { maxOldGenerationSizeMb: WORKER_HEAP_MB };
    this.port = port1;
    this.thread = new Worker(workerFile("kernel-worker"), { workerData, transferList: [port2], resourceLimits });
    this.thread.unref();
    port1.on("message", (answer) => this.settle(answer)).unref();
    this.thread.on("error", (error) => {
      const isFull = isError(error) && "code" in error && error.code === "ERR_WORKER_OUT_OF_MEMORY";
      this.end(isFull ? limitExceeded("The memory in bytes that a function takes", WORKER_HEAP_MB << 20) : error);
    });
  }

  get hasStarted(): boolean {
    return Atomics.load(this.signals, 0) > 0;
  }

  /** How many batches it has still to answer. */
  get load(): number {
    for (let received = receiveMessageOnPort(this.port); received; received = receiveMessageOnPort(this.port))
      this.settle(received.message);
    return this.unanswered.length;
  }

  /** The request's copies move to the thread, and are empty here afterwards. */
  submit(request: BatchRequest): Task {
    if (this.failure) return finishedTask({ error: this.failure });
    const definition = this.kernelIds.has(request.kernelId) ? undefined : request.definition;
    this.port.postMessage({ ...request, definition }, request.copies.flatMap(buffersOf));
    this.kernelIds.add(request.kernelId);
    const settled = new Promise<Outcome>((resolve) => {
      this.unanswered.push((outcome) => {
        task.outcome = outcome;
        resolve(outcome);
      });
    });
    const task: Task = {
      wait: (milliseconds) => this.waitFor(task, performance.now() + milliseconds),
      settled: () => settled,
    };
    this.port.ref();
    return task;
  }

  forgetKernels(): void {
    this.kernelIds.clear();
    this.port.postMessage("forget");
  }

  end(reason: unknown = cancelled()): void {
    this.failure ??= reason;
    for (const settle of this.unanswered.splice(0)) settle({ error: reason });
    this.port.close();
    void this.thread.terminate();
  }

  private settle(answer: BatchAnswer): void {
    this.unanswered.shift()?.(outcomeOf(answer));
    if (this.unanswered.length === 0) this.port.unref();
  }

  private waitFor(task: Task, deadline: number): void {
    for (;;) {
      const seen = Atomics.load(this.signals, 0);
      if (this.load === 0 || task.outcome) return;
      if (Atomics.wait(this.signals, 0, seen, Math.max(deadline - performance.now(), 0)) === "timed-out") return;
    }
  }
}

/** Threads for kernels. A statement has its own, so that an interrupt can end them, and hands them back when it is done. */
export class WorkerPool {
  private readonly idle = new Map<KernelWorker, NodeJS.Timeout>();
  private readonly lent = new Set<KernelWorker>();

  /** A worker that is idle, or else a new one if `starts` is "always", or is "spare" and some core has none. */
  borrow(starts: "never" | "spare" | "always"): KernelWorker | undefined {
    const [known] = this.idle.keys();
    if (known) this.leaveIdle(known);
    const mayStart = starts === "always" || (starts === "spare" && this.lent.size < CORES);
    const worker = known ?? (mayStart ? new KernelWorker() : undefined);
    if (worker) this.lent.add(worker);
    return worker;
  }

  giveBack(worker: KernelWorker): void {
    this.lent.delete(worker);
    if (worker.failure || worker.load > 0 || this.idle.size >= CORES) {
      worker.end();
      return;
    }
    worker.forgetKernels();
    const expire = () => {
      this.leaveIdle(worker);
      worker.end();
    };
    this.idle.set(worker, setTimeout(expire, IDLE_MS).unref());
  }

  close(): void {
    for (const worker of [...this.idle.keys(), ...this.lent]) {
      this.leaveIdle(worker);
      worker.end();
    }
  }

  private leaveIdle(worker: KernelWorker): void {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
  }
}
