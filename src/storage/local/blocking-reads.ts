import { closeSync, openSync, readSync } from "node:fs";

/** Reads a local file on a worker thread, which may block. `readAt` gives the part of `buffer` that it has filled. */
export function withBlockingReads<T>(
  path: string,
  buffer: Buffer,
  work: (readAt: (position: number) => Buffer) => T,
): T {
  const file = openSync(path, "r");
  try {
    return work((position) => buffer.subarray(0, readSync(file, buffer, 0, buffer.length, position)));
  } finally {
    closeSync(file);
  }
}
