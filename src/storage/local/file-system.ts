import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { errorCode } from "../errors.js";
import type { ByteRange, FileStatus, FileSystem, PutOptions, Staging } from "../file-system.js";
import { requirePossibleNames } from "../windows-paths.js";
import { type PathCheck, pathCheck } from "./access.js";
import { deletePath, discardPath, renamePath } from "./busy-files.js";
import { recoverCommits } from "./journal.js";
import { LocalStaging } from "./staging.js";

const CHUNK_BYTES = 256 * 1024;
/** A file's times are coarse, so one that changed this recently could change again and look the same. */
const SETTLING_MS = 1000;

/**
 * The machine's own disks. Small operations are synchronous inside: a trip through Node's thread pool costs more than
 * they do, and this way no listing sees half of a commit that this process makes.
 */
export class LocalFileSystem implements FileSystem {
  readonly check: PathCheck;

  /** With `allowed`, every operation is confined to those folders. */
  constructor(allowed?: readonly string[]) {
    this.check = pathCheck(allowed);
  }

  async status(path: string): Promise<FileStatus | undefined> {
    const stats = this.stats(path);
    return stats && statusOf(path, stats);
  }

  async list(folder: string): Promise<string[]> {
    return unlessMissing(() => fs.readdirSync(this.check(folder)).sort()) ?? [];
  }

  async listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    const files: FileStatus[] = [];
    const visit = (path: string, ancestors: readonly bigint[]): void => {
      const stats = this.stats(path);
      if (stats?.isFile()) files.push(statusOf(path, stats));
      // A link may lead back to a folder above it.
      if (!stats?.isDirectory() || (stats.ino !== 0n && ancestors.includes(stats.ino))) return;
      for (const name of unlessMissing(() => fs.readdirSync(path).sort()) ?? [])
        if (!skips(name)) visit(join(path, name), [...ancestors, stats.ino]);
    };
    visit(root, []);
    return files;
  }

  async *read(file: string, range?: ByteRange): AsyncIterable<Buffer> {
    const handle = fs.openSync(this.check(file), "r");
    try {
      const { size } = fs.fstatSync(handle);
      const [start, end] = [range?.start ?? 0, Math.min(range?.end ?? size, size)];
      for (let at = start; at < end; ) {
        const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - at));
        const length = at === start ? fs.readSync(handle, chunk, 0, chunk.length, at) : await readAt(handle, chunk, at);
        if (length === 0) return;
        at += length;
        yield chunk.subarray(0, length);
      }
    } finally {
      fs.closeSync(handle);
    }
  }

  async put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    const draft = join(dirname(this.checkNew(file)), `.${basename(file).slice(0, 50)}.${randomUUID()}.draft`);
    fs.mkdirSync(dirname(file), { recursive: true });
    try {
      const output = fs.createWriteStream("", { fd: fs.openSync(draft, "wx"), flush: true });
      // Windows may keep the name of a deleted file until it is closed.
      const closed = new Promise<void>((resolve) => output.once("close", resolve));
      await pipeline(data, output).finally(() => closed);
      // Unlike a rename, a link never replaces.
      if (options?.ifAbsent) fs.linkSync(draft, file);
      else renamePath(draft, file);
    } finally {
      discardPath(draft);
    }
  }

  async delete(path: string): Promise<void> {
    deletePath(this.check(path));
  }

  async rename(from: string, to: string): Promise<void> {
    fs.mkdirSync(dirname(this.checkNew(to)), { recursive: true });
    renamePath(this.check(from), to);
  }

  async makeFolder(path: string): Promise<void> {
    fs.mkdirSync(this.checkNew(path), { recursive: true });
  }

  async stage(target: string): Promise<Staging> {
    return new LocalStaging(this.checkNew(target), this.check);
  }

  async recover(target: string): Promise<void> {
    recoverCommits(this.check(target));
  }

  private checkNew(path: string): string {
    requirePossibleNames(path);
    return this.check(path);
  }

  private stats(path: string): fs.BigIntStats | undefined {
    return unlessMissing(() => fs.statSync(this.check(path), { bigint: true, throwIfNoEntry: false }));
  }
}

export function deleteEmptyFolder(path: string): boolean {
  try {
    fs.rmdirSync(path);
    return true;
  } catch (error) {
    if (["ENOTEMPTY", "EEXIST", "ENOENT"].includes(errorCode(error) ?? "")) return false;
    throw error;
  }
}

export function isLink(path: string): boolean {
  return fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

function statusOf(path: string, stats: fs.BigIntStats): FileStatus {
  const { dev, ino, size, mtimeMs, mtimeNs, ctimeMs, ctimeNs } = stats;
  const isSettled = Date.now() - Number(ctimeMs) > SETTLING_MS;
  const version = isSettled ? `${dev},${ino},${size},${mtimeNs},${ctimeNs}` : undefined;
  return { path, isFolder: stats.isDirectory(), size: Number(size), modified: mtimeMs * 1000n, version };
}

function readAt(handle: number, chunk: Buffer, position: number): Promise<number> {
  return new Promise((resolve, reject) =>
    fs.read(handle, chunk, 0, chunk.length, position, (error, length) => (error ? reject(error) : resolve(length))),
  );
}

function unlessMissing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}
