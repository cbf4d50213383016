import { setImmediate as nextRound } from "node:timers/promises";
import type { Changes } from "./waiting.js";

/** An idle query first looks for data after the shortest pause, and then less and less often. */
const SHORTEST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 250;
/** Where looking is slow, as in a huge folder or an object store, the pause is this many times as long, up to a limit. */
const PAUSE_PER_LOOK = 50;
const LONGEST_SLOW_PAUSE_MS = 5000;
const LONGEST_SLEEP_MS = 60_000;

/** Decides when the next trigger begins. */
export class Pace {
  readonly message: string;
  private pauseMs = 0;
  private lastLookMs = 0;

  constructor(
    private readonly intervalMs: number,
    private readonly changes: Changes,
    private readonly signal: AbortSignal,
  ) {
    this.message = intervalMs > 0 ? "Waiting for next trigger" : "Waiting for data to arrive";
  }

  /** `isWanted` cuts a pause short, but not the user's interval. */
  async wait(outcome: "data" | "emptyBatch" | "nothing", startedMs: number, isWanted: () => boolean): Promise<void> {
    const { intervalMs, changes, signal } = this;
    const idleMs = this.pauseAfter(outcome, Date.now() - startedMs);
    // As in Spark, triggers fall on multiples of the interval. A timer may fire early, so the clock decides.
    const nextMs = intervalMs > 0 ? (Math.floor(startedMs / intervalMs) + 1) * intervalMs : 0;
    if (idleMs > intervalMs) await changes.until(isWanted, signal, idleMs);
    while (Date.now() < nextMs)
      await changes.until(() => false, signal, Math.min(nextMs - Date.now(), LONGEST_SLEEP_MS));
    await nextRound();
  }

  /** A timeout in processing time asks for one empty batch after another, so those are paced too, but for the first. */
  private pauseAfter(outcome: "data" | "emptyBatch" | "nothing", tookMs: number): number {
    const pauseMs = outcome === "data" ? 0 : this.pauseMs;
    this.pauseMs = outcome === "data" ? 0 : Math.min(Math.max(2 * pauseMs, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
    if (outcome !== "nothing") return pauseMs;
    // One slow look may only mean that another query had the thread.
    const lookMs = Math.min(tookMs, this.lastLookMs);
    this.lastLookMs = tookMs;
    return Math.max(this.pauseMs, Math.min(PAUSE_PER_LOOK * lookMs, LONGEST_SLOW_PAUSE_MS));
  }
}
