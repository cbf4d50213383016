import { CellSplitter, type Cells } from "../../../functions/documents/csv/cells.js";
import { type Field, isNumeric } from "../../../types/data-type.js";
import type { FileContext } from "../context.js";
import { charsetSetting, type EncodingWatch } from "../encoding-warnings.js";
import { type Charset, UTF8 } from "../lines/charsets.js";
import { sampleOf, warnOfFile } from "../warnings.js";
import type { CsvReading } from "./plain-files.js";

interface Reading extends CsvReading {
  readonly charset: Charset;
  readonly encodingWatch: EncodingWatch;
  readonly fields: readonly Field[];
}

type Finding = readonly [cause: string, fix: string];

const SAMPLE_LINES = 200;

/** Looks at the start of a file for signs that the options do not describe it. */
export async function warnOfMisreading(path: string, reading: Reading, context: FileContext): Promise<void> {
  const sample = await sampleOf(path, context);
  const { options, encodingWatch } = reading;
  if (reading.charset === UTF8 && encodingWatch.checkStart(path, sample)) return;
  if ((options.encoding ?? options.charset)?.toUpperCase() === "ISO-8859-1") encodingWatch.checkLatin1(path, sample);
  const text = reading.charset.decode(sample).replace(/^\ufeff/, "");
  const all = text.split(reading.options.linesep ?? /\r\n?|\n/, SAMPLE_LINES);
  const lines = all.filter((line) => line.trim() !== "" && line[0] !== reading.dialect.comment);
  for (const [cause, fix] of lines.length > 0 ? findings(lines, reading) : []) warnOfFile(path, cause, fix, context);
}

export function encodingAdvice(encoding: string): string {
  return `Set encoding=${encoding}${encoding.startsWith("UTF-") ? " and multiLine=true" : ""}${charsetSetting(encoding)}`;
}

function findings(lines: readonly string[], reading: Reading): Finding[] {
  if (!reading.charset.extendsAscii && !reading.isMultiLine && reading.options.linesep === undefined) {
    return [["its lines are split before its characters are decoded", "Set multiLine=true"]];
  }
  // Trying other readings could meet a stray quote that is refused beside such a delimiter.
  if (reading.dialect.delimiter.length > 1) return [];
  const split = (delimiter: string) => {
    const splitter = new CellSplitter({
      ...reading.dialect,
      delimiter,
      strayQuotes: "STOP_AT_DELIMITER",
      maxColumns: Number.POSITIVE_INFINITY,
      maxCharsPerColumn: -1,
    });
    return lines.map((line) => splitter.line(line));
  };
  const records = split(reading.dialect.delimiter);
  const delimiter = otherDelimiter(records, split, reading);
  if (delimiter) return [delimiter];
  return [
    title(records, lines, reading),
    spacedNames(records, reading),
    doubledQuotes(lines, reading),
    brokenQuotes(lines, reading),
    decimalCommas(records, reading),
  ].filter((finding) => finding !== undefined);
}

/** The number of cells that nearly all the records have. */
function usualWidth(records: readonly Cells[]): number {
  const widths = records.map(({ length }) => length).sort((a, b) => a - b);
  const middle = widths[widths.length >> 1] ?? 0;
  return widths.filter((width) => width === middle).length >= widths.length * 0.6 ? middle : 0;
}

function otherDelimiter(
  records: readonly Cells[],
  split: (delimiter: string) => Cells[],
  { dialect }: Reading,
): Finding | undefined {
  if (records[0]?.length !== 1) return undefined;
  const names = { ";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas" };
  const found = Object.entries(names).find(([mark]) => mark !== dialect.delimiter && usualWidth(split(mark)) > 1);
  return (
    found && [
      `its cells are separated by ${found[1]}, but it is read as one column`,
      `Set sep=${JSON.stringify(found[0])}`,
    ]
  );
}

