import { append } from "../../storage/local/staged-files.js";
import { batchRows } from "../../types/batch.js";
import { letOthersIn } from "../../types/turns.js";
import type { Row } from "../../types/value.js";
import type { FileContext } from "./context.js";
import { taskFailure } from "./file-errors.js";
import type { WriteRequest } from "./format.js";

/** Makes the bytes of one file. */
export interface FileEncoder {
  /** Gives about how many bytes the row takes while it waits. The row may have more columns than the file. */
  add(row: Row): number;
  /** The bytes that come next in the file. The last call ends it. */
  take(isLast: boolean): Uint8Array;
}

export interface RowEncoding {
  /** How many of the relation's columns go into the files. */
  readonly width: number;
  /** Rows wait in memory up to this many bytes, so that any number of partitions needs only one open file. */
  readonly mostWaiting?: number;
  open(): FileEncoder;
}

interface Output {
  readonly path: string;
  readonly encoder: FileEncoder;
  rows: number;
  hasWaiting: boolean;
}

/** A write by an encoder of our own. Gives the paths of the files. */
export async function writeRows(
  { relation, newFile, maxRowsPerFile = Number.POSITIVE_INFINITY }: WriteRequest,
  { width, mostWaiting = 4 << 20, open }: RowEncoding,
  { executor, run }: FileContext,
): Promise<string[]> {
  const paths: string[] = [];
  const current = new Map<string, Output>();
  const flush = async (output: Output, isLast: boolean) => {
    if (output.hasWaiting || isLast) await append(output.path, output.encoder.take(isLast));
    output.hasWaiting = false;
  };
  const begin = async (key: string, partition: readonly (string | null)[]) => {
    const full = current.get(key);
    if (full) await flush(full, true);
    const path = newFile(partition);
    const output = { path, encoder: open(), rows: 0, hasWaiting: false };
    // The file is made at once, so that a name which the disk refuses fails before more rows are computed.
    await append(path, Buffer.of());
    current.set(key, output);
    paths.push(path);
    return output;
  };
  if (relation.columns.length === width) await begin("", []);
  const types = relation.columns.map(({ type }) => type);
  let waiting = 0;
  for await (const batch of executor.run(relation, run)) {
    for (const row of batchRows(batch, types)) {
      const partition = row.slice(width).map((value) => (value ? String(value) : null));
      const key = partition.length === 0 ? "" : JSON.stringify(partition);
      const latest = current.get(key);
      const output = latest && latest.rows < maxRowsPerFile ? latest : await begin(key, partition);
      try {
        waiting += output.encoder.add(row);
      } catch (error) {
        throw taskFailure(error, output.path);
      }
      output.rows++;
      output.hasWaiting = true;
    }
    await letOthersIn();
    if (waiting < mostWaiting) continue;
    for (const output of current.values()) await flush(output, false);
    waiting = 0;
  }
  for (const output of current.values()) await flush(output, true);
  return paths;
}
