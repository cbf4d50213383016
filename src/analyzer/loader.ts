import { unrepeatable } from "../types/unrepeatable.js";

/** Thrown to abandon an attempt at analysis until what it asked for has arrived. */
class Waiting extends Error {}

type Outcome = { readonly value: unknown } | { readonly error: unknown };

/**
 * Lets the analyzer stay synchronous although files' schemas and pivot values take time to get. Asking for something
 * that has not arrived ends the attempt, and the next attempt finds it here.
 */
export class Loader {
  private readonly outcomes = new Map<object | bigint, Outcome>();
  private readonly underway = new Map<object | bigint, Promise<void>>();

  /** `key` is the node that asks, which is the same object in every attempt, or its plan id. */
  load<T>(key: object | bigint, start: () => T | Promise<T>): T {
    const outcome = unrepeatable(this.outcomes.get(key));
    if (outcome && "error" in outcome) throw outcome.error;
    if (outcome) return outcome.value as T;
    if (!this.underway.has(key)) {
      const started = start();
      if (!(started instanceof Promise)) return started;
      const settled = started.then(
        (value) => void this.outcomes.set(key, { value }),
        (error) => void this.outcomes.set(key, { error }),
      );
      this.underway.set(key, settled);
    }
    throw new Waiting();
  }

  /** Runs both, even if the first must wait, so that a query of many files takes two attempts and not one for each. */
  both<A, B>(first: () => A, second: () => B): [A, B] {
    let left: A;
    try {
      left = first();
    } catch (error) {
      if (error instanceof Waiting) lookAhead(second);
      throw error;
    }
    return [left, second()];
  }

  async untilLoaded<T>(attempt: () => T): Promise<T> {
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!(error instanceof Waiting)) throw error;
      }
      await Promise.all(this.underway.values());
    }
  }
}

function lookAhead(work: () => unknown): void {
  try {
    work();
  } catch {
    // The next attempt raises this error again, unless an earlier part of the query fails first.
  }
}
