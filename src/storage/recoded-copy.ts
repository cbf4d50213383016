import { createWriteStream, rmSync } from "node:fs";
import { pipeline } from "node:stream/promises";

/** A local file with what some recoding makes of one version of a file, such as its bytes once they are decompressed. */
export class RecodedCopy {
  bytes = 0;
  private isWhole = false;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(readonly path: string) {}

  /** Callers take turns, so that none fails because another was cancelled. */
  fill(source: () => AsyncIterable<Uint8Array>, signal?: AbortSignal): Promise<void> {
    const filled = this.turn.then(async () => {
      if (this.isWhole) return;
      const output = createWriteStream(this.path, { mode: 0o600, highWaterMark: 1 << 20 });
      try {
        await pipeline(source(), output, { signal });
      } catch (error) {
        this.remove();
        throw error;
      }
      [this.bytes, this.isWhole] = [output.bytesWritten, true];
    });
    this.turn = filled.catch(() => {});
    return filled;
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
