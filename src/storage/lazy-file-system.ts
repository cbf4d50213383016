import type { ByteRange, FileStatus, FileSystem, PutOptions } from "./file-system.js";

/** A file system whose code is loaded when it is first used. */
export class LazyFileSystem implements FileSystem {
  private loaded: Promise<FileSystem> | undefined;

  constructor(private readonly load: () => Promise<FileSystem>) {}

  async status(path: string): Promise<FileStatus | undefined> {
    return (await this.real()).status(path);
  }

  async list(folder: string, after?: string): Promise<string[]> {
    return (await this.real()).list(folder, after);
  }

  async listFiles(root: string, skips: (name: string) => boolean): Promise<FileStatus[]> {
    return (await this.real()).listFiles(root, skips);
  }

  async *read(file: string, range?: ByteRange, version?: string): AsyncIterable<Buffer> {
    yield* (await this.real()).read(file, range, version);
  }

  async put(file: string, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>, options?: PutOptions): Promise<void> {
    return (await this.real()).put(file, data, options);
  }

  async delete(path: string): Promise<void> {
    return (await this.real()).delete(path);
  }

  async rename(from: string, to: string): Promise<void> {
    return (await this.real()).rename(from, to);
  }

  async makeFolder(path: string): Promise<void> {
    return (await this.real()).makeFolder(path);
  }

  private real(): Promise<FileSystem> {
    this.loaded ??= this.load();
    return this.loaded;
  }
}
