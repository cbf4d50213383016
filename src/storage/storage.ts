import { posix, resolve } from "node:path";
import { unclassifiedError, unsupported } from "../errors/query-error.js";
import type { ByteRange, FileStatus, FileSystem, PutOptions, Staging } from "./file-system.js";
import { notAllowed } from "./local/access.js";
import { LocalFileSystem } from "./local/file-system.js";
import { LocalCopies } from "./local-copies.js";
import { prefixOf } from "./paths.js";
import { UploadStaging } from "./upload-staging.js";

/** All file systems as one, chosen by each path's scheme. Every file that a user names is reached through here. */
export class Storage implements FileSystem {
  private readonly local: LocalFileSystem;

  /** With `allowed`, only those local folders may be used. */
  constructor(
    private readonly allowed?: readonly string[],
    private readonly mounted = new Map<string, FileSystem>(),
    private readonly copies = new LocalCopies(),
  ) {
    this.local = new LocalFileSystem(allowed);
  }

  /** Serves the paths that start with `scheme://`. */
  mount(scheme: string, fileSystem: FileSystem): void {
    this.mounted.set(scheme, fileSystem);
  }

  /** The same storage, but open in this local folder even where users may not name it. */
  openIn(folder: string): Storage {
    return this.allowed ? new Storage([folder], this.mounted, this.copies) : this;
  }

  /** The path that a user's path or URI stands for. Relative ones start at the process's working folder. */
  absolute(written: string): string {
    if (written === "" || written.includes("\0"))
      throw unclassifiedError("IllegalArgumentException", "A path cannot be empty or hold a NUL character.");
    const uri = /^([a-zA-Z][\w+.-]+):(?:\/\/([^/]*))?(\/.*)?$/s.exec(written);
    if (!uri) return resolve(written);
    const [scheme, host = "", path = "/"] = [uri[1].toLowerCase(), uri[2], uri[3]];
    if (this.mounted.has(scheme)) return `${scheme}://${host}${posix.resolve(path)}`;
    if (scheme !== "file") throw unsupported(`the file system ${uri[1]}:`);
    if (host && host !== "localhost") throw unsupported("files on another host");
    return resolve(path);
  }

  /** Like `absolute`, and fails at once for a path that may not be used. */
  resolve(written: string): string {
    const path = this.absolute(written);
    return this.of(path) === this.local ? this.local.check(path) : path;
  }

  status(path: string): Promise<FileStatus | undefined> {
    return this.of(path).status(path);
  }

  list(folder: string): Promise<string[]> {
    return this.of(folder).list(folder);
  }

  listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    return this.of(root).listFiles(root, skips);
  }

  read(file: string, range?: ByteRange): AsyncIterable<Buffer> {
    return this.of(file).read(file, range);
  }

  async readAll(file: string, range?: ByteRange): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.read(file, range)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    return this.of(file).put(file, data, options);
  }

  delete(path: string): Promise<void> {
    return this.of(path).delete(path);
  }

  rename(from: string, to: string): Promise<void> {
    if (prefixOf(from) !== prefixOf(to)) throw unsupported("moving files from one file system to another");
    return this.of(from).rename(from, to);
  }

  makeFolder(path: string): Promise<void> {
    return this.of(path).makeFolder(path);
  }

  async stage(target: string): Promise<Staging> {
    const fileSystem = this.of(target);
    return fileSystem.stage?.(target) ?? new UploadStaging(fileSystem, target);
  }

  async recover(target: string): Promise<void> {
    await this.of(target).recover?.(target);
  }

  /** Where DuckDB can read a file: at its own path if that is local, and otherwise in a copy. */
  async localPath(file: string): Promise<string> {
    const fileSystem = this.of(file);
    return fileSystem === this.local ? this.local.check(file) : this.copies.get(file, fileSystem);
  }

  close(): void {
    this.copies.clear();
  }

  private of(path: string): FileSystem {
    const [scheme] = prefixOf(path).split(":");
    if (scheme === "") return this.local;
    const fileSystem = this.mounted.get(scheme);
    if (!fileSystem) throw unsupported(`the file system ${scheme}:`);
    if (this.allowed) throw notAllowed(path);
    return fileSystem;
  }
}
