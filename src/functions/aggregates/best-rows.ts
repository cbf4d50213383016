import type { Partials } from "../definition.js";

/** Positive if the first item is the better. */
type Ranking<T> = (a: T, b: T) => number;

/** Keeps the best items in numbered slots, over which a binary heap finds the worst. */
class Shortlist<T> {
  readonly slots: T[] = [];
  private readonly heap: number[] = [];

  constructor(
    private readonly size: number,
    private readonly rank: Ranking<T>,
  ) {}

  offer(item: T): void {
    const { slots, heap } = this;
    if (slots.length < this.size) {
      let at = heap.push(slots.push(item) - 1) - 1;
      while (at > 0 && this.lift(at)) at = (at - 1) >> 1;
    } else if (this.rank(item, slots[heap[0]]) > 0) {
      slots[heap[0]] = item;
      for (let child = 1; child < heap.length; child = 2 * child + 1) {
        if (child + 1 < heap.length && this.isWorse(child + 1, child)) child++;
        if (!this.lift(child)) break;
      }
    }
  }

  inHeapOrder(): T[] {
    return this.heap.map((slot) => this.slots[slot]);
  }

  private isWorse(a: number, b: number): boolean {
    return this.rank(this.slots[this.heap[a]], this.slots[this.heap[b]]) < 0;
  }

  /** Swaps an entry with its parent if it is worse, and tells whether it was. */
  private lift(at: number): boolean {
    const [{ heap }, parent] = [this, (at - 1) >> 1];
    if (!this.isWorse(at, parent)) return false;
    [heap[at], heap[parent]] = [heap[parent], heap[at]];
    return true;
  }
}

/** The `count` best items, best first. Which of equal ones stay, and their order, follow from Spark's use of a heap. */
export function bestOf<T>(partials: Partials<T>, count: number, rank: Ranking<T>): T[] {
  const shortlist = (items: readonly T[]) => {
    const list = new Shortlist(count, rank);
    for (const item of items) list.offer(item);
    return list;
  };
  const merged = partials.length > 1 ? partials.flatMap((run) => shortlist(run).inHeapOrder()) : partials[0];
  return shortlist(merged).slots.sort((a, b) => rank(b, a));
}
