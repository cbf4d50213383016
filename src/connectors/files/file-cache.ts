import QuickLru from "quick-lru";
import { fileError } from "../../storage/errors.js";
import type { FileStatus } from "../../storage/file-system.js";
import type { Storage } from "../../storage/storage.js";

/** Remembers what was learnt from files, for as long as they do not change. */
export class FileCache<T> {
  private readonly entries: QuickLru<string, T>;

  constructor(maxSize: number) {
    this.entries = new QuickLru({ maxSize });
  }

  async get(path: string, storage: Storage, learn: (file: FileStatus) => Promise<T>): Promise<T> {
    const file = await storage.status(path);
    if (!file) throw fileError("ENOENT", `There is no file ${path}.`, path);
    if (file.version === undefined) return learn(file);
    const key = `${file.version} ${path}`;
    const value = this.entries.get(key) ?? (await learn(file));
    this.entries.set(key, value);
    return value;
  }
}
