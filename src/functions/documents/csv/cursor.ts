import { type CsvDialect, trimEnd } from "./dialect.js";

/** A place in CSV text. */
export class CsvCursor {
  text = "";
  position = 0;
  /**
   * With a delimiter of several characters, Spark doubles a quote that ends the text, and trims there only if the latest
   * cell to start with a quote had a stray one.
   */
  trimsLastCell = false;

  /** `lineEnds` end a record when outside quotes. With none, the whole text is one record. */
  constructor(
    private readonly dialect: CsvDialect,
    public lineEnds: readonly string[],
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** The length of the delimiter or line end that starts at a place, or 0. */
  boundaryAt(position: number): number {
    const { text, dialect } = this;
    if (text.startsWith(dialect.delimiter, position)) return dialect.delimiter.length;
    for (const end of this.lineEnds) if (text.startsWith(end, position)) return end.length;
    return 0;
  }

  get isAtCellEnd(): boolean {
    return this.isAtEnd || this.boundaryAt(this.position) > 0;
  }

  takeSpaces(): string {
    const from = this.position;
    while (this.text.charCodeAt(this.position) <= 32 && !this.isAtCellEnd) this.position++;
    return this.text.slice(from, this.position);
  }

  /** Everything up to the end of the cell, as it stands. */
  takeRest(): string {
    const from = this.position;
    while (!this.isAtCellEnd) this.position++;
    return this.text.slice(from, this.position);
  }

  isTooLong(cell: string): boolean {
    const { maxCharsPerColumn } = this.dialect;
    return maxCharsPerColumn >= 0 && cell.length > maxCharsPerColumn;
  }

  /** The value of a cell that ends here and is not closed by a quote. */
  bareCell(cell: string): string {
    const { delimiter, quote, trimsEnd } = this.dialect;
    const isLast = delimiter.length > 1 && this.isAtEnd;
    if (isLast && cell.endsWith(quote) && !cell.startsWith(quote)) return cell + quote;
    // Spaces count towards the limit, so they stay for its check to find.
    return trimsEnd && (!isLast || this.trimsLastCell) && !this.isTooLong(cell) ? trimEnd(cell) : cell;
  }
}
