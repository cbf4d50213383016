import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const BYTES_BETWEEN_COLLECTIONS = 8 << 20;

let uncollectedBytes = 0;
let collect: ((options: { type: "minor" }) => void) | undefined;

/**
 * The bindings give every vector in a new buffer, and those make too little garbage on the heap for V8 to look for it.
 * Left alone they pile up until it collects the whole heap, which took a fifth of the time of writing a CSV file.
 */
export function noteCopiedBytes(bytes: number): void {
  uncollectedBytes += bytes;
  if (uncollectedBytes < BYTES_BETWEEN_COLLECTIONS) return;
  uncollectedBytes = 0;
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
