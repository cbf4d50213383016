export const BATCH_ROWS = 4096;
/** A batch of long values is cut short at this size. */
const BATCH_BYTES = 8 << 20;

/** Takes rows as a driver pushes them, and gives them in batches. The driver is paused while a batch waits. */
export class RowQueue<Rows> {
  private rows: Rows[] = [];
  private count = 0;
  private bytes = 0;
  private ending: { readonly error?: unknown } | undefined;
  private wake = () => {};

  constructor(private readonly source: { pause(): void; resume(): void }) {}

  push(rows: Rows, count: number, bytes: number): void {
    this.rows.push(rows);
    this.count += count;
    this.bytes += bytes;
    if (!this.isFull) return;
    this.source.pause();
    this.wake();
  }

  end(error?: unknown): void {
    this.ending ??= { error };
    this.wake();
  }

  async *batches(): AsyncGenerator<Rows[]> {
    for (;;) {
      while (!this.isFull && !this.ending)
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      const { rows, ending } = this;
      [this.rows, this.count, this.bytes] = [[], 0, 0];
      this.source.resume();
      if (rows.length > 0) yield rows;
      if (ending?.error) throw ending.error;
      if (ending) return;
    }
  }

  private get isFull(): boolean {
    return this.count >= BATCH_ROWS || this.bytes >= BATCH_BYTES;
  }
}
