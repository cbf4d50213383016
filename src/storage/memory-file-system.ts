import { randomUUID } from "node:crypto";
import { fileError } from "./errors.js";
import type { ByteRange, FileStatus, FileSystem, PutOptions } from "./file-system.js";
import { comparePaths, isWithin, joinPath, namesBelow } from "./paths.js";

interface Entry {
  /** Absent for the mark of a folder. */
  readonly bytes?: Buffer;
  readonly modified: bigint;
  readonly version: string;
}

/** Files in memory, for tests. Like an object store it is flat: a folder exists while some key starts with its path. */
export class MemoryFileSystem implements FileSystem {
  private readonly entries = new Map<string, Entry>();

  async status(path: string): Promise<FileStatus | undefined> {
    const { bytes, modified = 0n, version } = this.entries.get(path) ?? {};
    if (bytes) return { path, isFolder: false, size: bytes.length, modified, version };
    return this.keysWithin(path).length > 0 ? { path, isFolder: true, size: 0, modified } : undefined;
  }

  async list(folder: string): Promise<string[]> {
    const names = this.keysWithin(folder).flatMap((key) => namesBelow(folder, key).slice(0, 1));
    return [...new Set(names)].sort();
  }

  async listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    const keys = this.keysWithin(root).filter((key) => !namesBelow(root, key).some(skips));
    keys.sort(comparePaths);
    const found = await Promise.all(keys.map((key) => this.status(key)));
    return found.flatMap((status) => (status && !status.isFolder ? [status] : []));
  }

  async *read(file: string, range?: ByteRange): AsyncIterable<Buffer> {
    const bytes = this.entries.get(file)?.bytes?.subarray(range?.start, range?.end);
    if (!bytes) throw fileError("ENOENT", `There is no file ${file}.`, file);
    if (bytes.length > 0) yield Buffer.from(bytes);
  }

  async put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of data) chunks.push(chunk);
    if (options?.ifAbsent && this.entries.has(file)) throw fileError("EEXIST", `${file} exists already.`, file);
    this.add(file, Buffer.concat(chunks));
  }

  async delete(path: string): Promise<void> {
    for (const key of this.keysWithin(path)) this.entries.delete(key);
  }

  async rename(from: string, to: string): Promise<void> {
    const keys = this.keysWithin(from);
    if (keys.length === 0) throw fileError("ENOENT", `There is nothing at ${from}.`, from);
    if (this.keysWithin(to).some((key) => key !== to)) throw fileError("EEXIST", `${to} holds files already.`, to);
    for (const key of keys) {
      this.add(joinPath(to, ...namesBelow(from, key)), this.entries.get(key)?.bytes);
      this.entries.delete(key);
    }
  }

  async makeFolder(path: string): Promise<void> {
    if (!this.entries.has(path)) this.add(path, undefined);
  }

  private add(key: string, bytes: Buffer | undefined): void {
    this.entries.set(key, { bytes, modified: BigInt(Date.now()) * 1000n, version: randomUUID() });
  }

  private keysWithin(path: string): string[] {
    return [...this.entries.keys()].filter((key) => isWithin(key, path));
  }
}
