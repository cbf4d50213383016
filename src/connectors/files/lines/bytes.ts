import type { Storage } from "../../../storage/storage.js";
import { compressionOf } from "./compression.js";

const SAMPLE_BYTES = 64 * 1024;

/** A file's bytes, after any compression is undone. */
export async function* fileBytes(path: string, storage: Storage): AsyncIterable<Buffer> {
  const decompress = compressionOf(path)?.decompress;
  yield* decompress ? decompress(storage.read(path)) : storage.read(path);
}

export async function wholeFile(path: string, storage: Storage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of fileBytes(path, storage)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Enough of a file's start to judge how it was saved. */
export async function firstBytes(path: string, storage: Storage): Promise<Buffer> {
  if (!compressionOf(path)) return storage.readAll(path, { start: 0, end: SAMPLE_BYTES });
  for await (const chunk of fileBytes(path, storage)) return chunk.subarray(0, SAMPLE_BYTES);
  return Buffer.alloc(0);
}
