// Which files each offset of a file source stands for. `N` lists those of offset N, a line of JSON for each. Every 100
// offsets are joined into one `N.segment`, which is deleted once all its files are too old to be taken again.
import { basename } from "node:path";
import { NumberedFiles } from "../../../storage/numbered-files.js";
import type { SourceContext } from "../../stream.js";
import type { DataFile } from "../listing.js";
import type { SourceOptions } from "./source-options.js";

const SEGMENT_OFFSETS = 100;

type Line = [offset: number, path: string, size: number, modifiedMs: number];

export class SourceLog {
  /** The last offset, or -1. */
  latest = -1;
  /** The files of the offsets that may still be asked for. */
  private readonly open = new Map<number, DataFile[]>();
  /** The time of change of each file that has been taken, in about the order of those times. */
  private readonly seen = new Map<string, number>();
  /** The time of change of the newest file up to each segment. */
  private readonly segments = new Map<number, number>();
  private newestMs = -Infinity;
  private readonly files?: { readonly single: NumberedFiles; readonly joined: NumberedFiles };

  constructor(
    { folder, storage }: Pick<SourceContext, "folder" | "storage">,
    private readonly options: SourceOptions,
  ) {
    if (folder === undefined) return;
    this.files = { single: new NumberedFiles(storage, folder), joined: new NumberedFiles(storage, folder, ".segment") };
  }

  async restore(): Promise<void> {
    if (!this.files) return;
    const { single, joined } = this.files;
    for (const end of await joined.numbers()) {
      this.replay(await joined.read(end));
      this.segments.set(end, this.newestMs);
    }
    const [covered, singles] = [this.latest, await single.numbers()];
    await single.delete(singles.filter((offset) => offset <= covered));
    for (const offset of singles) if (offset > covered) this.replay(await single.read(offset));
  }

  hasSeen(path: string): boolean {
    return this.seen.has(this.keyOf(path));
  }

  isNew({ path, modified }: DataFile): boolean {
    return !this.hasSeen(path) && Number(modified / 1000n) >= this.newestMs - this.options.maxAgeMs;
  }

  /** Gives the files the next offset. */
  async add(files: readonly DataFile[]): Promise<void> {
    const offset = this.latest + 1;
    const lines = files.map(({ path, size, modified }): Line => [offset, path, size, Number(modified / 1000n)]);
    await this.files?.single.add(offset, [Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(""))]);
    for (const line of lines) this.note(line);
    if ((offset + 1) % SEGMENT_OFFSETS === 0) await this.compact();
  }

  between(start: number, end: number): DataFile[] {
    return Array.from({ length: end - start }, (_, i) => this.open.get(start + 1 + i) ?? []).flat();
  }

  /** Forgets the offsets up to `end`, and gives their files. */
  close(end: number): DataFile[] {
    const closed = [...this.open].filter(([offset]) => offset <= end);
    for (const [offset] of closed) this.open.delete(offset);
    return closed.flatMap(([, files]) => files);
  }

  private replay(text: Buffer): void {
    for (const line of text.toString().split("\n")) if (line) this.note(JSON.parse(line));
  }

  private note([offset, path, size, modifiedMs]: Line): void {
    const files = this.open.get(offset) ?? [];
    files.push({ path, size, modified: BigInt(modifiedMs) * 1000n });
    this.open.set(offset, files);
    this.seen.set(this.keyOf(path), modifiedMs);
    this.newestMs = Math.max(this.newestMs, modifiedMs);
    this.latest = offset;
  }

  private async compact(): Promise<void> {
    const oldestMs = this.newestMs - this.options.maxAgeMs;
    for (const [key, modifiedMs] of this.seen) {
      if (modifiedMs >= oldestMs) break;
      this.seen.delete(key);
    }
    if (!this.files) return;
    const { single, joined } = this.files;
    const offsets = await single.numbers();
    await joined.add(this.latest, await Promise.all(offsets.map((offset) => single.read(offset))));
    await single.delete(offsets);
    const expired = [...this.segments].flatMap(([end, newestMs]) => (newestMs < oldestMs ? [end] : []));
    await joined.delete(expired);
    for (const end of expired) this.segments.delete(end);
    this.segments.set(this.latest, this.newestMs);
  }

  private keyOf(path: string): string {
    return this.options.fileNameOnly ? basename(path) : path;
  }
}
