import type { Cell, Cells } from "./dialect.js";

export const BATCH_ROWS = 4096;
/** A batch of long values is cut short at this size. */
const BATCH_BYTES = 8 << 20;

/** Takes rows as a driver pushes them, and gives them in batches. The driver is paused while a batch waits. */
export class RowQueue {
  private rows: (readonly (Cell | null)[])[] = [];
  private bytes = 0;
  private ending: { readonly error?: unknown } | undefined;
  private wake = () => {};

  constructor(private readonly source: { pause(): void; resume(): void }) {}

  push(row: readonly (string | Uint8Array | null)[]): void {
    this.rows.push(row);
    for (const cell of row) this.bytes += cell?.length ?? 0;
    if (!this.isFull) return;
    this.source.pause();
    this.wake();
  }

  end(error?: unknown): void {
    this.ending ??= { error };
    this.wake();
  }

  async *batches(): AsyncGenerator<Cells> {
    for (;;) {
      while (!this.isFull && !this.ending)
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      const { rows, ending } = this;
      [this.rows, this.bytes] = [[], 0];
      this.source.resume();
      if (rows.length > 0) yield rows;
      if (ending?.error) throw ending.error;
      if (ending) return;
    }
  }

  private get isFull(): boolean {
    return this.rows.length >= BATCH_ROWS || this.bytes >= BATCH_BYTES;
  }
}
