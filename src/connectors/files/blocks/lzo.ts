import { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { findMatches } from "./matches.js";

/** A match at this distance ends the block. */
const END_DISTANCE = 16_384;
const END_MARK = Buffer.of(0x11, 0, 0);

/** Expands a block of LZO1X: runs of literal bytes, and matches that repeat earlier output. */
export function expandLzo(packed: Buffer, most: number): Buffer {
  const input = new ByteReader(packed, "block of lzo data");
  const plain = Buffer.allocUnsafe(most);
  let length = 0;
  const copy = (source: Buffer, from: number, count: number) => {
    if (from < 0 || length + count > most) throw input.damaged("it points outside itself");
    for (let i = 0; i < count; i++) plain[length++] = source[from + i];
  };
  /** A count of zero goes on in the next bytes. */
  const countOf = (code: number, mask: number) => {
    if ((code & mask) !== 0) return code & mask;
    let count = mask;
    let byte = input.byte();
    for (; byte === 0; byte = input.byte()) count += 255;
    return count + byte;
  };

  // What a code below 16 means depends on how many literals came just before it.
  let literals = packed[0] > 17 ? input.byte() - 17 : 0;
  for (;;) {
    copy(packed, input.skip(literals), literals);
    const code = input.byte();
    if (code < 16 && literals === 0) {
      literals = countOf(code, 15) + 3;
      continue;
    }
    let [count, distance, last] = [0, 0, code];
    if (code >= 64) {
      [count, distance] = [(code >> 5) + 1, (input.byte() << 3) + ((code >> 2) & 7) + 1];
    } else if (code >= 16) {
      count = countOf(code, code >= 32 ? 31 : 7) + 2;
      last = input.byte() | (input.byte() << 8);
      distance = (last >> 2) + (code >= 32 ? 1 : END_DISTANCE + ((code & 8) << 11));
      if (code < 32 && distance === END_DISTANCE) return plain.subarray(0, length);
    } else {
      [count, distance] = [literals > 3 ? 3 : 2, (input.byte() << 2) + (code >> 2) + (literals > 3 ? 2049 : 1)];
    }
    copy(plain, length - distance, count);
    literals = last & 3;
  }
}

/** Uses one kind of match, which reaches back as far as `END_DISTANCE`. */
export function compressLzo(plain: Buffer): Buffer {
  const output = new ByteWriter();
  const writeCount = (code: number, count: number, mask: number) => {
    output.byte(code | (count > mask ? 0 : count));
    let rest = count - mask;
    for (; rest > 255; rest -= 255) output.byte(0);
    if (rest > 0) output.byte(rest);
  };
  const matches = [...findMatches(plain, END_DISTANCE, plain.length)];
  const writeLiterals = (from: number, to: number) => {
    if (to - from > 3) writeCount(0, to - from - 3, 15);
    else if (from === 0 && to > 0) output.byte(17 + to);
    output.bytes(plain, from, to);
  };
  writeLiterals(0, matches.at(0)?.start ?? plain.length);
  for (const [i, { start, length, distance }] of matches.entries()) {
    const [end, next] = [start + length, matches.at(i + 1)?.start ?? plain.length];
    // Up to three literals are counted in the match before them.
    const word = ((distance - 1) << 2) | (next - end > 3 ? 0 : next - end);
    writeCount(32, length - 2, 31);
    output.bytes(Uint8Array.of(word & 0xff, word >> 8));
    writeLiterals(end, next);
  }
  output.bytes(END_MARK);
  return output.take();
}
