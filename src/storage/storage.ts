import { resolve } from "node:path";
import { unclassifiedError, unsupported } from "../errors/query-error.js";
import { AllowList } from "./allow-list.js";
import { lifetime } from "./concurrency.js";
import { fileError, unknownFileSystem } from "./errors.js";
import type { ByteRange, FileStatus, FileSystem, PutOptions, Staging, StoreSettings } from "./file-system.js";
import { LazyFileSystem } from "./lazy-file-system.js";
import { deleteEmptyFolder, isLink, LocalFileSystem } from "./local/file-system.js";
import { MountedFolder } from "./local/mounted-folder.js";
import { type CopyRequest, LocalCopies } from "./local-copies.js";
import { Mounts } from "./mounts.js";
import { isS3, parseUri, prefixOf, withUsualScheme } from "./paths.js";
import { UploadStaging } from "./upload-staging.js";
import { nativePath } from "./windows-paths.js";

/** What is the same for all the sessions of a server. */
interface Shared {
  readonly mounts: Mounts;
  /** Those that sessions start with. */
  readonly serverSettings: StoreSettings;
  readonly byScheme: Map<string, FileSystem>;
  readonly copies: LocalCopies;
}

/** All file systems as one, chosen by each path's scheme. Every file that a user names is reached through here. */
export class Storage implements FileSystem {
  /** Undefined if everything may be used. */
  readonly allowList: AllowList | undefined;
  private readonly local: LocalFileSystem;
  private readonly shared: Shared;
  private readonly s3 = new LazyFileSystem(async () => {
    const { S3FileSystem } = await import("./s3/file-system.js");
    return new S3FileSystem(this.settings, this.allowList && this.shared.serverSettings);
  });

  /** With `allowed`, only those folders, places in stores and databases may be used. */
  constructor(
    private readonly allowed?: readonly string[],
    {
      mounts = new Mounts(),
      serverSettings = {},
      byScheme = new Map(),
      copies = new LocalCopies(),
    }: Partial<Shared> = {},
    private readonly settings = serverSettings,
  ) {
    this.allowList = allowed && new AllowList(allowed);
    this.local = new LocalFileSystem(this.allowList?.folders);
    this.shared = { mounts, serverSettings, byScheme, copies };
  }

  /** Serves the paths that start with `scheme://`. */
  mount(scheme: string, fileSystem: FileSystem): void {
    this.shared.byScheme.set(scheme, fileSystem);
  }

  /** The same storage, but open in this local folder even where users may not name it. */
  openIn(folder: string): Storage {
    return this.allowed ? new Storage([...this.allowed, folder], this.shared, this.settings) : this;
  }

  /** The same storage with a session's settings, which hold its keys, in place of the server's. */
  forSession(settings: StoreSettings): Storage {
    return new Storage(this.allowed, this.shared, settings);
  }

  /** As in Spark, the options of a read or write are Hadoop's settings too. */
  withOptions(options: StoreSettings): Storage {
    const given = Object.entries(options).filter(([name]) => name.startsWith("fs."));
    return given.length > 0 ? this.forSession({ ...this.settings, ...Object.fromEntries(given) }) : this;
  }

  /** The path that a user's path or URI stands for. Relative ones start at the process's working folder. */
  absolute(written: string): string {
    if (written === "" || written.includes("\0"))
      throw unclassifiedError("IllegalArgumentException", "A path cannot be empty or hold a NUL character.");
    if (/^s3[an]?:\/\/[^/]*[:@]/i.test(written))
      throw unsupported("keys or a port in an S3 path. Set fs.s3a.access.key, fs.s3a.secret.key or fs.s3a.endpoint");
    const uri = parseUri(written);
    if (!uri) return resolve(nativePath(written));
    if (uri.scheme !== "file") {
      const path = `${uri.scheme}://${uri.authority}${uri.path}`;
      if (this.shared.mounts.find(path) || this.store(path)) return path;
      throw unknownFileSystem(path);
    }
    if (uri.authority && uri.authority !== "localhost") throw unsupported("files on another host");
    return resolve(uri.path);
  }

  /** Like `absolute`, and fails at once for a path that may not be used. */
  resolve(written: string): string {
    const path = this.absolute(written);
    this.onDisk(path);
    return path;
  }

  /** The folder that is mounted in a place's stead, if any is. */
  mountedFolder(place: string): string | undefined {
    return this.shared.mounts.find(place) && this.onDisk(place);
  }

