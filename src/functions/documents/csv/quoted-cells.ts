import { unsupported } from "../../../errors/query-error.js";
import { invalidDocument } from "../malformed.js";
import type { CsvCursor } from "./cursor.js";
import { type CsvDialect, OFF } from "./dialect.js";

/**
 * Reads cells that start with a quote. A stray quote is one that is neither escaped nor the end of its cell. What Spark
 * makes of one depends on `unescapedQuoteHandling`, and on whether text, spaces or an escape come next.
 */
export class QuotedCells {
  sawStrayQuote = false;
  private cell = "";
  /** A quote or escape is held back until the next character says what it means. With no escape, nothing held counts as one. */
  private held = OFF;
  /** Whether the closing quote is taken to have been passed, so that any quote or escape may end the cell. */
  private isAdrift = false;
  private isDiscarded = false;

  constructor(
    private readonly dialect: CsvDialect,
    private readonly cursor: CsvCursor,
    /** Whether line breaks inside quotes stay as they are, so that only the last kind of line end counts there. */
    private readonly keepsBreaks: boolean,
  ) {}

  /** Adds the cell at the cursor, and leaves the cursor at its end. BACK_TO_DELIMITER may make several of it. */
  read(cells: (string | null)[], isUsed: boolean): void {
    const { lineEnds } = this.cursor;
    if (this.keepsBreaks) this.cursor.lineEnds = lineEnds.slice(-1);
    this.readCell(cells, isUsed);
    this.cursor.lineEnds = lineEnds;
  }

  private readCell(cells: (string | null)[], isUsed: boolean): void {
    const { cursor, dialect } = this;
    const start = ++cursor.position;
    this.held = OFF;
    cursor.trimsLastCell = false;
    const closing = isUsed ? this.plainClosing() : this.unusedClosing();
    if (closing >= 0) {
      cursor.position = closing + 1;
      cells.push(cursor.text.slice(start, closing) || dialect.emptyValue);
      return;
    }
    this.cell = cursor.isAtEnd ? dialect.quote : "";
    this.isAdrift = this.isDiscarded = false;
    while (!cursor.isAtEnd && this.step(cells, isUsed));
    if (cursor.isAtEnd && this.held !== dialect.quote) this.release();
    if (this.isAdrift && dialect.strayQuotes === "BACK_TO_DELIMITER" && this.cell === "" && !cursor.isAtEnd && isUsed)
      return;
    cells.push(this.isDiscarded ? null : this.cell || dialect.emptyValue);
  }

  /** Whether the latest cell left a character held back. Only a closing quote outlasts the end of the text. */
  get holdsCharacter(): boolean {
    return this.held !== OFF;
  }

  release(): void {
    this.held = OFF;
  }

  /** Where the cell closes, if nothing in it is escaped and a boundary follows. Otherwise -1. */
  private plainClosing(): number {
    const { cursor, dialect } = this;
    const { text, position } = cursor;
    const closing = text.indexOf(dialect.quote, position);
    if (closing < 0 || text[closing - 1] === dialect.escape || !this.endsSimply(closing)) return -1;
    const cell = text.slice(position, closing);
    return cell.includes(dialect.escape + dialect.escapeEscape) || cursor.isTooLong(cell) ? -1 : closing;
  }

  /** In a column that the query does not use, Spark takes every quote after an escape to be escaped. */
  private unusedClosing(): number {
    const { cursor, dialect } = this;
    const { text } = cursor;
    let closing = text.indexOf(dialect.quote, cursor.position);
    while (text[closing - 1] === dialect.escape) closing = text.indexOf(dialect.quote, closing + 1);
    return closing >= 0 && this.endsSimply(closing) ? closing : -1;
  }

  private endsSimply(closing: number): boolean {
    const { cursor, dialect } = this;
    const next = cursor.text[closing + 1];
    const hasLineBreak =
      !this.keepsBreaks &&
      cursor.lineEnds.length > 0 &&
      cursor.text.slice(cursor.position, closing).includes(cursor.lineEnds[0]);
    return (
      dialect.delimiter.length === 1 &&
      (next === dialect.delimiter || (next !== undefined && next === cursor.lineEnds.at(-1))) &&
      !hasLineBreak
    );
  }

  /** Reads on a little, and tells whether the cell goes on. */
  private step(cells: (string | null)[], isUsed: boolean): boolean {
    const { cursor } = this;
    const { quote, escape: escapeCharacter, escapeEscape } = this.dialect;
    const character = cursor.text[cursor.position];
    if (character === quote || character === escapeCharacter) {
      if (!this.takeMark()) this.escapeAfterQuote();
      if (!this.isAdrift) return true;
      if (cursor.isAtCellEnd) return false;
      if (cursor.text[cursor.position] === this.dialect.delimiter[0]) this.requireShortDelimiter();
      return true;
    }
    if (this.held === quote) {
      const spaces = cursor.takeSpaces();
      if (spaces && cursor.isAtEnd) this.release();
      if (cursor.isAtCellEnd) return false;
      return spaces ? this.spacesAfterQuote(spaces) : this.textAfterQuote(cells, isUsed);
    }
    if (this.held === escapeCharacter && this.held !== OFF) this.cell += this.held;
    const { text, position } = cursor;
    let end = position;
    while (end < text.length && text[end] !== quote && text[end] !== escapeCharacter && text[end] !== escapeEscape)
      end++;
    const run = text.slice(position, end);
    this.cell += cursor.lineEnds.length > 1 ? run.replaceAll(cursor.lineEnds[0], "\n") : run;
    this.held = text[end] ?? OFF;
    cursor.position = Math.min(end + 1, text.length);
    return true;
  }

