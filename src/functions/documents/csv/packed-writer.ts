import type { Options } from "../../../plan/relation-node.js";
import type { DataType, Field } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { ColumnPrinter } from "../../packed/flat-texts.js";
import { flagOption } from "../options.js";
import { completing, fieldsPrinter, flatPrinter, type PackedWriter, packedWriter } from "../packed-printing.js";
import { TextValues } from "../text-values.js";
import { csvDialect, OFF } from "./dialect.js";
import { cellFormatter, cellQuoter } from "./writer.js";

/** What the texts of numbers, booleans and times are made of. */
const IN_PLAIN_VALUES = /[\da-zA-Z.:+-]/;

/** As `csvWriter`, on a column of structs. Each line is followed by `ending`, and an empty one is NULL. */
export function packedCsvWriter(
  fields: readonly Field[],
  options: Options,
  settings: Settings,
  ending = "",
): PackedWriter | undefined {
  const { delimiter, quote, escape: escaper, escapeEscape, comment = "#" } = csvDialect(options, "write");
  const marks = [delimiter, quote, escaper, escaper === quote ? OFF : escapeEscape, comment];
  const isUsual = flagOption(options, "escapeQuotes", true) && /^[\r\n]*$/.test(options.linesep ?? "");
  if (!isUsual || quote === OFF || marks.some((mark) => Buffer.byteLength(mark) !== 1)) return undefined;
  const codes = marks.map((mark) => mark.charCodeAt(0));
  const quotesAll = flagOption(options, "quoteAll", false);
  const mayQuoteAny = quotesAll || IN_PLAIN_VALUES.test(marks.join(""));
  const texts = new TextValues(options, settings);
  const cell = cellQuoter(options);

  function printer(type: DataType, index: number): ColumnPrinter {
    const print = flatPrinter(type, texts);
    const empty = [cell("", index)];
    const quoted: ColumnPrinter = (workspace, column, length) => {
      const cells = print(workspace, column, length);
      const [first, others] = [index === 0 ? codes[4] : 0, [codes[0], codes[1], codes[2], codes[3]] as const];
      workspace.routines.quoteCsv(cells, length, ...others, first, quotesAll, workspace.putTexts(empty));
      return cells;
    };
    const format = cellFormatter(type, texts, options.nullvalue);
    return completing(type.kind === "string" || mayQuoteAny ? quoted : print, type, (value) =>
      cell(format(value), index),
    );
  }
  const cells = fields.map(({ type }, i) => ({ print: printer(type, i), label: "", ifNull: cell(null, i) }));
  return packedWriter(fieldsPrinter(cells, ["", delimiter, ending]));
}
