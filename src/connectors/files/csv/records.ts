import { CellSplitter, type Cells } from "../../../functions/documents/csv/cells.js";
import { type CsvDialect, trimStart } from "../../../functions/documents/csv/dialect.js";
import { invalidOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";
import type { NullableLines } from "../format.js";
import type { Charset } from "../lines/charsets.js";
import { lineSeparatorOption } from "../lines/reading.js";

export interface CsvRecord {
  readonly text: string;
  readonly cells: Cells;
  /** Its line's place in the file, where each record is a line. */
  readonly line?: number;
}

export type CsvRecords = AsyncIterable<CsvRecord[]>;

export function csvLineSeparator(options: Options): string | undefined {
  const separator = lineSeparatorOption(options);
  if (separator !== undefined && separator.length > 2)
    throw invalidOption("lineSep", separator, "one or two characters");
  return separator;
}

/** A record for each line that is neither blank nor a comment. */
export async function* lineRecords(source: NullableLines, dialect: CsvDialect, used?: readonly number[]): CsvRecords {
  const splitter = new CellSplitter(dialect, { used });
  let line = 0;
  for await (const lines of source) {
    const records: CsvRecord[] = [];
    for (const written of lines) {
      const text = (line === 0 ? written?.replace(/^\ufeff/, "") : written) ?? "";
      if (trimStart(text) !== "" && text[0] !== dialect.comment)
        records.push({ text, cells: splitter.line(text), line });
      line++;
    }
    yield records;
  }
}

/** The records of a file whose quoted cells may hold line breaks. */
export async function* multiLineRecords(
  source: AsyncIterable<Buffer>,
  charset: Charset,
  dialect: CsvDialect,
  separator: string | undefined,
  used?: readonly number[],
): CsvRecords {
  const splitter = new RecordSplitter(dialect, separator, used);
  for await (const piece of decodedText(source, charset)) yield splitter.take(piece, false);
  yield splitter.take("", true);
}

const LONGEST_TINY_FILE = 4;

export class RecordSplitter {
  private lineBreak: string | undefined;
  private text = "";
  private enough = LONGEST_TINY_FILE + 1;
  private hasSplit = false;

  constructor(
    private readonly dialect: CsvDialect,
    private readonly separator: string | undefined,
    private readonly used?: readonly number[],
  ) {
    this.lineBreak = separator;
  }

  /** The records that one more piece of the text completes. */
  take(piece: string, isLast: boolean): CsvRecord[] {
    const { dialect, separator, used } = this;
    this.text += piece;
    const { text } = this;
    if (text.length < this.enough && !isLast) return [];
    if (!this.hasSplit && text.length <= LONGEST_TINY_FILE && separator === undefined && text.endsWith("\r"))
      return this.tinyFile();
    this.hasSplit = true;
    // With no separator given, the kind of line break that comes first is the one, and inside quotes it becomes LF.
    // A last CR may be half of a CRLF.
    this.lineBreak ??= (isLast ? /\r\n?|\n/ : /\r\n|\r(?!$)|\n/).exec(text)?.[0];
    const lineEnds = separator?.length === 1 ? [separator] : [...new Set([this.lineBreak ?? "\n", "\n"])];
    const splitter = new CellSplitter(dialect, { lineEnds, keepsBreaks: separator !== undefined, used });
    const records: CsvRecord[] = [];
    let start = 0;
    while (start < text.length) {
      const cells = text[start] === dialect.comment ? undefined : splitter.record(text, start);
      // A comment runs on past an LF of another kind.
      const end = cells ? splitter.position : placeOrEnd(text, lineEnds[0], start);
      if (end + lineEnds[0].length >= text.length && !isLast) break;
      // A quote that is never closed takes in the file's last line break, which the record's text leaves out.
      const written = end < text.length ? text.slice(start, end) : text.slice(start).replace(/\r?\n$/, "");
      const isBlank = end === start || (dialect.trimsStart && end < text.length && trimStart(written) === "");
      if (cells && !isBlank)
        records.push({ text: separator === undefined ? written.replaceAll(lineEnds[0], "\n") : written, cells });
      start = end + (lineEnds.find((ending) => text.startsWith(ending, end))?.length ?? 1);
    }
    this.text = text.slice(start);
    // A record that is not whole yet is split again only when its text has doubled.
    this.enough = this.text.length * 2;
    return records;
  }

  /** In so short a file Spark takes a last CR for a blank, so another blank stands in for it. */
  private tinyFile(): CsvRecord[] {
    const blank = [..."\x1c\x1d\x1e\x1f"].find((candidate) => !this.text.includes(candidate)) ?? "";
    const restored = (part: string) => part.replace(blank, "\r");
    this.text = this.text.slice(0, -1);
    return this.take(blank, true).map(({ text, cells }) => ({
      text: restored(text),
      cells: cells.map((cell) => cell && restored(cell)),
    }));
  }
}

function placeOrEnd(text: string, part: string, start: number): number {
  const place = text.indexOf(part, start);
  return place < 0 ? text.length : place;
}

async function* decodedText(source: AsyncIterable<Buffer>, charset: Charset): AsyncIterable<string> {
  const decoder = charset.decoder();
  let isFirst = true;
  for await (const bytes of source) {
    yield isFirst ? decoder.write(bytes).replace(/^\ufeff/, "") : decoder.write(bytes);
    isFirst = false;
  }
  yield decoder.end() ?? "";
}
