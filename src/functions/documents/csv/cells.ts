import { runtimeError, unsupported } from "../../../errors/query-error.js";
import { CsvCursor } from "./cursor.js";
import type { CsvDialect } from "./dialect.js";
import { QuotedCells } from "./quoted-cells.js";

/** A cell with no characters is null. */
export type Cells = (string | null)[];

export interface Splitting {
  /** What ends a record when outside quotes. With none, the whole text is one record. */
  readonly lineEnds?: readonly string[];
  /** Set where the user has named the line end. */
  readonly keepsBreaks?: boolean;
  /** The places of the cells that matter, if Spark would pass over the others. It never does in the first record. */
  readonly used?: readonly number[];
}

/** Splits CSV text into cells as Spark does, which for stray quotes is unlike any other reader. */
export class CellSplitter {
  private readonly cursor: CsvCursor;
  private readonly quoted: QuotedCells;
  private readonly used: ReadonlySet<number> | undefined;
  private isFirst = true;

  constructor(
    private readonly dialect: CsvDialect,
    { lineEnds = [], keepsBreaks = false, used }: Splitting = {},
  ) {
    this.cursor = new CsvCursor(dialect, lineEnds);
    this.quoted = new QuotedCells(dialect, this.cursor, keepsBreaks);
    this.used = used && new Set(used);
  }

  /** Where reading has got to: after a record, the end of its last cell. */
  get position(): number {
    return this.cursor.position;
  }

  /** Whether any quote so far was neither escaped nor the end of its cell. */
  get sawStrayQuote(): boolean {
    return this.quoted.sawStrayQuote;
  }

  /** The cells of a line that is known to be one record. */
  line(text: string): Cells {
    const { delimiter, quote, trimsStart, trimsEnd } = this.dialect;
    if (trimsStart || trimsEnd || delimiter.length > 1 || text.includes(quote)) return this.record(text, 0);
    this.quoted.release();
    const cells: Cells = [];
    for (let from = 0; from <= text.length; ) {
      const found = text.indexOf(delimiter, from);
      const end = found < 0 ? text.length : found;
      cells.push(end === from ? null : text.slice(from, end));
      from = end + delimiter.length;
    }
    return this.checked(cells, text);
  }

  record(text: string, start: number): Cells {
    const { cursor } = this;
    const { delimiter, quote, trimsStart } = this.dialect;
    cursor.text = text;
    cursor.position = start;
    const cells: Cells = [];
    for (let isSpaced = delimiter.length > 1; ; ) {
      const spaces = trimsStart ? cursor.takeSpaces() : "";
      if (spaces && text[cursor.position] === delimiter[0] && !cursor.isAtCellEnd)
        throw unsupported("ignoreLeadingWhiteSpace where spaces come before a part of the delimiter");
      const isUsed = this.isUsed(cells.length);
      if (cursor.isAtEnd) {
        const followsQuoted = this.quoted.holdsCharacter && (spaces !== "" || delimiter.length > 1);
        cells.push(followsQuoted ? this.dialect.emptyValue : null);
        this.quoted.release();
      } else if (text[cursor.position] === quote && (isUsed || delimiter.length === 1)) this.quoted.read(cells, isUsed);
      else cells.push(this.unquoted());
      if (!text.startsWith(delimiter, cursor.position)) return this.checked(cells, text.slice(start, cursor.position));
      cursor.position += delimiter.length;
      isSpaced &&= spaces !== "" && cells.at(-1) === null;
      if (isSpaced && this.skipToLineEnd()) return this.checked(cells, text.slice(start, cursor.position));
    }
  }

  /** Spark misses the last cell of a line that has only delimiters of several characters, each after spaces. */
  private skipToLineEnd(): boolean {
    const { cursor } = this;
    const { position } = cursor;
    cursor.takeSpaces();
    if (cursor.lineEnds.some((end) => cursor.text.startsWith(end, cursor.position))) return true;
    cursor.position = position;
    return false;
  }

  private isUsed(place: number): boolean {
    return this.isFirst || (this.used?.has(place) ?? true);
  }

  private checked(cells: Cells, badRecord: string): Cells {
    const { maxColumns, maxCharsPerColumn } = this.dialect;
    const isTooLong =
      maxCharsPerColumn >= 0 && cells.some((cell, place) => cell && this.cursor.isTooLong(cell) && this.isUsed(place));
    this.isFirst = false;
    if (cells.length <= maxColumns && !isTooLong) return cells;
    const detail = `A record is past ${isTooLong ? "maxCharsPerColumn" : "maxColumns"}: ${badRecord.slice(0, 200)}`;
    throw runtimeError("MALFORMED_CSV_RECORD", detail, { badRecord });
  }

  private unquoted(): string | null {
    const { cursor, dialect } = this;
    const { text, position } = cursor;
    if (cursor.isAtCellEnd) return null;
    this.quoted.release();
    const end = this.properEnd();
    if (end >= 0) cursor.position = end;
    else cursor.takeRest();
    return cursor.bareCell(text.slice(position, cursor.position)) || (end >= 0 ? null : dialect.emptyValue);
  }

  /**
   * The place of the next delimiter or of the file's own kind of line break, or -1. Only where there is one does Spark take
   * an LF of another kind for part of the cell, and a cell that is trimmed to nothing for NULL.
   */
  private properEnd(): number {
    const { text, position, lineEnds } = this.cursor;
    const { delimiter } = this.dialect;
    if (delimiter.length > 1) return -1;
    if (lineEnds.length === 0) return text.indexOf(delimiter, position);
    for (let end = position; end < text.length; end++) {
      if (text[end] === delimiter) return end;
      if (text[end] === lineEnds[0][0] && text.startsWith(lineEnds[0], end)) return end + 1 < text.length ? end : -1;
    }
    return -1;
  }
}
