import type { Cells } from "../../../functions/documents/csv/cells.js";
import { CsvInference } from "../../../functions/documents/csv/inference.js";
import { flagOption } from "../../../functions/documents/options.js";
import { type Field, field, STRING } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { typeName } from "../../../types/type-names.js";
import { nameKey } from "../column-names.js";
import type { FileContext } from "../context.js";
import type { DataFile } from "../listing.js";
import { lineSampler } from "../sampling.js";
import { type CsvReading, plainFiles } from "./plain-files.js";
import type { CsvRecord } from "./records.js";

/** How often the files may be searched for a line that does not fit the types found so far. */
const MOST_SHORT_CUTS = 4;

/** The columns of some records, each run of which comes with the number of its file. */
export async function inferFields(
  parts: AsyncIterable<[CsvRecord[], file: number]>,
  files: readonly DataFile[],
  reading: CsvReading,
  context: FileContext,
): Promise<Field[]> {
  const { options, dialect, hasHeader, isMultiLine } = reading;
  const isSampled = flagOption(options, "inferSchema", false) && lineSampler(options, isMultiLine ? [] : files);
  const tried = new Set<string>();
  const isSettled = async ({ typesSoFar }: CsvInference) => {
    const key = typesSoFar.map((type) => typeName(type)).join();
    if (files.length === 0 || tried.size >= MOST_SHORT_CUTS || tried.has(key)) return false;
    tried.add(key);
    const plain = await plainFiles(files, typesSoFar, reading, context);
    // A header unlike the first counts as a record.
    return plain !== undefined && (plain.startAlike || !hasHeader);
  };
  let first: CsvRecord | undefined;
  let inference: CsvInference | undefined;
  let lastFile = -1;
  for await (const [records, file] of parts) {
    for (const record of records) {
      first ??= record;
      if (!isSampled) break;
      inference ??= new CsvInference(first.cells.length, options, context.settings);
      const isHeader = hasHeader && (isMultiLine ? file !== lastFile : record.text === first.text);
      if (!isHeader && isSampled(record.line ?? 0)) inference.add(record.cells);
      lastFile = file;
    }
    if (first && (!inference || (await isSettled(inference)))) break;
  }
  const types = inference?.types ?? [];
  const header = first?.cells.map((cell) => (hasHeader && cell !== dialect.nullValue ? cell : null)) ?? [];
  return columnNames(header, context.settings).map((name, i) => field(name, types[i] ?? STRING));
}

/** A column with no name is named by its place, and names that repeat get theirs added. */
function columnNames(header: Cells, settings: Settings): string[] {
  const counts = new Map<string, number>();
  const keys = header.map((cell) => nameKey(cell ?? "", settings));
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return header.map((cell, i) => (!cell ? `_c${i}` : counts.get(keys[i]) === 1 ? cell : cell + i));
}
