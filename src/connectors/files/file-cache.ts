import { statSync } from "node:fs";
import QuickLru from "quick-lru";

/** A file's times are coarse, so one that changed this recently could change again and look the same. */
const SETTLING_MS = 1000;

/** Remembers what was learnt from files, for as long as they do not change. */
export class FileCache<T> {
  private readonly entries: QuickLru<string, T>;

  constructor(maxSize: number) {
    this.entries = new QuickLru({ maxSize });
  }

  async get(path: string, learn: () => Promise<T>): Promise<T> {
    const { dev, ino, size, mtimeNs, ctimeNs, ctimeMs } = statSync(path, { bigint: true });
    const key = [dev, ino, size, mtimeNs, ctimeNs, path].join();
    const isSettled = Date.now() - Number(ctimeMs) > SETTLING_MS;
    const value = this.entries.get(key) ?? (await learn());
    if (isSettled) this.entries.set(key, value);
    return value;
  }
}