  /** Where a path is on the local disk, or undefined if it is in a store. */
  onDisk(path: string): string | undefined {
    const fileSystem = this.of(path);
    const isLocal = fileSystem instanceof LocalFileSystem || fileSystem instanceof MountedFolder;
    return isLocal ? fileSystem.check(path) : undefined;
  }

  status(path: string): Promise<FileStatus | undefined> {
    return this.of(path).status(path);
  }

  async list(folder: string, after?: string): Promise<string[]> {
    const names = await this.ofTree(folder).list(folder, after);
    return after === undefined ? names : names.filter((name) => name > after);
  }

  listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    return this.ofTree(root).listFiles(root, skips);
  }

  read(file: string, range?: ByteRange): AsyncIterable<Buffer> {
    return this.of(file).read(file, range);
  }

  async readAll(file: string, range?: ByteRange): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.read(file, range)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /** Like `readAll`, for bytes that DuckDB will read too, such as a footer. A store is asked for them only once. */
  async readAhead(file: FileStatus, range: ByteRange): Promise<Buffer> {
    if (this.onDisk(file.path) !== undefined) return this.readAll(file.path, range);
    const reading = lifetime();
    try {
      const copy = await this.localPath(file.path, { until: reading.signal, parts: { of: file, ranges: [range] } });
      return await new Storage().readAll(copy, range);
    } finally {
      reading.end();
    }
  }

  put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    return this.of(file).put(file, data, options);
  }

  delete(path: string): Promise<void> {
    return this.ofTree(path).delete(path);
  }

  /** Deletes a folder only if nothing is in it at that moment, and says whether it did. A store has no such folders. */
  async deleteEmptyFolder(path: string): Promise<boolean> {
    const local = this.onDisk(path);
    return local !== undefined && deleteEmptyFolder(local);
  }

  async isLink(path: string): Promise<boolean> {
    const local = this.onDisk(path);
    return local !== undefined && isLink(local);
  }

  rename(from: string, to: string): Promise<void> {
    const { mounts } = this.shared;
    if (prefixOf(withUsualScheme(from)) !== prefixOf(withUsualScheme(to)) || mounts.find(from) !== mounts.find(to))
      throw unsupported("moving files from one file system to another");
    this.ofTree(to);
    return this.ofTree(from).rename(from, to);
  }

  makeFolder(path: string): Promise<void> {
    return this.of(path).makeFolder(path);
  }

  async stage(target: string): Promise<Staging> {
    const fileSystem = this.ofTree(target);
    return fileSystem.stage?.(target) ?? new UploadStaging(fileSystem, target);
  }

  async recover(target: string): Promise<void> {
    await this.of(target).recover?.(target);
  }

  /** Where DuckDB can read a file: on the local disk if it is there, and otherwise in a copy. */
  async localPath(file: string, request: CopyRequest = {}): Promise<string> {
    const local = this.onDisk(file);
    if (local !== undefined) return local;
    const status = request.parts?.of ?? (await this.status(file));
    if (!status) throw fileError("ENOENT", `There is no file ${file}.`, file);
    return this.shared.copies.get(status, this.of(file), request);
  }

  /** A local file with the bytes that `source` makes of this one, which may go once `until` aborts. */
  async recodedCopy(
    file: string,
    source: () => AsyncIterable<Uint8Array>,
    until: AbortSignal,
  ): Promise<{ readonly path: string; readonly bytes: number }> {
    const status = await this.status(file);
    if (!status) throw fileError("ENOENT", `There is no file ${file}.`, file);
    return this.shared.copies.recoded(status, source, until);
  }

  close(): void {
    this.shared.copies.clear();
  }

  private of(path: string): FileSystem {
    const mount = this.shared.mounts.find(path);
    if (mount) return new MountedFolder(mount, this.local);
    if (prefixOf(path) === "") return this.local;
    const fileSystem = this.store(path);
    if (!fileSystem) throw unknownFileSystem(path);
    this.allowList?.checkStore(path);
    return fileSystem;
  }

  /** For what reaches everything below a path. */
  private ofTree(root: string): FileSystem {
    const inner = this.shared.mounts.below(root);
    if (inner) throw unsupported(`using the whole of ${root}, since ${inner.point} is mounted inside it`);
    return this.of(root);
  }

  private store(path: string): FileSystem | undefined {
    return this.shared.byScheme.get(path.split(":", 1)[0]) ?? (isS3(path) ? this.s3 : undefined);
  }
}
