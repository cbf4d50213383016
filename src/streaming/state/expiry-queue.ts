export interface Expiry<K> {
  readonly time: bigint;
  readonly key: K;
}

/** A binary heap, earliest first, so that eviction costs what it removes. */
export class ExpiryQueue<K> {
  private readonly heap: Expiry<K>[] = [];

  get size(): number {
    return this.heap.length;
  }

  add(entry: Expiry<K>): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1].time > entry.time; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = entry;
  }

  /** Removes the earliest entry, if it is no later than the limit. */
  takeUpTo(limit: bigint): Expiry<K> | undefined {
    const { heap } = this;
    const first = heap.at(0);
    const last = first && first.time <= limit ? heap.pop() : undefined;
    if (!last || heap.length === 0) return last;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].time < heap[child].time) child++;
      if (heap[child].time >= last.time) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return first;
  }
}
