// JavaScript cannot be stopped from its own thread. So what runs on the server's thread counts its work, and gives up
// when that passes a budget. The count depends only on the data, never on a clock.

/** Thrown where work is too much for this thread. It has had no effect, so the engine or a worker can take over. */
export class TooMuchWork extends Error {}

/** A unit is the work of making one value, so this is about a fifth of a second. */
export const USUAL_BUDGET = 5_000_000;

let left = Number.POSITIVE_INFINITY;
let isCounting = false;
let isOnWorker = false;

/** Counts work, before it is done where that is possible. Outside `withinBudget` it has no effect. */
export function spend(units: number): void {
  left -= units;
  if (left < 0) throw new TooMuchWork();
}

/** Whether `spend` has an effect, for those who need work of their own to know what to spend. */
export function hasBudget(): boolean {
  return isCounting;
}

/** Work inside other such work shares its budget. */
export function withinBudget<T>(work: () => T, budget = USUAL_BUDGET): T {
  if (isCounting || isOnWorker) return work();
  [isCounting, left] = [true, budget];
  try {
    const result = work();
    // A function that turns errors into NULLs may have caught ours.
    spend(0);
    return result;
  } finally {
    [isCounting, left] = [false, Number.POSITIVE_INFINITY];
  }
}

/** For a thread that can be ended from outside. */
export function liftBudgets(): void {
  isOnWorker = true;
}
