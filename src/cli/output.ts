import { showText } from "../functions/cast/to-text.js";
import { jsonWriter } from "../runtime/json-text.js";
import { showRows } from "../runtime/show.js";
import { batchRows } from "../types/batch.js";
import { structType } from "../types/data-type.js";
import type { Row } from "../types/value.js";
import { fittedTable } from "./fitted-table.js";
import type { SqlResult } from "./sql-connection.js";

export const FORMATS = ["table", "vertical", "csv", "json"] as const;

export interface OutputOptions {
  readonly format: (typeof FORMATS)[number];
  /** A table must be held whole to be measured, so it has a limit. The other formats stream. */
  readonly maxRows: number;
  /** The characters that a table may take on a line. By default any number. */
  readonly width?: number;
}

/** A result as text, in pieces that each end with a line break. A result with no columns gives none. */
export async function* formatResult(
  result: SqlResult,
  { format, maxRows, width }: OutputOptions,
): AsyncGenerator<string> {
  const { fields, settings } = result;
  if (fields.length === 0) return;
  if (format === "table" || format === "vertical") {
    const rows = await firstRows(result, maxRows + 1);
    const text =
      documentIn(fields, rows) ??
      (format === "table" && width
        ? fittedTable(fields, rows, maxRows, width, settings)
        : showRows(fields, rows, { style: format, rowCount: maxRows, truncate: 0 }, settings));
    yield text.endsWith("\n") ? text : `${text}${rows.length > maxRows ? "; see --max-rows" : ""}\n`;
    return;
  }
  if (format === "csv") yield `${fields.map(({ name }) => csvCell(name))}\n`;
  const line = format === "csv" ? csvWriter(result) : jsonWriter(structType(fields), settings);
  for await (const rows of rowsOf(result)) yield rows.map((row) => `${line(row)}\n`).join("");
}

/** The text that EXPLAIN or SHOW CREATE TABLE gives, whose lines a table would run together. */
function documentIn(fields: SqlResult["fields"], rows: readonly Row[]): string | undefined {
  const isDocument = fields.length === 1 && rows.length === 1 && ["plan", "createtab_stmt"].includes(fields[0].name);
  const text = isDocument ? rows[0][0] : null;
  return typeof text === "string" && text.includes("\n") ? `${text.trimEnd()}\n` : undefined;
}

async function* rowsOf({ fields, batches }: SqlResult): AsyncGenerator<Row[]> {
  const types = fields.map(({ type }) => type);
  for await (const batch of batches) yield batchRows(batch, types);
}

async function firstRows(result: SqlResult, count: number): Promise<Row[]> {
  const first: Row[] = [];
  for await (const rows of rowsOf(result)) {
    for (const row of rows) if (first.push(row) === count) return first;
  }
  return first;
}

/** NULL is an empty cell, and an empty string is a pair of quotes. */
function csvWriter({ fields, settings }: SqlResult): (row: Row) => string {
  const printers = fields.map(({ type }) => showText(type, settings));
  return (row) => row.map((value, i) => (value === null ? "" : csvCell(printers[i](value)))).join(",");
}

function csvCell(text: string): string {
  return /^$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
