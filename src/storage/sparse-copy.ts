import { closeSync, ftruncateSync, openSync, rmSync, writeSync } from "node:fs";
import { cancelled } from "../errors/execution-errors.js";
import { mapConcurrently } from "./concurrency.js";
import { storeFailure } from "./errors.js";
import type { ByteRange, FileStatus, FileSystem } from "./file-system.js";

/** Larger ranges are fetched in pieces, since several connections are quicker than one. */
const PIECE_BYTES = 8 << 20;
/** A file this small is fetched whole, which saves round trips. */
const SMALL_FILE_BYTES = 64 << 10;
const MOST_GAP_BYTES = 1 << 20;

/** A local file as long as one version of a remote file. It has the ranges that were asked for, and holes elsewhere. */
export class SparseCopy {
  private fetched: ByteRange[] = [];
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly path: string,
    private readonly file: FileStatus,
  ) {
    const handle = openSync(path, "wx", 0o600);
    try {
      ftruncateSync(handle, file.size);
    } finally {
      closeSync(handle);
    }
  }

  get bytes(): number {
    return this.fetched.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  /** Callers take turns, so that none fetches what another has, or fails because another was cancelled. */
  fill(ranges: readonly ByteRange[] | undefined, fileSystem: FileSystem, signal?: AbortSignal): Promise<void> {
    const { size } = this.file;
    const wanted = ranges && size > SMALL_FILE_BYTES ? ranges : [{ start: 0, end: size }];
    const filled = this.turn.then(async () => {
      const missing = without(
        joined(wanted.map(({ start, end }) => ({ start, end: Math.min(end, size) }))),
        this.fetched,
      );
      await mapConcurrently(joined(missing, isWorthBridging).flatMap(pieces), (piece) =>
        this.fetch(piece, fileSystem, signal),
      );
    });
    this.turn = filled.catch(() => {});
    return filled;
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }

  private async fetch(range: ByteRange, fileSystem: FileSystem, signal: AbortSignal | undefined): Promise<void> {
    const handle = openSync(this.path, "r+");
    let at = range.start;
    try {
      for await (const chunk of fileSystem.read(this.file.path, range, this.file.version)) {
        if (signal?.aborted) throw cancelled();
        for (let done = 0; done < chunk.length; )
          done += writeSync(handle, chunk, done, chunk.length - done, at + done);
        at += chunk.length;
      }
    } finally {
      closeSync(handle);
    }
    if (at !== range.end) throw storeFailure(this.file.path, "It changed while it was being read.");
    this.fetched = joined([...this.fetched, range]);
  }
}

/** One request is worth a gap that is small beside what follows it. */
function isWorthBridging(gap: number, { start, end }: ByteRange): boolean {
  return gap <= Math.min(MOST_GAP_BYTES, (end - start) / 4);
}

/** Sorted, with those that touch made one. */
function joined(ranges: readonly ByteRange[], bridges = (gap: number, _next: ByteRange) => gap <= 0): ByteRange[] {
  const result: ByteRange[] = [];
  for (const range of ranges.filter(({ start, end }) => start < end).sort((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && bridges(range.start - last.end, range))
      result[result.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    else result.push(range);
  }
  return result;
}

/** Both lists are sorted. */
function without(ranges: readonly ByteRange[], taken: readonly ByteRange[]): ByteRange[] {
  return ranges.flatMap(({ start, end }) => {
    const inside = taken.filter((other) => other.start < end && other.end > start);
    const starts = [start, ...inside.map((other) => other.end)];
    return starts.map((from, i) => ({ start: from, end: inside[i]?.start ?? end }));
  });
}

function pieces({ start, end }: ByteRange): ByteRange[] {
  return Array.from({ length: Math.ceil((end - start) / PIECE_BYTES) }, (_, i) => ({
    start: start + i * PIECE_BYTES,
    end: Math.min(end, start + (i + 1) * PIECE_BYTES),
  }));
}
