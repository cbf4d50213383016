// DuckDB's bindings give every vector in a new buffer, and those make too little garbage on the heap for V8 to look for
// it. Left alone they pile up until it collects the whole heap, which took a fifth of the time of writing a CSV file.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MessageChannel, type MessagePort } from "node:worker_threads";

const LEAST_FREED_BYTES = 4096;
const BYTES_BETWEEN_COLLECTIONS = 8 << 20;

let closedPort: MessagePort | undefined;
let unfreedBytes = 0;
let collect: ((options: { type: "minor" }) => void) | undefined;

/**
 * Gives memory back now, and leaves every view of it empty. The next batch then gets the same memory while it is still in
 * the processor's cache. The caller must own each buffer whole, which it does not with one from Node's pool.
 */
export function free(buffers: readonly ArrayBufferLike[]): void {
  const large = [...new Set(buffers)].filter(isWorthFreeing);
  if (large.length === 0) return;
  unfreedBytes = Math.max(
    large.reduce((rest, { byteLength }) => rest - byteLength, unfreedBytes),
    0,
  );
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // Node 20 has no `ArrayBuffer.transfer`. A closed port takes what it is sent, and drops it.
  closedPort.postMessage(undefined, large);
}

function isWorthFreeing(buffer: ArrayBufferLike): buffer is ArrayBuffer {
  return buffer instanceof ArrayBuffer && buffer.byteLength >= LEAST_FREED_BYTES;
}

/** Has V8 collect young garbage once enough copies have gone without `free`. */
export function noteCopiedBytes(bytes: number): void {
  unfreedBytes += bytes;
  if (unfreedBytes < BYTES_BETWEEN_COLLECTIONS) return;
  unfreedBytes = 0;
  collect ??= collector();
  collect({ type: "minor" });
}

function collector(): NonNullable<typeof collect> {
  if (globalThis.gc) return globalThis.gc;
  setFlagsFromString("--expose-gc");
  try {
    return runInNewContext("gc");
  } finally {
    // Cached bytecode is refused under other flags than it was made with.
    setFlagsFromString("--no-expose-gc");
  }
}
