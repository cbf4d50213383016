// Each of PostgreSQL's messages is a byte for its kind, its length in four bytes, and a body.
import type { Duplex } from "node:stream";
import type { TextBlock } from "../text-block.js";

const DATA_ROW = 0x44;
const HEADER_BYTES = 5;

/** Whole DataRow messages, one after another. */
export interface DataRows {
  readonly bytes: Buffer;
  readonly count: number;
}

/** Comes between an idle connection and its driver. Rows go to `take`, and all other messages on to the driver. */
export function divertRows(stream: Duplex, take: (rows: DataRows) => void): void {
  const drivers = stream.listeners("data");
  let [waiting, waitingBytes, needed]: [Buffer[], number, number] = [[], 0, 0];
  stream.removeAllListeners("data").on("data", (chunk: Buffer) => {
    waiting.push(chunk);
    waitingBytes += chunk.length;
    if (waitingBytes < needed) return;
    const bytes = waiting.length === 1 ? chunk : Buffer.concat(waiting);
    const sizeAt = (at: number) =>
      at + HEADER_BYTES > bytes.length ? HEADER_BYTES : 1 + Math.max(bytes.readInt32BE(at + 1), 4);
    const isWhole = (at: number) => at + sizeAt(at) <= bytes.length;
    let at = 0;
    while (isWhole(at)) {
      let [start, count] = [at, 0];
      for (; bytes[at] === DATA_ROW && isWhole(at); count++) at += sizeAt(at);
      if (count > 0) take({ bytes: bytes.subarray(start, at), count });
      else {
        at += sizeAt(at);
        for (const driver of drivers) driver(bytes.subarray(start, at));
      }
    }
    [waiting, waitingBytes, needed] = [at < bytes.length ? [bytes.subarray(at)] : [], bytes.length - at, sizeAt(at)];
  });
}

/** A row's body is its number of values, then each value after its length, which is -1 for NULL. */
export function blockOf(runs: readonly DataRows[]): TextBlock {
  const bytes = Buffer.concat(runs.map((run) => run.bytes));
  const length = runs.reduce((sum, { count }) => sum + count, 0);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const bounds = Array.from({ length: view.getInt16(HEADER_BYTES) }, () => new Int32Array(2 * length));
  for (let [row, at] = [0, 0]; row < length; row++) {
    at += HEADER_BYTES + 2;
    for (const column of bounds) {
      const size = view.getInt32(at);
      at += 4;
      if (size < 0) continue;
      column[2 * row] = at;
      at += size;
      column[2 * row + 1] = at;
    }
  }
  return { bytes, length, bounds };
}
