import type { BadRecords } from "../../../functions/documents/records.js";
import type { EngineScan, Plan } from "../../../plan/plan.js";
import { STRING } from "../../../types/data-type.js";
import type { FileContext } from "../context.js";
import { pathList, totalSize } from "../engine-paths.js";
import type { ReadRequest } from "../format.js";
import { plainCopies } from "../plain/copies.js";
import { type CsvReading, plainFiles } from "./plain-files.js";

/** A scan by DuckDB's reader, which is many times faster than ours. Undefined unless the files are plain. */
export async function engineScan(
  request: ReadRequest,
  reading: CsvReading,
  badRecords: BadRecords,
  context: FileContext,
): Promise<Plan | undefined> {
  const { files, fields, used, fileIndex, signal } = request;
  const { dialect } = reading;
  const { run } = context;
  // No record is bad, so the column for bad ones is all NULL.
  const stored = fields.flatMap(({ name }, i) => (name === badRecords.column ? [] : [i]));
  const types = stored.map((i) => (used.includes(i) ? fields[i].type : STRING));
  const plain = await plainFiles(files, types, reading, { ...context, run: { ...run, signal } });
  const local = plain && (await plainCopies(files, context, signal));
  if (!plain || !local) return undefined;

  const { ending, spansLines, times, hasEscapes } = plain;
  const scan: EngineScan = {
    description: "CSV files",
    files: files.map(({ path }) => path),
    bytes: totalSize(files),
    reportedRows: plain.records,
    lower(text) {
      const parameters = [
        `columns = {${types.map((type, i) => `'s${i}': '${text.type(times.scannedType(type))}'`)}}`,
        `header = ${reading.hasHeader}, delim = ${text.string(dialect.delimiter)}, new_line = '${JSON.stringify(ending).slice(1, -1)}'`,
        `quote = ${text.string(dialect.quote)}, escape = ${text.string(dialect.escape === dialect.quote || hasEscapes ? dialect.escape : "")}`,
        `nullstr = [${[...new Set(["", dialect.nullValue])].map(text.string)}]`,
        "auto_detect = false, strict_mode = false, hive_partitioning = false, compression = 'none'",
        `parallel = ${!spansLines}`,
      ];
      const columns = used.map((i) => (stored.includes(i) ? `s${stored.indexOf(i)}` : "CAST(NULL AS VARCHAR)"));
      return {
        from: `read_csv(${pathList(local, text)}, ${parameters.join(", ")})`,
        columns: [...columns, "CAST(file_index AS INTEGER)"],
      };
    },
  };
  return times.converted(request.columns, (scanned) => ({ kind: "scan", columns: [...scanned, fileIndex], scan }));
}
