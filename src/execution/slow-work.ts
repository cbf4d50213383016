import type { Job } from "../engine/database.js";
import { limitExceeded } from "../errors/query-error.js";
import { clockAtNow } from "../evaluator/implementation.js";
import { guardian, TIME_SLICE_MS, TooSlow, watcher } from "../evaluator/time-slice.js";
import type { Relation } from "../plan/plan.js";
import type { Batch } from "../types/batch.js";
import { offloadSlowAggregates } from "./offloaded-aggregates.js";
import { offloadSlowCalls } from "./offloading.js";

interface Cancellable extends Pick<Job, "signal"> {
  prepare?(relation: Relation): Promise<Relation>;
}

/** A query that has already given rows cannot start over, so its kernels get longer before it fails. */
const LAST_CHANCE_MS = 3000;

/** A kernel that outlasts its time slice is stopped, and the query starts over with such work on other threads. */
export async function* retryingSlowWork<Options extends Cancellable>(
  relation: Relation,
  options: Options,
  attempt: (relation: Relation, run: Options & Job) => AsyncGenerator<Batch>,
): AsyncGenerator<Batch> {
  let hasAnswered = false;
  const moved = new Set<string>();
  const newGuard = () => guardian((name) => !hasAnswered && !moved.has(name));
  const watch = watcher(() => (hasAnswered ? LAST_CHANCE_MS : TIME_SLICE_MS));
  let run: Options & Job = { ...options, clock: clockAtNow(), watch, guard: newGuard() };
  for (let rewritten = relation; ; ) {
    try {
      for await (const batch of attempt(rewritten, run)) {
        hasAnswered = true;
        yield batch;
      }
      return;
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error;
      if (hasAnswered)
        throw limitExceeded("The time in milliseconds that one expression took for a batch of rows", LAST_CHANCE_MS);
      for (const name of error.functions) moved.add(name);
      run = { ...unwatched(run), guard: newGuard() };
      // Cached rows are brought in first, since a rewritten plan no longer shows where they belong.
      const prepared = (await options.prepare?.(relation)) ?? relation;
      rewritten = offloadSlowAggregates(offloadSlowCalls(prepared, moved, run.clock), moved, run.clock);
    }
  }
}

/** For a query that cannot start over. */
export function startRun({ signal }: Cancellable): Job {
  return { signal, clock: clockAtNow(), watch: (work) => work(), guard: guardian(() => false) };
}

export function unwatched<Run extends Job>(run: Run): Run {
  return { ...run, watch: (work) => work() };
}
