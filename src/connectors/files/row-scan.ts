import { cancelled } from "../../errors/execution-errors.js";
import type { Plan, RowSource } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import { type Batch, batchOfRows } from "../../types/batch.js";
import type { Settings } from "../../types/settings.js";
import { letOthersIn } from "../../types/turns.js";
import type { Row } from "../../types/value.js";
import { failUnlessIgnored } from "./file-errors.js";
import type { ReadRequest } from "./format.js";
import type { DataFile } from "./listing.js";

export interface RowReading<T> {
  readonly options: Options;
  readonly settings: Settings;
  readonly signal: AbortSignal;
  read(file: DataFile, signal: AbortSignal): AsyncIterable<T>;
}

/** What is read from each file in turn, with the file's place in the list. Empty files are passed over. */
export async function* eachFile<T>(
  files: readonly DataFile[],
  reading: RowReading<T>,
): AsyncGenerator<[part: T, index: number]> {
  for (const [index, file] of files.entries()) {
    try {
      for await (const part of file.size > 0 ? reading.read(file, reading.signal) : []) {
        if (reading.signal.aborted) throw cancelled();
        yield [part, index];
      }
    } catch (error) {
      failUnlessIgnored(error, file.path, reading.options, reading.settings);
    }
  }
}

/** The rows of some records. Those before a record that fails come first, since a limit may need no more. */
export function* rowsOf<T>(records: readonly T[], parse: (record: T) => readonly Row[]): Generator<readonly Row[]> {
  const rows: Row[] = [];
  try {
    for (const record of records) for (const row of parse(record)) rows.push(row);
  } catch (error) {
    yield rows;
    throw error;
  }
  yield rows;
}

/** A scan by a reader of our own, which gives rows of the used fields. */
export function rowScan(
  description: string,
  request: ReadRequest,
  reading: Omit<RowReading<readonly Row[]>, "signal">,
): Plan {
  const read = async function* (file: DataFile, signal: AbortSignal) {
    for await (const rows of reading.read(file, signal)) yield batchOfRows(rows, request.columns.length);
  };
  return batchScan(description, request, { ...reading, read });
}

/** The same for a reader that gives column vectors. */
export function batchScan(description: string, request: ReadRequest, reading: Omit<RowReading<Batch>, "signal">): Plan {
  const source: RowSource = {
    description,
    files: request.files.map(({ path }) => path),
    async *produce(_inputs, signal) {
      for await (const [{ length, columns }, index] of eachFile(request.files, { ...reading, signal })) {
        const indexes = { data: new Uint8Array(new Int32Array(length).fill(index).buffer) };
        if (length > 0) yield { length, columns: [...columns, indexes] };
        await letOthersIn();
      }
    },
  };
  return { kind: "external", columns: [...request.columns, request.fileIndex], inputs: [], source };
}
