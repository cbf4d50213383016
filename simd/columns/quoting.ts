// Turns texts, in place, into JSON strings or CSV cells.
import { DECLINED, endOf, setText, startOf } from "./texts";
import { appendByte, begin, finish } from "./workspace";

export const QUOTE: u8 = 0x22;
export const BACKSLASH: u8 = 0x5c;

export function matching(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte));
}

/** The bytes that cannot stand as themselves in a JSON string. */
export function specialInJson(bytes: v128): v128 {
  return v128.or(v128.or(matching(bytes, QUOTE), matching(bytes, BACKSLASH)), i8x16.lt_u(bytes, i8x16.splat(0x20)));
}

/** "btn", none for the vertical tab, and "fr": the escapes of the bytes from 8 up. */
const SHORT_ESCAPES = memory.data<u8>([0x62, 0x74, 0x6e, 0, 0x66, 0x72]);

function appendEscape(out: usize, byte: u32): usize {
  const letter = byte >= 0x20 ? byte : byte >= 8 && byte <= 13 ? u32(load<u8>(SHORT_ESCAPES + byte - 8)) : 0;
  if (letter) return appendByte(appendByte(out, BACKSLASH), letter);
  // A backslash and "u00".
  store<u32>(out, 0x3030755c);
  return appendByte(appendByte(out + 4, 0x30 + (byte >> 4)), (byte & 15) + ((byte & 15) < 10 ? 0x30 : 0x37));
}

export function quoteJson(texts: usize, length: usize): void {
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    let at = startOf(texts, row);
    if (!at) continue;
    const end = endOf(texts, row);
    const start = out;
    out = appendByte(out, QUOTE);
    while (at < end) {
      const bytes = v128.load(at);
      v128.store(out, bytes);
      const plain = min(usize(ctz(i8x16.bitmask(specialInJson(bytes)) | 0x10000)), end - at);
      at += plain;
      out += plain;
      if (plain < 16 && at < end) out = appendEscape(out, load<u8>(at++));
    }
    out = appendByte(out, QUOTE);
    setText(texts, row, start, out);
  }
  finish(out);
}

function holdsAny(start: usize, end: usize, delimiter: u8, quote: u8): bool {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const endings = v128.or(matching(bytes, 0x0a), matching(bytes, 0x0d));
    const found = i8x16.bitmask(v128.or(endings, v128.or(matching(bytes, delimiter), matching(bytes, quote))));
    if (found) return at + ctz(found) < end;
  }
  return false;
}

/**
 * It declines a text with white space at either end. `escapeEscape` goes before an `escaper` unless it is 0, and a text
 * that starts with `comment` is quoted. `empty` has one text, which stands for an empty one.
 */
export function quoteCsv(
  texts: usize,
  length: usize,
  delimiter: u8,
  quote: u8,
  escaper: u8,
  escapeEscape: u8,
  comment: u8,
  quotesAll: bool,
  empty: usize,
): void {
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    const first = startOf(texts, row);
    const end = endOf(texts, row);
    if (!first) continue;
    if (first === end) setText(texts, row, startOf(empty, 0), endOf(empty, 0));
    else if (load<u8>(first) <= 0x20 || load<u8>(end - 1) <= 0x20) setText(texts, row, 0, DECLINED);
    else if (quotesAll || load<u8>(first) === comment || holdsAny(first, end, delimiter, quote)) {
      const start = out;
      out = appendByte(out, quote);
      for (let at = first; at < end; at++) {
        const byte = load<u8>(at);
        if (byte === quote) out = appendByte(out, escaper);
        else if (byte === escaper && escapeEscape) out = appendByte(out, escapeEscape);
        out = appendByte(out, byte);
      }
      out = appendByte(out, quote);
      setText(texts, row, start, out);
    }
  }
  finish(out);
}