  /** Reads a quote or an escape. False, with nothing read, for an escape that shows the held quote to be stray. */
  private takeMark(): boolean {
    const { cursor, held } = this;
    const { quote, escape: escapeCharacter, escapeEscape } = this.dialect;
    const mark = cursor.text[cursor.position];
    const isEscaped =
      (mark === quote && held === escapeCharacter) ||
      (mark === escapeCharacter && held === escapeEscape && held !== OFF);
    if (!isEscaped && held === quote) {
      if (mark !== quote) return false;
      this.sawStrayQuote = true;
    }
    this.cell += isEscaped ? mark : held === quote || held === escapeCharacter ? held : "";
    this.held = isEscaped ? OFF : mark;
    cursor.position++;
    return true;
  }

  /** `"a"b`. */
  private textAfterQuote(cells: (string | null)[], isUsed: boolean): boolean {
    const { cursor, dialect } = this;
    const character = cursor.text[cursor.position];
    if (dialect.strayQuotes === "SKIP_VALUE" || character === dialect.delimiter[0] || /\s/.test(dialect.delimiter))
      this.requireShortDelimiter();
    const policy = this.policy();
    this.isAdrift = true;
    this.held = character;
    cursor.trimsLastCell = policy === "STOP_AT_DELIMITER" && cursor.position + 1 < cursor.text.length;
    if (policy === "SKIP_VALUE") this.discard();
    if (policy === "STOP_AT_DELIMITER") this.unquote(dialect.quote + cursor.takeRest());
    if (policy === "SKIP_VALUE" || policy === "STOP_AT_DELIMITER") return false;
    cursor.position++;
    if (policy === "STOP_AT_CLOSING_QUOTE") {
      this.cell += dialect.quote + character;
      return true;
    }
    if (!isUsed || this.isDiscarded || cursor.lineEnds.some((end) => this.cell.includes(end)))
      throw unsupported("BACK_TO_DELIMITER for a stray quote in an unused column or after a line break");
    const parts = this.cell.split(dialect.delimiter);
    this.cell = parts.pop() + character;
    this.held = OFF;
    cells.push(...parts);
    return true;
  }

  /** `"a" b`. */
  private spacesAfterQuote(spaces: string): boolean {
    const { cursor } = this;
    const { quote, escape: escapeCharacter } = this.dialect;
    this.requireShortDelimiter();
    const policy = this.policy();
    this.held = cursor.text[cursor.position];
    if (policy === "SKIP_VALUE") {
      this.cell += quote + spaces + this.held;
      this.discard();
      return false;
    }
    if (policy !== "STOP_AT_CLOSING_QUOTE") {
      const rest = cursor.takeRest();
      // Where the text ends without a line break, a quote in just this place counts twice.
      const echo = cursor.isAtEnd && rest[1] === quote && rest[0] !== quote && !this.isAdrift ? quote : "";
      if (cursor.isAtEnd && (rest[1] ?? quote) !== quote) this.release();
      this.unquote(quote + spaces + rest + echo);
      return false;
    }
    cursor.position++;
    const waits = this.held === quote || this.held === escapeCharacter;
    this.cell += quote + spaces + (waits ? "" : this.held);
    return true;
  }

  /** `"a"\`. Each of these makes Spark lose one of the boundaries that follow, and after them the quotes are still open. */
  private escapeAfterQuote(): void {
    const { cursor } = this;
    const { quote, escape: escapeCharacter } = this.dialect;
    this.requireShortDelimiter();
    if (this.policy() === "SKIP_VALUE") {
      this.discard();
      this.release();
    }
    for (let boundaries = 0; !cursor.isAtEnd; ) {
      const character = cursor.text[cursor.position];
      const boundary = cursor.boundaryAt(cursor.position);
      if (boundary > 0) {
        cursor.position += boundary;
        this.held = cursor.text[cursor.position - 1];
        if (--boundaries <= 0) return;
      } else if (this.held === quote && character !== quote) {
        if (character === escapeCharacter) boundaries++;
        this.cell += quote;
        this.held = character;
      } else if (character === quote || character === escapeCharacter) this.takeMark();
      else {
        this.cell += character;
        this.held = character;
        cursor.position++;
      }
    }
  }

  private policy(): Exclude<CsvDialect["strayQuotes"], "RAISE_ERROR"> {
    const { strayQuotes } = this.dialect;
    this.sawStrayQuote = true;
    if (strayQuotes !== "RAISE_ERROR") return strayQuotes;
    throw invalidDocument("CSV", "a quoted value holds a quote that is not escaped.");
  }

  private requireShortDelimiter(): void {
    if (this.dialect.delimiter.length === 1) return;
    throw unsupported("this kind of stray quote in CSV whose delimiter has several characters");
  }

  /** The cell turns out not to be a quoted one. */
  private unquote(rest: string): void {
    this.cell = this.cursor.bareCell(this.dialect.quote + this.cell + rest);
  }

  private discard(): void {
    // A cell that is too long stays, for the check of lengths to find.
    this.isDiscarded ||= !this.cursor.isTooLong(this.cell);
    this.cursor.takeRest();
  }
}
