/**
 * Spark's strings are bytes that need not be valid UTF-8. Here each byte that belongs to no valid sequence is kept as
 * the lone surrogate U+DC00 + byte, which no valid text holds, so that any bytes survive a round trip.
 */
const INVALID_BYTE_BASE = 0xdc00;
const INVALID_BYTES = /([\udc80-\udcff]+)/u;

/** The same memory as a `Buffer`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function isValidUtf8(text: string): boolean {
  return text.isWellFormed();
}

export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const buffer = asBuffer(bytes);
  const text = buffer.toString("utf8", start, end);
  return text.includes("\ufffd") ? decodeKeepingInvalidBytes(buffer.subarray(start, end)) : text;
}

export function encodeUtf8(text: string): Buffer {
  if (isValidUtf8(text)) return Buffer.from(text, "utf8");
  // Splitting leaves the runs of invalid bytes at odd places, and Latin-1 takes the low byte of each.
  return Buffer.concat(text.split(INVALID_BYTES).map((run, i) => Buffer.from(run, i % 2 ? "latin1" : "utf8")));
}

/** Puts U+FFFD for each malformed sequence, as Unicode recommends. */
export function madeValid(text: string): string {
  return isValidUtf8(text) ? text : encodeUtf8(text).toString("utf8");
}

function decodeKeepingInvalidBytes(bytes: Buffer): string {
  let text = "";
  let validFrom = 0;
  for (let at = 0; at < bytes.length; ) {
    const length = validSequenceLength(bytes, at);
    if (length === 0) {
      text += bytes.toString("utf8", validFrom, at) + String.fromCharCode(INVALID_BYTE_BASE + bytes[at]);
      validFrom = at + 1;
    }
    at += length || 1;
  }
  return text + bytes.toString("utf8", validFrom);
}

/** The length of the character that starts here, or zero if none does. */
function validSequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= lowest && bytes[at + 1] <= highest)) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}

/** JavaScript compares UTF-16 units, which puts characters past U+FFFF before U+E000. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}
