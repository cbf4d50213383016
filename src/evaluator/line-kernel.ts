import { packedCsvWriter } from "../functions/documents/csv/packed-writer.js";
import { csvWriter } from "../functions/documents/csv/writer.js";
import { packedJsonWriter } from "../functions/documents/json/packed-writer.js";
import { jsonWriter } from "../functions/documents/json/writer.js";
import { newColumn } from "../plan/expression.js";
import type { Options } from "../plan/relation-node.js";
import { type Field, structType } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { Row } from "../types/value.js";
import type { Kernel } from "./kernel.js";

/** How the rows of a file are written. */
export interface LineJob {
  readonly format: "csv" | "json";
  readonly fields: readonly Field[];
  readonly options: Options;
  readonly settings: Settings;
  readonly ending: string;
}

/** From a column of structs to each row's line with its ending, or to NULL for a row that gets none. */
export function lineKernel(lines: LineJob): Kernel {
  const { format, fields, options, settings, ending } = lines;
  const type = structType(fields);
  const [write, writePacked] =
    format === "csv"
      ? [csvWriter(fields, options, settings), packedCsvWriter(fields, options, settings, ending)]
      : [jsonWriter(type, options, settings), packedJsonWriter(type, options, settings, ending)];
  return {
    inputs: [newColumn("row", type, false)],
    job: { lines },
    runPacked: writePacked && (([rows], length) => writePacked(rows, length)),
    run([rows], length, output) {
      const nulls: number[] = [];
      for (let row = 0; row < length; row++) {
        const line = write(rows[row] as Row);
        if (line === "") nulls.push(row);
        else output[row] = line + ending;
      }
      return nulls;
    },
  };
}
