import { isUtf8 } from "node:buffer";
import type { FileContext } from "./context.js";
import { firstBytes } from "./lines/bytes.js";

/** Says that Spark's reading of a file, which we give too, is plainly not what was meant. */
export function warnOfFile(path: string, cause: string, fix: string, { warn }: FileContext): void {
  warn(`${path}: ${cause}. ${fix}.`);
}

/** A file's first bytes, or none if it cannot be read: the reader then meets the same fault, and deals with it. */
export async function sampleOf(path: string): Promise<Buffer> {
  return firstBytes(path).catch(() => Buffer.of());
}

/** The UTF-16 or UTF-32 that a text's first bytes show, by a byte-order mark or by where its zeros fall. */
export function wideEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0 && b === 0 && (c === 0 || c === 0xfe)) return "utf-32be";
  if (c === 0 && d === 0 && (b === 0 || (a === 0xff && b === 0xfe))) return "utf-32le";
  if ((a === 0 && b !== undefined) || (a === 0xfe && b === 0xff)) return "utf-16be";
  return b === 0 || (a === 0xff && b === 0xfe) ? "utf-16le" : undefined;
}

/** Warns of the first file of a read that is taken for UTF-8 and is not. */
export class EncodingWatch {
  private hasWarned = false;

  /** `advice` is followed by the options that fix it. */
  constructor(
    private readonly advice: string,
    private readonly context: FileContext,
  ) {}

  /** Judges by a file's first bytes, and tells whether they are UTF-16 or UTF-32. */
  checkStart(path: string, bytes: Buffer): boolean {
    const isWide = wideEncoding(bytes) !== undefined;
    // The sample may end in the middle of a character.
    if (isWide || !isUtf8(bytes.subarray(0, bytes.findLastIndex((byte) => byte < 0x80) + 1))) this.notUtf8(path, bytes);
    return isWide;
  }

  /** `bytes` start at a line. */
  notUtf8(path: string, bytes: Uint8Array): void {
    const wide = wideEncoding(bytes)?.toUpperCase();
    if (wide) this.warn(path, `it is ${wide} but is read as UTF-8`, `encoding=${wide} and multiLine=true`);
    else this.warn(path, "it is not UTF-8, so some letters are lost", "encoding=ISO-8859-1");
  }

  private warn(path: string, cause: string, options: string): void {
    if (!this.hasWarned) warnOfFile(path, cause, `${this.advice} ${options}`, this.context);
    this.hasWarned = true;
  }
}
