// What writers do to the files that they make in a staging folder, which is always on the local disk.
import { createReadStream, createWriteStream, readdirSync, renameSync } from "node:fs";
import { appendFile, open, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";

const LEAST_SYNCED_BYTES = 1 << 20;

/** Makes the file if it is missing. */
export function append(path: string, bytes: Uint8Array): Promise<void> {
  return appendFile(path, bytes);
}

/** Waits until the file's bytes are on the disk. */
export async function sync(path: string): Promise<void> {
  const file = await open(path, "r+");
  await file.datasync().finally(() => file.close());
}

/** Appends while the caller goes on, and has the disk take large pieces meanwhile, so that the commit need not wait. */
export class BackgroundAppender {
  private appended: Promise<void> = Promise.resolve();
  private synced: Promise<void> = Promise.resolve();
  private isSyncing = false;

  /** Waits for the bytes of the call before, which may then change. */
  async append(path: string, bytes: Uint8Array): Promise<void> {
    await this.appended;
    this.appended = append(path, bytes).then(() => {
      if (bytes.length >= LEAST_SYNCED_BYTES && !this.isSyncing) this.startSync(path);
    });
    this.appended.catch(() => {});
  }

  /** Waits for all, and throws the first failure. */
  async finish(): Promise<void> {
    await this.appended.finally(() => this.synced);
  }

  private startSync(path: string): void {
    this.isSyncing = true;
    this.synced = sync(path).then(() => {
      this.isSyncing = false;
    });
    this.synced.catch(() => {});
  }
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

/** The paths of all that a folder holds, at any depth, relative to it. */
export function filesBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" });
}

export function move(from: string, to: string): void {
  renameSync(from, to);
}
