import { cancelled } from "../errors/execution-errors.js";
import { internalError } from "../errors/query-error.js";
import type { Answer, CallHeader, Message, Request, RowsHeader, TaskHeader } from "./messages.js";
import type { WorkerPool } from "./pool.js";
import { PythonFailure, type Worker } from "./worker.js";

export type Rows = Message<RowsHeader>;
export type Input = Message<RowsHeader | CallHeader>;

export interface Job {
  readonly pool: WorkerPool;
  readonly task: Message<TaskHeader>;
  readonly signal: AbortSignal;
  /** Set for a task that lasts as long as a streaming query. */
  readonly isLongLived?: true;
}

/** Messages sent to a worker and not yet answered. With three, it has work while we read its last answer. */
const IN_FLIGHT_PER_WORKER = 3;
/** How long a function whose answers are no longer wanted has to wind up, which saves starting a new worker. */
const STOP_GRACE_MS = 250;

/** One worker's run of a task, from taking it from the pool to giving it back. */
export class Lease {
  private hasEndedInput = false;
  private hasFinished = false;

  /** The only way to stop a function in the middle of a call is to end its process. */
  readonly interrupt = () => {
    if (!this.hasFinished) this.worker.kill();
  };

  static async open(job: Job): Promise<Lease> {
    const worker = await job.pool.acquire(job.task.header.artifacts, job.signal);
    if (job.isLongLived) job.pool.setAside(worker);
    return new Lease(job, worker);
  }

  private constructor(
    private readonly job: Job,
    private readonly worker: Worker,
  ) {
    job.signal.addEventListener("abort", this.interrupt);
    void worker.send(job.task);
  }

  get takesInput(): boolean {
    return !this.hasEndedInput;
  }

  async send(request: Request): Promise<void> {
    if (this.takesInput) await this.worker.send(request);
  }

  endInput(kind: "end" | "stop" = "end"): void {
    void this.send({ header: { kind }, parts: [] });
    this.hasEndedInput = true;
  }

  async receive(): Promise<Answer | undefined> {
    try {
      const answer = await this.worker.receive();
      this.hasFinished = !answer;
      return answer;
    } catch (error) {
      this.hasFinished = error instanceof PythonFailure;
      throw this.job.signal.aborted ? cancelled() : error;
    }
  }

  async close(graceMs = STOP_GRACE_MS): Promise<void> {
    this.endInput("stop");
    if (!this.hasFinished) await this.discardAnswers(graceMs);
    this.job.signal.removeEventListener("abort", this.interrupt);
    this.job.pool.release(this.worker);
  }

  private async discardAnswers(graceMs: number): Promise<void> {
    const timer = setTimeout(this.interrupt, graceMs);
    // A failure on rows that nobody wants does not fail the query.
    while (await this.receive().catch(() => undefined));
    clearTimeout(timer);
  }
}

/** Runs a function that reads and answers at its own pace, on one worker. With no input it is not called. */
export async function* exchangeFreely(job: Job, input: AsyncGenerator<Input>): AsyncGenerator<Answer> {
  let next = await input.next();
  if (next.done) return;
  const inputFailure = new AbortController();
  let lease: Lease | undefined;
  const feed = async (to: Lease) => {
    for (; !next.done && to.takesInput; next = await input.next()) await to.send(next.value);
    to.endInput();
  };
  try {
    lease = await Lease.open(job);
    feed(lease).catch((error) => {
      inputFailure.abort(error);
      lease?.interrupt();
    });
    for (let answer = await lease.receive(); answer; answer = await lease.receive()) yield answer;
  } catch (error) {
    inputFailure.signal.throwIfAborted();
    throw error;
  } finally {
    await lease?.close();
    await input.return(undefined);
  }
}

/** Runs a function that answers each message by itself, on as many workers as pay off. Answers keep their order. */
export async function* exchangeInTurn(job: Job, input: AsyncGenerator<Rows>): AsyncGenerator<Answer> {
  const { pool, task } = job;
  const leases: Lease[] = [];
  const awaited: Lease[] = [];
  const answerOf = async (lease: Lease) => {
    const answer = await lease.receive();
    if (!answer) throw internalError(`The Python worker did not answer for ${task.header.name}.`);
    return answer;
  };
  let sent = 0;
  try {
    for await (const rows of input) {
      // A new process is started only for an input that has kept the present ones busy.
      const isWorthStarting = sent >= 2 * IN_FLIGHT_PER_WORKER * leases.length;
      const mayAdd = pool.hasSpareCore && (isWorthStarting || pool.hasIdleWorker(task.header.artifacts));
      if (leases.length === 0 || mayAdd) leases.push(await Lease.open(job));
      const lease = leases[sent++ % leases.length];
      void lease.send(rows);
      awaited.push(lease);
      if (awaited.length < IN_FLIGHT_PER_WORKER * leases.length) continue;
      for (const oldest of awaited.splice(0, 1)) yield await answerOf(oldest);
    }
    for (const lease of leases) lease.endInput();
    for (const lease of awaited) yield await answerOf(lease);
    for (const lease of leases) await lease.receive();
  } finally {
    await Promise.all(leases.map((lease) => lease.close()));
  }
}