function title(records: readonly Cells[], lines: readonly string[], reading: Reading): Finding | undefined {
  const { hasHeader, fields, dialect, options } = reading;
  const [first, ...rest] = records;
  const width = usualWidth(rest);
  const isTitle =
    rest.length > 1 &&
    width > 1 &&
    first.filter(Boolean).length === 1 &&
    (first.length === 1 ? hasHeader || fields.length === 1 : hasHeader && width > 2);
  if (!isTitle) return undefined;
  // `comment` drops every line that starts with its mark, so that must be one that no record is likely to start with.
  const [mark] = lines[0];
  const header = records.findIndex((cells) => cells.filter(Boolean).length > 1);
  const dropsTitleAlone =
    /[#%!*/=~>;]/.test(mark) &&
    mark !== dialect.delimiter &&
    options.comment === undefined &&
    lines.every((line, i) => line.startsWith(mark) === i < header);
  return [
    `its first line looks like a title, but is read as ${hasHeader ? "the header" : "a record"}`,
    dropsTitleAlone ? `Set comment="${mark}"` : "Remove the lines above the table",
  ];
}

/** In `id, name` the first name has no delimiter before it, and so no space. */
function spacedNames([[, ...names]]: readonly Cells[], { hasHeader }: Reading): Finding | undefined {
  if (!hasHeader || names.length === 0 || !names.every((name) => name?.startsWith(" "))) return undefined;
  return [
    "a space follows each delimiter, and is read as part of each name and value",
    "Set ignoreLeadingWhiteSpace=true",
  ];
}

function doubledQuotes(lines: readonly string[], { dialect }: Reading): Finding | undefined {
  const { quote, escape: escapeCharacter } = dialect;
  const hasStrays = (tried: string) => {
    const splitter = new CellSplitter({
      ...dialect,
      escape: tried,
      escapeEscape: tried === quote ? "\0" : tried,
      strayQuotes: "STOP_AT_DELIMITER",
      maxColumns: Number.POSITIVE_INFINITY,
      maxCharsPerColumn: -1,
    });
    for (const line of lines) if (line.includes(quote + quote)) splitter.line(line);
    return splitter.sawStrayQuote;
  };
  if (escapeCharacter === quote || !hasStrays(escapeCharacter) || hasStrays(quote)) return undefined;
  return [
    `it doubles the quotes inside values, but the escape character is ${escapeCharacter}`,
    `Set escape='${quote}'`,
  ];
}

function brokenQuotes(
  lines: readonly string[],
  { dialect: { quote, escape: escapeCharacter, delimiter }, isMultiLine }: Reading,
): Finding | undefined {
  const isOdd = (line: string) => line.replaceAll(escapeCharacter + quote, "").split(quote).length % 2 === 0;
  const opens = lines.findIndex((line) => isOdd(line) && (delimiter + line).includes(delimiter + quote));
  const closes =
    opens >= 0 && lines.slice(opens + 1).some((line) => isOdd(line) && (line + delimiter).includes(quote + delimiter));
  return closes && !isMultiLine
    ? ["a quoted value holds a line break, but each line is read as a record", "Set multiLine=true"]
    : undefined;
}

function decimalCommas(records: readonly Cells[], { fields, options, hasHeader }: Reading): Finding | undefined {
  const body = records.slice(hasHeader ? 1 : 0);
  const misread = fields.find(({ type }, i) => {
    const isMeantAsNumber = isNumeric(type) || options.inferschema?.toLowerCase() === "true";
    if (!isMeantAsNumber || (type.kind === "decimal" && options.locale !== undefined)) return false;
    const cells = body.flatMap((cells) => cells[i] ?? []);
    // A comma before three digits may be separating thousands.
    return (
      cells.every((cell) => /^-?(\d+|\d{1,3}(\.\d{3})+)(,\d+)?$/.test(cell)) &&
      cells.some((cell) => /,(\d{1,2}|\d{4,})$/.test(cell))
    );
  });
  return (
    misread && [
      `the column ${misread.name} has decimal commas, which are not read as such`,
      "Give it a DECIMAL type in a schema, and set locale=de-DE",
    ]
  );
}
