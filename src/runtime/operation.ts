import { cancelled } from "../errors/execution-errors.js";
import { type QueryError, sqlException } from "../errors/query-error.js";
import { asQueryError } from "./failure.js";

export type OperationState = "running" | "succeeded" | "failed" | "cancelled";

/** Production pauses while this many bytes wait for the reader. */
const READ_AHEAD_BYTES = 8 << 20;
/** This many bytes of what was sent stay for a reader that lost its connection, unless it releases them first. */
const REPLAY_BYTES = 64 << 20;
/** What an item counts as on top of its payload, so that small ones cannot pile up either. */
const ITEM_OVERHEAD = 256;

interface Entry<T> {
  readonly item: T;
  /** The bytes produced before this item. */
  readonly offset: number;
}

/**
 * A running query or command, and its numbered outputs. It outlives the connection that started it, so a reader can
 * come back and go on from any output that is still held.
 */
export class Operation<T> {
  state: OperationState = "running";
  /** When it last had no reader, in milliseconds; absent while it has one. */
  detachedSince: number | undefined = Date.now();
  /** Set on one that only waits for a stream's events. Interrupts pass over it, and a stopping server does not wait for it. */
  isBackground = false;
  private readonly controller = new AbortController();
  private entries: Entry<T>[] = [];
  private firstHeld = 0;
  private nextToSend = 0;
  private producedBytes = 0;
  private failure: QueryError | undefined;
  private reader: symbol | undefined;
  private waiters: (() => void)[] = [];

  constructor(
    readonly id: string,
    readonly tags: readonly string[],
    readonly reattachable: boolean,
  ) {}

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** The number that the next output will have. */
  get nextIndex(): number {
    return this.firstHeld + this.entries.length;
  }

  /** Whether every output so far has been read. */
  get isCaughtUp(): boolean {
    return this.nextToSend === this.nextIndex;
  }

  /** Runs `work` and records how it ended. */
  async run(work: () => Promise<void>): Promise<QueryError | undefined> {
    try {
      await work();
      this.finish("succeeded");
    } catch (error) {
      this.finish("failed", asQueryError(error));
    }
    return this.failure;
  }

  /** Adds an output, and resolves when there is room for another. */
  async emit(item: T, bytes = 0): Promise<void> {
    this.signal.throwIfAborted();
    this.entries.push({ item, offset: this.producedBytes });
    this.producedBytes += bytes + ITEM_OVERHEAD;
    this.wake();
    while (this.producedBytes - this.offsetOf(this.nextToSend) > READ_AHEAD_BYTES) {
      await this.change();
      this.signal.throwIfAborted();
    }
  }

  /** Stops the work. The reader hears at once, however long the work takes to notice. Tells whether it was running. */
  cancel(): boolean {
    if (this.state !== "running") return false;
    const reason = cancelled();
    this.finish("cancelled", reason);
    this.controller.abort(reason);
    return true;
  }

  /** Drops the outputs up to and including this one. */
  release(index: number): void {
    const count = Math.min(index + 1, this.nextToSend) - this.firstHeld;
    if (count <= 0) return;
    this.entries.splice(0, count);
    this.firstHeld += count;
  }

  /** The outputs from `start` on, then the failure if there was one. It displaces any earlier reader. */
  async *read(start: number, signal: AbortSignal): AsyncGenerator<T> {
    this.requireHeld(start);
    const reader = Symbol();
    const wake = () => this.wake();
    [this.reader, this.nextToSend, this.detachedSince] = [reader, start, undefined];
    signal.addEventListener("abort", wake);
    wake();
    try {
      while (!signal.aborted) {
        if (this.reader !== reader) throw sqlException("INVALID_CURSOR.DISCONNECTED", "Another reader took over.");
        if (this.state !== "cancelled" && this.nextToSend < this.nextIndex) yield this.take();
        else if (this.failure) throw this.failure;
        else if (this.state === "succeeded") return;
        else await this.change();
      }
    } finally {
      signal.removeEventListener("abort", wake);
      if (this.reader === reader) this.detachedSince = Date.now();
    }
  }

  private take(): T {
    const index = this.nextToSend++;
    const { item, offset } = this.entries[index - this.firstHeld];
    if (!this.reattachable) this.release(index);
    while (offset - this.offsetOf(this.firstHeld) > REPLAY_BYTES) this.release(this.firstHeld);
    this.wake();
    return item;
  }

  private requireHeld(start: number): void {
    const responseId = String(start - 1);
    if (!Number.isInteger(start) || start < 0 || start > this.nextIndex) {
      throw sqlException("INVALID_CURSOR.POSITION_NOT_FOUND", "The operation never sent that response.", {
        responseId,
      });
    }
    if (start < this.firstHeld) {
      const detail = "The responses after that one are no longer held, so the query must be run again.";
      throw sqlException("INVALID_CURSOR.POSITION_NOT_AVAILABLE", detail, { responseId, index: String(start) });
    }
  }

  private offsetOf(index: number): number {
    return this.entries[index - this.firstHeld]?.offset ?? this.producedBytes;
  }

  private finish(state: OperationState, failure?: QueryError): void {
    if (this.state !== "running") return;
    [this.state, this.failure] = [state, failure];
    this.wake();
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  private wake(): void {
    for (const resolve of this.waiters.splice(0)) resolve();
  }
}
