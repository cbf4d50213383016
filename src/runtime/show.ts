import { showText } from "../functions/cast/to-text.js";
import { toJavaString } from "../functions/text/characters.js";
import { newColumn } from "../plan/expression.js";
import type { Relation, RowSource } from "../plan/plan.js";
import type { NodeOfKind } from "../plan/relation-node.js";
import { batchOfRows } from "../types/batch.js";
import { type Field, STRING } from "../types/data-type.js";
import { gatherRows } from "../types/memory.js";
import type { Settings } from "../types/settings.js";
import type { Row } from "../types/value.js";
import { escapeHtml } from "./html-escape.js";
import { fieldsOf } from "./schema-text.js";

type ShowOptions = Pick<NodeOfKind<"show">, "style" | "rowCount" | "truncate">;

type Cells = readonly string[];

const MIN_WIDTH = 3;
const CONTROL_NAMES: Record<string, string> = {
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\f": "f",
  "\b": "b",
  "\v": "v",
  "\x07": "a",
};

/** One row with one string: what `show` prints for the input. */
export function shown(input: Relation, options: ShowOptions, settings: Settings): Relation {
  const fields = fieldsOf(input);
  const source: RowSource = {
    description: "Show",
    async *produce([batches]) {
      const rows = await gatherRows(
        batches,
        fields.map(({ type }) => type),
      );
      yield batchOfRows([[showRows(fields, rows, options, settings)]], 1);
    },
  };
  const columns = [newColumn(options.style === "html" ? "html_string" : "show_string", STRING, false)];
  const first = { kind: "limit", input: input.plan, offset: 0, count: Math.max(options.rowCount, 0) + 1 } as const;
  return { columns, plan: { kind: "external", columns, source, inputs: [{ ...input, plan: first }] } };
}

/** What `show` prints. Pass one row more than `rowCount`, if there is one, so that the footer can say so. */
export function showRows(
  fields: readonly Field[],
  rows: readonly Row[],
  options: ShowOptions,
  settings: Settings,
): string {
  const { style, truncate } = options;
  const count = Math.max(options.rowCount, 0);
  const printers = fields.map(({ type }) => showText(type, settings));
  const header = fields.map(({ name }) => escapeControls(name));
  const body = rows
    .slice(0, count)
    .map((row) => printers.map((print, i) => shorten(escapeControls(toJavaString(print(row[i]))), truncate)));
  const footer = rows.length > count ? `only showing top ${count} ${count === 1 ? "row" : "rows"}` : "";
  switch (style) {
    case "table":
      return grid(header, body, truncate > 0 ? padStart : padEnd) + footer;
    case "vertical":
      return body.length === 0 ? "(0 rows)" : records(header, body) + footer;
    case "html":
      return html(header, body) + (footer && `${footer}\n`);
  }
}

export function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => (control in CONTROL_NAMES ? `\\${CONTROL_NAMES[control]}` : control));
}

function shorten(text: string, limit: number): string {
  if (limit <= 0 || text.length <= limit) return text;
  const kept = limit < 4 ? text.slice(0, limit) : `${text.slice(0, limit - 3)}...`;
  // Java writes half of a surrogate pair as a question mark.
  return kept.replace(/\p{Surrogate}/u, "?");
}

function grid(header: Cells, body: readonly Cells[], pad: typeof padEnd): string {
  const widths = header.map((name, i) => widest([name, ...body.map((cells) => cells[i])]));
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+\n`;
  const line = (cells: Cells) => `|${cells.map((cell, i) => pad(cell, widths[i])).join("|")}|\n`;
  return rule + line(header) + rule + body.map(line).join("") + rule;
}

function records(header: Cells, body: readonly Cells[]): string {
  const [nameWidth, valueWidth] = [widest(header), widest(body.flat())];
  const line = (cell: string, i: number) => ` ${padEnd(header[i], nameWidth)} | ${padEnd(cell, valueWidth)} `;
  const title = (row: number) => `-RECORD ${row}`.padEnd(nameWidth + valueWidth + 5, "-");
  return body.map((cells, row) => `${title(row)}\n${cells.map(line).join("\n")}\n`).join("");
}

function html(header: Cells, body: readonly Cells[]): string {
  const line = (cells: Cells, tag: string) =>
    `<tr><${tag}>${cells.map(escapeHtml).join(`</${tag}><${tag}>`)}</${tag}></tr>\n`;
  return `<table border='1'>\n${line(header, "th")}${body.map((cells) => line(cells, "td")).join("")}</table>\n`;
}

/** Spark counts UTF-16 units, and the full-width characters of East Asian scripts twice. */
export function widthOf(text: string): number {
  const wide =
    /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;
  return text.length + (text.match(wide)?.length ?? 0);
}

function widest(cells: Cells): number {
  return cells.reduce((width, cell) => Math.max(width, widthOf(cell)), MIN_WIDTH);
}

function padStart(text: string, width: number): string {
  return " ".repeat(width - widthOf(text)) + text;
}

function padEnd(text: string, width: number): string {
  return text + " ".repeat(width - widthOf(text));
}
