import { cancelled } from "../errors/execution-errors.js";

/** Timers take no more. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Lets tasks wait for a condition, which is tested again at each `notify`. */
export class Changes {
  private readonly waiters = new Set<() => void>();

  notify(): void {
    for (const waiter of [...this.waiters]) waiter();
  }

  /** False if the time ran out first. It fails if the signal aborts. */
  until(condition: () => boolean, signal: AbortSignal, timeoutMs = Infinity): Promise<boolean> {
    if (condition()) return Promise.resolve(true);
    if (signal.aborted) return Promise.reject(cancelled());
    return new Promise((resolve, reject) => {
      const end = (settle: () => void) => {
        this.waiters.delete(test);
        signal.removeEventListener("abort", onAbort);
        clearTimeout(timer);
        settle();
      };
      const test = () => void (condition() && end(() => resolve(true)));
      const onAbort = () => end(() => reject(cancelled()));
      const timer = timeoutMs > LONGEST_TIMER_MS ? undefined : setTimeout(() => end(() => resolve(false)), timeoutMs);
      this.waiters.add(test);
      signal.addEventListener("abort", onAbort);
    });
  }
}
