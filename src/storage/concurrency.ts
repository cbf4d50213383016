import { setMaxListeners } from "node:events";

/** How many requests one task keeps going, so that their round trips to a store overlap. */
const REQUESTS_AT_ONCE = 8;

/**
 * Like `Promise.all` over `items.map(work)`, but a few at a time. After a failure no more are started, those under way
 * are awaited, and the error of the earliest item is thrown.
 */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  work: (item: T, index: number) => Promise<R>,
  atOnce = REQUESTS_AT_ONCE,
): Promise<R[]> {
  const results = new Array<R>(items.length);
  const failures: { index: number; error: unknown }[] = [];
  let next = 0;
  async function takeTurns(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await work(items[index], index);
      } catch (error) {
        failures.push({ index, error });
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(atOnce, items.length) }, takeTurns));
  if (failures.length > 0) throw failures.reduce((a, b) => (a.index < b.index ? a : b)).error;
  return results;
}

const ENDED = new Error("The work that this signal stood for has ended.");

const parents = new WeakMap<AbortSignal, AbortSignal>();

/** A signal that aborts with its parent, or when `end` is called. What is held `until` it, is then released. */
export function lifetime(parent?: AbortSignal): { readonly signal: AbortSignal; end(): void } {
  const controller = new AbortController();
  const end = () => {
    parent?.removeEventListener("abort", end);
    controller.abort(parent?.reason ?? ENDED);
  };
  if (parent) {
    setMaxListeners(0, parent);
    parents.set(controller.signal, parent);
  }
  if (parent?.aborted) end();
  else parent?.addEventListener("abort", end);
  return { signal: controller.signal, end };
}

/** Whether a signal is `whole`, or that of a `lifetime` inside it. */
export function isPartOf(signal: AbortSignal | undefined, whole: AbortSignal): boolean {
  return signal !== undefined && (signal === whole || isPartOf(parents.get(signal), whole));
}
