import type { LineJob } from "../../evaluator/line-kernel.js";
import { append, BackgroundAppender } from "../../storage/local/staged-files.js";
import type { PackedVector } from "../../types/batch.js";
import { type Vector, vectorValues } from "../../types/batch.js";
import { decoded } from "../../types/copied-vectors.js";
import { letOthersIn } from "../../types/turns.js";
import type { Row } from "../../types/value.js";
import type { FileContext } from "./context.js";
import { type EncodedBatch, encodedBatches } from "./encoded-batches.js";
import { taskFailure } from "./file-errors.js";
import type { WriteRequest } from "./format.js";

/** Makes the bytes of one file. */
export interface FileEncoder {
  /** Gives about how many bytes the row takes while it waits. */
  add(row: Row): number;
  /** Takes the bytes of some rows, from `start` up to `end` of their `lines`. */
  addEncoded?(bytes: Uint8Array, start: number, end: number): void;
  /** The bytes that come next in the file, which must stay as they are until the next call. The last call ends it. */
  take(isLast: boolean): Uint8Array;
}

export interface RowEncoding {
  /** How many of the relation's columns go into the files. */
  readonly width: number;
  /** Rows wait in memory up to this many bytes, so that any number of partitions needs only one open file. */
  readonly mostWaiting?: number;
  /** Set where the rows are lines that the pool of workers can make. */
  readonly lines?: LineJob;
  open(): FileEncoder;
}

type Partition = readonly (string | null)[];

interface Output {
  readonly path: string;
  readonly encoder: FileEncoder;
  rows: number;
  hasWaiting: boolean;
}

function partitionAt(keys: readonly Row[], row: number): Partition {
  return keys.map((texts) => (texts[row] ? String(texts[row]) : null));
}

/** Where the rows with the keys of `start` end, at `limit` if not before. */
function endOfRun(keys: readonly Row[], start: number, limit: number): number {
  let end = limit;
  for (const texts of keys) for (let row = start + 1; row < end; row++) if (texts[row] !== texts[start]) end = row;
  return end;
}

/** A write by an encoder of our own. Gives the paths of the files. */
export async function writeRows(
  { relation, newFile, maxRowsPerFile = Number.POSITIVE_INFINITY }: WriteRequest,
  { width, mostWaiting = 4 << 20, lines, open }: RowEncoding,
  context: FileContext,
): Promise<string[]> {
  const paths: string[] = [];
  const current = new Map<string | null, Output>();
  const full: Output[] = [];
  const appender = new BackgroundAppender();
  const flush = async (output: Output, isLast: boolean) => {
    if (output.hasWaiting || isLast) await appender.append(output.path, output.encoder.take(isLast));
    output.hasWaiting = false;
  };
  /** The file that the next row of a partition goes to. */
  const outputFor = (partition: Partition) => {
    const key = partition.length === 1 ? partition[0] : JSON.stringify(partition);
    const latest = current.get(key);
    if (latest && latest.rows < maxRowsPerFile) return latest;
    if (latest) full.push(latest);
    const output = { path: newFile(partition), encoder: open(), rows: 0, hasWaiting: true };
    current.set(key, output);
    paths.push(output.path);
    return output;
  };
  const types = relation.columns.map(({ type }) => type);

  /** Gives about how many bytes wait because of it. */
  function add({ length, columns, lines: linesOf }: EncodedBatch): number {
    const valuesOf = (vector: Vector, i: number) => vectorValues(decoded(vector, types[i], length), types[i], length);
    const keys = columns.slice(width).map((vector, i) => valuesOf(vector, width + i));
    const values = linesOf ? [] : columns.slice(0, width).map(valuesOf);
    let encoded: PackedVector | undefined;
    let size = 0;
    for (let start = 0; start < length; ) {
      const output = outputFor(partitionAt(keys, start));
      const end = endOfRun(keys, start, Math.min(length, start + maxRowsPerFile - output.rows));
      try {
        encoded ??= linesOf?.();
        if (encoded?.offsets) output.encoder.addEncoded?.(encoded.data, encoded.offsets[start], encoded.offsets[end]);
        else for (let row = start; row < end; row++) size += output.encoder.add(values.map((column) => column[row]));
      } catch (error) {
        throw taskFailure(error, output.path);
      }
      output.rows += end - start;
      output.hasWaiting = true;
      start = end;
    }
    return encoded?.data.length ?? size;
  }

  if (types.length === width) outputFor([]);
  try {
    let [made, waiting] = [0, 0];
    for await (const batch of lines
      ? encodedBatches(relation, lines, context)
      : context.executor.run(relation, context.run)) {
      waiting += add(batch);
      // An encoder may keep the values of rows, but only copies lines.
      if ("lines" in batch) batch.free?.();
      // Files are made at once, so that a name which the disk refuses fails before more rows are computed.
      for (; made < paths.length; made++) await append(paths[made], Buffer.of());
      for (const output of full.splice(0)) await flush(output, true);
      await letOthersIn();
      if (waiting < mostWaiting) continue;
      for (const output of current.values()) await flush(output, false);
      waiting = 0;
    }
    for (const output of current.values()) await flush(output, true);
  } finally {
    await appender.finish();
  }
  return paths;
}
