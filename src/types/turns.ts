// Long work on the server's thread stops now and then, so that other requests and interrupts get in.
import { setImmediate } from "node:timers/promises";
import { cancelled } from "../errors/execution-errors.js";

/** Work that yields wherever it can pause. */
export type Steps<T> = Generator<void, T>;

const TURN_MS = 50;

let turnStart = 0;

/** To be awaited between two pieces of work that may be long. It costs nothing if others were let in a moment ago. */
export function letOthersIn(): Promise<void> | undefined {
  return performance.now() - turnStart > TURN_MS ? nextTurn() : undefined;
}

async function nextTurn(): Promise<void> {
  // From a callback for input, the first wait ends before any more input is read.
  await setImmediate();
  await setImmediate();
  turnStart = performance.now();
}

export async function inTurns<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const pause = letOthersIn();
    if (pause) await pause;
    if (signal?.aborted) throw cancelled();
  }
}
