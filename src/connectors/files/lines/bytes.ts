import { createReadStream } from "node:fs";
import { compressionOf } from "./compression.js";

const CHUNK_BYTES = 256 * 1024;
const SAMPLE_BYTES = 64 * 1024;

/** A file's bytes, after any compression is undone. */
export async function* fileBytes(path: string): AsyncIterable<Buffer> {
  const decompress = compressionOf(path)?.decompress;
  // Opened only when it is read, so that a failure to open it has a listener.
  async function* stored(): AsyncIterable<Buffer> {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  }
  yield* decompress ? decompress(stored()) : stored();
}

export async function wholeFile(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of fileBytes(path)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Enough of a file's start to judge how it was saved. */
export async function firstBytes(path: string): Promise<Buffer> {
  for await (const chunk of fileBytes(path)) return chunk.subarray(0, SAMPLE_BYTES);
  return Buffer.alloc(0);
}
