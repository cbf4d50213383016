import { Worker } from "node:worker_threads";
import { workerFile } from "../../../evaluator/worker-files.js";
import type { Answer, Call } from "./worker.js";

/** One is kept for the next connection, since starting it takes longer than most queries. */
let spare: SqliteThread | undefined;

/** The server's side of a thread that runs SQLite. */
export class SqliteThread {
  private readonly worker = new Worker(workerFile("sqlite-worker"));
  private readonly waiting: ((answer: Answer) => void)[] = [];
  private failure: string | undefined;

  private constructor() {
    this.worker.on("message", (answer: Answer) => this.waiting.shift()?.(answer));
    this.worker.on("error", ({ message }) => this.fail(message));
    this.worker.on("exit", () => this.fail("SQLite was stopped"));
  }

  static take(): SqliteThread {
    const thread = spare && !spare.failure ? spare : new SqliteThread();
    spare = undefined;
    thread.worker.ref();
    return thread;
  }

  get isBusy(): boolean {
    return this.waiting.length > 0;
  }

  async ask(call: Call): Promise<unknown[][]> {
    if (this.failure) throw new Error(this.failure);
    this.worker.postMessage(call);
    const answer = await new Promise<Answer>((resolve) => this.waiting.push(resolve));
    if ("failure" in answer) throw new Error(answer.failure);
    return answer.rows;
  }

  /** Closes the database. With `atOnce`, it does not wait for the statement that runs. */
  async release(atOnce: boolean): Promise<void> {
    const isClosed = !atOnce && (await this.ask({ kind: "close" }).catch(() => undefined));
    if (!isClosed || spare) return void (await this.worker.terminate());
    this.worker.unref();
    spare = this;
  }

  private fail(failure: string): void {
    this.failure ??= failure;
    for (const resolve of this.waiting.splice(0)) resolve({ failure });
  }
}
