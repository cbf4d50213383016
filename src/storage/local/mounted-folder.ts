import type { ByteRange, FileStatus, FileSystem, PutOptions, Staging } from "../file-system.js";
import { type Mount, mountedPath, unmountedPath } from "../mounts.js";
import type { LocalFileSystem } from "./file-system.js";

/** A local folder under the name of its mount, which is the name that queries and the catalog see. */
export class MountedFolder implements FileSystem {
  constructor(
    private readonly mount: Mount,
    private readonly local: LocalFileSystem,
  ) {}

  /** The real path, if it may be used. */
  check(path: string): string {
    return this.local.check(mountedPath(this.mount, path));
  }

  async status(path: string): Promise<FileStatus | undefined> {
    const status = await this.local.status(this.check(path));
    return status && { ...status, path };
  }

  async list(folder: string): Promise<string[]> {
    return this.local.list(this.check(folder));
  }

  async listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    const files = await this.local.listFiles(this.check(root), skips);
    return files.map((file) => ({ ...file, path: unmountedPath(this.mount, root, file.path) }));
  }

  async *read(file: string, range?: ByteRange): AsyncIterable<Buffer> {
    yield* this.local.read(this.check(file), range);
  }

  async put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    return this.local.put(this.check(file), data, options);
  }

  async delete(path: string): Promise<void> {
    return this.local.delete(this.check(path));
  }

  async rename(from: string, to: string): Promise<void> {
    return this.local.rename(this.check(from), this.check(to));
  }

  async makeFolder(path: string): Promise<void> {
    return this.local.makeFolder(this.check(path));
  }

  async stage(target: string): Promise<Staging> {
    return this.local.stage(this.check(target));
  }

  async recover(target: string): Promise<void> {
    return this.local.recover(this.check(target));
  }
}
