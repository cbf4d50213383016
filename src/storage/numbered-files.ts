import { joinPath } from "./paths.js";
import type { Storage } from "./storage.js";

/** Files that are named by rising numbers, as those of a streaming query's logs are. */
export class NumberedFiles {
  /** `suffix` follows each number, so that one folder can hold several series. */
  constructor(
    private readonly storage: Storage,
    private readonly folder: string,
    private readonly suffix = "",
  ) {}

  path(number: number): string {
    return joinPath(this.folder, number + this.suffix);
  }

  /** In rising order. */
  async numbers(): Promise<number[]> {
    return (await this.storage.list(this.folder))
      .filter((name) => /^\d+(.*)$/s.exec(name)?.[1] === this.suffix)
      .map((name) => Number.parseInt(name, 10))
      .sort((a, b) => a - b);
  }

  read(number: number): Promise<Buffer> {
    return this.storage.readAll(this.path(number));
  }

  /** Fails with `EEXIST` if another writer has taken the number. */
  add(number: number, data: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    return this.storage.put(this.path(number), data, { ifAbsent: true });
  }

  async delete(numbers: Iterable<number>): Promise<void> {
    for (const number of numbers) await this.storage.delete(this.path(number));
  }
}
