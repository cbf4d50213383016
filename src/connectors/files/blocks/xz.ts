// Writes the xz format, for which there is no library without native code. It aims to be short, and not to pack tightly.
import { crc32 } from "node:zlib";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { findMatches } from "./matches.js";

/** Each chunk of LZMA2 starts afresh, and is small enough for the 16 bits of its sizes. */
const CHUNK_BYTES = 1 << 16;
const MOST_MATCH = 273;
const STREAM_MAGIC = Buffer.from("fd377a585a00", "hex");
/** Blocks are checked by CRC-32. */
const STREAM_FLAGS = Buffer.of(0, 1);
/** One filter, LZMA2, with a dictionary of 64 KB. */
const BLOCK_HEADER = Buffer.of(2, 0, 0x21, 1, 8, 0, 0, 0);
/** Three bits of the byte before choose a literal's probabilities, and its position does not count. */
const LITERAL_BITS = 3;

export function compressXz(plain: Buffer): Buffer {
  const chunks: Buffer[] = [];
  for (let at = 0; at < plain.length; at += CHUNK_BYTES) chunks.push(chunkOf(plain.subarray(at, at + CHUNK_BYTES)));
  const block = Buffer.concat([checked(BLOCK_HEADER), ...chunks, Buffer.of(0)]);
  const sizes = new ByteWriter();
  for (const value of [0, 1, block.length + 4, plain.length]) sizes.varint(value);
  const index = checked(padded(sizes.take()));
  const footer = Buffer.concat([uint32(index.length / 4 - 1), STREAM_FLAGS]);
  const [start, end] = [
    [STREAM_MAGIC, checked(STREAM_FLAGS)],
    [index, uint32(crc32(footer)), footer, Buffer.from("YZ")],
  ];
  return Buffer.concat([...start, padded(block), uint32(crc32(plain)), ...end]);
}

const uint32 = (value: number) => Buffer.from(Uint32Array.of(value).buffer);
const checked = (bytes: Buffer) => Buffer.concat([bytes, uint32(crc32(bytes))]);
const padded = (bytes: Buffer) => Buffer.concat([bytes], (bytes.length + 3) & ~3);

function chunkOf(plain: Buffer): Buffer {
  const packed = lzma(plain);
  const size = ({ length }: Buffer) => [(length - 1) >> 8, (length - 1) & 0xff];
  if (packed.length >= plain.length) return Buffer.concat([Buffer.of(1, ...size(plain)), plain]);
  return Buffer.concat([Buffer.of(0xe0, ...size(plain), ...size(packed), LITERAL_BITS), packed]);
}

/** Literals and plain matches only. The state, from 0 to 11, remembers which of them came last. */
function lzma(plain: Buffer): Buffer {
  const coder = new RangeEncoder();
  const odds = (count: number) => new Uint16Array(count).fill(1024);
  const [isMatch, isRepeat, literals] = [odds(12), odds(12), odds(0x300 << LITERAL_BITS)];
  const [lengthKinds, lengths, slots, lowBits] = [odds(2), odds(16 + 256), odds(4 * 64), odds(16 * 32)];
  let [state, lastDistance, at] = [0, 0, 0];

  const literalsUpTo = (end: number) => {
    for (; at < end; at++) {
      coder.bit(isMatch, state, 0);
      const base = 0x300 * ((at > 0 ? plain[at - 1] : 0) >> (8 - LITERAL_BITS));
      // After a match, the byte that would have lengthened it guides the odds until the two differ.
      const expected = plain[at - lastDistance];
      for (let shift = 7, node = 1, agrees = state >= 7; shift >= 0; shift--) {
        const [bit, guess] = [(plain[at] >> shift) & 1, (expected >> shift) & 1];
        coder.bit(literals, base + (agrees ? (1 + guess) << 8 : 0) + node, bit);
        agrees &&= bit === guess;
        node = node * 2 + bit;
      }
      state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
    }
  };
  for (const { start, length, distance } of findMatches(plain, CHUNK_BYTES, MOST_MATCH)) {
    literalsUpTo(start);
    coder.bit(isMatch, state, 1);
    coder.bit(isRepeat, state, 0);
    const kind = Math.min((length - 2) >> 3, 2);
    for (let i = 0; i <= Math.min(kind, 1); i++) coder.bit(lengthKinds, i, Number(kind > i));
    coder.tree(lengths, 8 * kind, kind < 2 ? 3 : 8, length - 2 - 8 * kind);
    // A slot gives a distance's two highest bits and how many follow.
    const more = Math.max(30 - Math.clz32(distance - 1), 0);
    const slot = 2 * more + ((distance - 1) >> more);
    coder.tree(slots, 64 * Math.min(length - 2, 3), 6, slot);
    for (let shift = more - 1; slot >= 14 && shift >= 4; shift--) coder.evenBit(((distance - 1) >> shift) & 1);
    coder.tree(lowBits, 32 * Math.min(slot, 14), slot < 14 ? more : 4, distance - 1, true);
    [state, lastDistance, at] = [state < 7 ? 7 : 10, distance, start + length];
  }
  literalsUpTo(plain.length);
  return coder.finish();
}

class RangeEncoder {
  private readonly bytes = [0];
  private low = 0;
  private range = 2 ** 32 - 1;

  /** `odds` holds the chance of a zero, out of 2048, and learns from each bit. */
  bit(odds: Uint16Array, at: number, bit: number): void {
    const bound = (this.range >>> 11) * odds[at];
    odds[at] += bit ? -(odds[at] >> 5) : (2048 - odds[at]) >> 5;
    this.narrow(bit ? bound : 0, bit ? this.range - bound : bound);
  }

  evenBit(bit: number): void {
    this.narrow(bit * (this.range >>> 1), this.range >>> 1);
  }

  /** Each bit has odds of its own for every value of those before it. */
  tree(odds: Uint16Array, base: number, width: number, value: number, isLowestFirst = false): void {
    for (let i = 0, node = 1; i < width; i++) {
      const bit = (value >> (isLowestFirst ? i : width - 1 - i)) & 1;
      this.bit(odds, base + node, bit);
      node = node * 2 + bit;
    }
  }

  finish(): Buffer {
    for (let i = 0; i < 4; i++) this.shift();
    return Buffer.from(this.bytes);
  }

  private narrow(offset: number, range: number): void {
    const { bytes } = this;
    this.low += offset;
    if (this.low >= 2 ** 32) for (let at = bytes.length - 1; ++bytes[at] === 256; at--) bytes[at] = 0;
    this.low %= 2 ** 32;
    for (this.range = range; this.range < 2 ** 24; this.range *= 256) this.shift();
  }

  private shift(): void {
    this.bytes.push(this.low >>> 24);
    this.low = (this.low << 8) >>> 0;
  }
}
