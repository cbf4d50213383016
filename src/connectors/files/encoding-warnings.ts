import { isUtf8 } from "node:buffer";
import type { FileContext } from "./context.js";
import { warnOfFile } from "./warnings.js";

/** The UTF-16 or UTF-32 that a text's first bytes show, by a byte-order mark or by where its zeros fall. */
export function wideEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0 && b === 0 && (c === 0 || c === 0xfe)) return "utf-32be";
  if (c === 0 && d === 0 && (b === 0 || (a === 0xff && b === 0xfe))) return "utf-32le";
  if ((a === 0 && b !== undefined) || (a === 0xfe && b === 0xff)) return "utf-16be";
  return b === 0 || (a === 0xff && b === 0xfe) ? "utf-16le" : undefined;
}

export const SAVE_AS_UTF8 = "Save it as UTF-8";

/** What an encoding needs beside its name: Spark knows only a few unless it is told otherwise. */
export function charsetSetting(encoding: string): string {
  const isStandard = /^(UTF-(16|16LE|16BE|32)|ISO-8859-1)$/.test(encoding);
  return isStandard ? "" : ", with the setting spark.sql.legacy.javaCharsets=true";
}

/** Windows puts `€`, dashes and curved quotes where ISO-8859-1 has control characters. */
const WINDOWS_SIGN = /[\x80-\x9f]/;

/** The Western code page in which the bytes make sense, if any. */
function codePage(bytes: Buffer): string | undefined {
  const text = bytes.toString("latin1");
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const count = (test: (run: string) => boolean) => runs.filter(test).length;
  // A code page would spoil letters that are UTF-8 already, and only other scripts have whole words beyond ASCII.
  const others = count((run) => run.length > 3 || isUtf8(Buffer.from(run, "latin1")));
  if (others * 4 > runs.length || /[\x81\x8d\x8f\x90\x9d]/.test(text)) return undefined;
  return WINDOWS_SIGN.test(text) ? "windows-1252" : "ISO-8859-1";
}

/** Warns of the first file of a read that is not in the encoding that it is read in. */
export class EncodingWatch {
  hasWarned = false;

  /** `advise` says how the format reads bytes like these, which start at a line, in their encoding. */
  constructor(
    private readonly advise: (encoding: string, bytes: Buffer) => string,
    private readonly context: FileContext,
  ) {}

  /** Judges a file that is read as UTF-8 by its first bytes, and tells whether they are UTF-16 or UTF-32. */
  checkStart(path: string, bytes: Buffer): boolean {
    const isWide = wideEncoding(bytes) !== undefined;
    // The sample may end in the middle of a character.
    if (isWide || !isUtf8(bytes.subarray(0, bytes.findLastIndex((byte) => byte < 0x80) + 1))) this.notUtf8(path, bytes);
    return isWide;
  }

  /** Judges a file that is read as ISO-8859-1. */
  checkLatin1(path: string, bytes: Buffer): void {
    if (this.hasWarned || !WINDOWS_SIGN.test(bytes.toString("latin1")) || !codePage(bytes)) return;
    this.warn(path, "it is windows-1252, so signs such as € are lost", this.advise("windows-1252", bytes));
  }

  /** What to tell of each run of lines that is not UTF-8, in a file that is read in this encoding. */
  listener(path: string, encoding = "utf-8"): ((bytes: Buffer) => void) | undefined {
    if (/^utf-?8$/i.test(encoding)) return (bytes) => this.notUtf8(path, bytes);
    return /^iso-8859-1$/i.test(encoding) ? (bytes) => this.checkLatin1(path, bytes) : undefined;
  }

  notUtf8(path: string, bytes: Buffer): void {
    if (this.hasWarned) return;
    const wide = wideEncoding(bytes)?.toUpperCase();
    const encoding = wide ?? codePage(bytes);
    const cause = wide ? `it is ${wide} but is read as UTF-8` : "it is not UTF-8, so some letters are lost";
    this.warn(path, cause, encoding ? this.advise(encoding, bytes) : SAVE_AS_UTF8);
  }

  private warn(path: string, cause: string, fix: string): void {
    if (!this.hasWarned) warnOfFile(path, cause, fix, this.context);
    this.hasWarned = true;
  }
}
