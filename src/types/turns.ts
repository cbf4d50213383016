// Long work on the server's thread stops now and then, so that other requests and interrupts get in.
import { setImmediate as nextRound, setTimeout as sleep } from "node:timers/promises";
import { cancelled } from "../errors/execution-errors.js";

/** Work that yields wherever it can pause. */
export type Steps<T> = Generator<void, T>;

const TURN_MS = 50;
/** Another client's query takes many rounds of the event loop, so after a hold this long it gets time, not one round. */
const LONG_HOLD_MS = 150;
const SHARE_GIVEN_BACK = 0.15;

/** When the work that now has the thread began, as far as it has told us. */
let turn: { readonly start: number } | undefined;

function beginTurn(): void {
  const begun = { start: performance.now() };
  turn = begun;
  setImmediate(() => {
    if (turn === begun) turn = undefined;
  });
}

/** To be awaited before and after each piece of work that may be long. It costs nothing after a short one. */
export function letOthersIn(): Promise<void> | undefined {
  if (!turn) return void beginTurn();
  const heldMs = performance.now() - turn.start;
  return heldMs > TURN_MS ? nextTurn(heldMs) : undefined;
}

async function nextTurn(heldMs: number): Promise<void> {
  turn = undefined;
  // From a callback for input, the first wait ends before any more input is read.
  await nextRound();
  await (heldMs > LONG_HOLD_MS ? sleep(heldMs * SHARE_GIVEN_BACK) : nextRound());
  beginTurn();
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

/** Does the work with no pause. */
export function finished<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
