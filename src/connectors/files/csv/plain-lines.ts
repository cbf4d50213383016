import type { CsvDialect } from "../../../functions/documents/csv/dialect.js";
import type { DataType } from "../../../types/data-type.js";
import type { TimeSpelling } from "../plain/times.js";
import { hex, valuePattern } from "../plain/values.js";

export interface CellSpelling {
  readonly times: TimeSpelling;
  /** Whether a backslash in quotes may stand before a quote or another backslash. Then no other may occur. */
  readonly hasEscapes: boolean;
}

/** A record with a cell of each type, which has line feeds in quotes only if it `spansLines`. A column that is not read may be given as a string. */
export function linePattern(
  types: readonly DataType[],
  dialect: CsvDialect,
  ending: string,
  { times, hasEscapes }: CellSpelling,
  spansLines = false,
): string | undefined {
  const [delimiter, quote, escapeCharacter] = [dialect.delimiter, dialect.quote, dialect.escape].map(hex);
  const inQuotes = String.raw`[^${quote}${escapeCharacter}\r\0${spansLines ? "" : "\\n"}]`;
  const content =
    quote === escapeCharacter || hasEscapes
      ? `(?:${inQuotes}|${escapeCharacter}[${quote}${escapeCharacter}])`
      : inQuotes;
  const bare = String.raw`[^${delimiter}${quote}${hasEscapes ? escapeCharacter : ""}\r\n\0]*`;
  // Spark takes a quoted empty string for NULL only while that is the text for NULL.
  const text = `${bare}|${quote}${content}${dialect.nullValue === "" ? "*" : "+"}${quote}`;
  const cells = types.map((type) => {
    if (type.kind === "string") return text;
    const absent = dialect.nullValue && `${hex(dialect.nullValue)}|`;
    if (type.kind === "null") return absent;
    const value = valuePattern(type, times);
    return value && `${value}|${quote}(?:${value})${quote}|${absent}`;
  });
  if (cells.includes(undefined)) return undefined;
  const mayBeBlank = types.length === 1 || dialect.delimiter === "\t";
  const notBlank = mayBeBlank ? String.raw`(?![\0-\t\v- ]*\n)` : "";
  return notBlank + cells.map((cell) => `(?:${cell})`).join(delimiter) + hex(ending);
}
