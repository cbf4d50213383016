// What writers do to the files that they make in a staging folder, which is always on the local disk.
import { createReadStream, createWriteStream } from "node:fs";
import { appendFile, open, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";

/** Makes the file if it is missing. */
export function append(path: string, bytes: Uint8Array): Promise<void> {
  return appendFile(path, bytes);
}

/** Passes a whole file through `recode`, as to compress it. */
export async function rewrite(
  path: string,
  recode: (source: AsyncIterable<Buffer>) => AsyncIterable<Buffer>,
  signal: AbortSignal,
): Promise<void> {
  const old = `${path}.old`;
  await rename(path, old);
  await pipeline(createReadStream(old), recode, createWriteStream(path), { signal });
  await rm(old);
}

/** Replaces a file's last bytes. `edit` is given a way to read any number of them. */
export async function editEnd(
  path: string,
  edit: (last: (length: number) => Promise<Buffer>) => Promise<{ removed: number; added: Uint8Array }>,
): Promise<void> {
  const file = await open(path, "r+");
  try {
    const { size } = await file.stat();
    const last = async (length: number) => (await file.read(Buffer.alloc(length), 0, length, size - length)).buffer;
    const { removed, added } = await edit(last);
    await file.truncate(size - removed);
    await append(path, added);
  } finally {
    await file.close();
  }
}
