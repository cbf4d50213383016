import type { Batch } from "../types/batch.js";

/** How far a partition is read before its turn. */
const MAX_WAITING_ROWS = 250_000;

/** Reads a partition in the background until its turn comes. A failure waits for that turn too. */
class EarlyReader {
  private readonly waiting: Batch[] = [];
  private readonly filling: Promise<void>;
  private isFilling = true;

  constructor(private readonly rest: AsyncGenerator<Batch>) {
    this.filling = this.fill();
    this.filling.catch(() => {});
  }

  async *batches(): AsyncGenerator<Batch> {
    this.isFilling = false;
    await this.filling;
    yield* this.waiting.splice(0);
    yield* this.rest;
  }

  async close(): Promise<void> {
    this.isFilling = false;
    await this.rest.return(undefined);
  }

  private async fill(): Promise<void> {
    for (let rows = 0; this.isFilling && rows < MAX_WAITING_ROWS; ) {
      const next = await this.rest.next();
      if (next.done) return;
      this.waiting.push(next.value);
      rows += next.value.length;
    }
  }
}

/** The batches of each partition in order, while the next `ahead` are read as well. */
export async function* readAhead(
  count: number,
  ahead: number,
  read: (partition: number, signal: AbortSignal) => AsyncGenerator<Batch>,
  signal: AbortSignal,
): AsyncGenerator<Batch> {
  const early = new Map<number, EarlyReader>();
  const unwanted = new AbortController();
  const stop = () => unwanted.abort();
  signal.addEventListener("abort", stop);
  try {
    for (let partition = 0; partition < count; partition++) {
      for (let next = partition + 1; next <= partition + ahead && next < count; next++)
        if (!early.has(next)) early.set(next, new EarlyReader(read(next, unwanted.signal)));
      yield* early.get(partition)?.batches() ?? read(partition, signal);
      early.delete(partition);
    }
  } finally {
    signal.removeEventListener("abort", stop);
    stop();
    await Promise.all([...early.values()].map((reader) => reader.close()));
  }
}
