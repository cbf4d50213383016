import { limitExceeded } from "../../errors/query-error.js";
import { reserveBytes } from "../../types/memory.js";
import { decodeUtf8, encodeUtf8, isValidUtf8, madeValid } from "../../types/utf8.js";

/** The most UTF-16 units or bytes in a value that a function generates. */
const MAX_LENGTH = 100_000_000;

export function checkLength(length: number): void {
  if (length > MAX_LENGTH) throw limitExceeded("The length of a generated string", MAX_LENGTH);
  reserveBytes(length);
}

const SURROGATE = /[\ud800-\udfff]/;

/** Whether JavaScript's positions in this text are Spark's. */
function isOneUnitEach(text: string): boolean {
  return !SURROGATE.test(text);
}

/** Spark takes the width of a character from its first byte, whether or not the bytes after it fit. */
export function characters(text: string): string[] {
  if (isValidUtf8(text)) return [...text];
  const bytes = encodeUtf8(text);
  const found: string[] = [];
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at];
    const width = lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    found.push(decodeUtf8(bytes.subarray(at, at + width)));
    at += width;
  }
  return found;
}

export function characterCount(text: string): number {
  return isOneUnitEach(text) ? text.length : characters(text).length;
}

export function sliceCharacters(text: string, start: number, end?: number): string {
  return isOneUnitEach(text) ? text.slice(start, end) : mended(characters(text).slice(start, end).join(""));
}

/** Invalid bytes that have come to stand side by side may form a character. */
export function mended(text: string): string {
  return isValidUtf8(text) ? text : decodeUtf8(encodeUtf8(text));
}

export function joinText(parts: readonly string[], separator = ""): string {
  let length = -separator.length;
  for (const part of parts) length += part.length + separator.length;
  checkLength(length);
  return mended(parts.join(separator));
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  checkLength(parts.reduce((length, part) => length + part.length, 0));
  return Buffer.concat(parts);
}

/** The text as Java decodes it, which counts an encoded surrogate as one fault and not three. */
export function toJavaString(text: string): string {
  return isValidUtf8(text) ? text : madeValid(text.replace(/\udced[\udca0-\udcbf][\udc80-\udcbf]?/gu, "\ufffd"));
}

/** Java writes half a surrogate pair as a question mark. */
export function fromJavaString(text: string): string {
  return isOneUnitEach(text) ? text : text.replace(/\p{Surrogate}/gu, "?");
}

/** The digits of any script as ASCII ones, as Java reads them. Unicode keeps digits in runs of ten from zero. */
export function asciiDigits(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(/[^\P{Nd}0-9\u{10000}-\u{10ffff}]/gu, (digit) => {
    let before = 0;
    while (/\p{Nd}/u.test(String.fromCharCode(digit.charCodeAt(0) - before - 1))) before++;
    return String(before % 10);
  });
}

/** What Java's `Character.isWhitespace` accepts, as the inside of a character class. */
export const JAVA_WHITESPACE = "\\t-\\r\\x1c- \\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000";

export function withoutWhitespace(text: string): string {
  return /^[!-~]*$/.test(text) ? text : text.replace(new RegExp(`[${JAVA_WHITESPACE}]`, "g"), "");
}
