import { limitExceeded } from "../../../errors/query-error.js";
import { reserveBytes } from "../../../types/memory.js";
import { encodeUtf8 } from "../../../types/utf8.js";

/** Up to here a loop copies faster than a call that first makes a view. */
const SHORT_COPY = 48;
/** Zigzag doubles a number, which must stay exact. */
const MOST_EXACT = 2 ** 52;
/** The offsets of a vector have 32 bits. */
const MOST_BYTES = 2 ** 31 - 1;

/** A buffer that grows, with the encodings that binary formats share. */
export class ByteWriter {
  length = 0;
  private buffer: Buffer;

  constructor(capacity = 64) {
    this.buffer = Buffer.allocUnsafe(capacity);
  }

  byte(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    const { buffer, length } = this;
    if (end - start > SHORT_COPY) buffer.set(source.subarray(start, end), length);
    else for (let from = start, to = length; from < end; ) buffer[to++] = source[from++];
    this.length = length + end - start;
  }

  /** As UTF-8. */
  text(text: string): void {
    this.reserve(text.length);
    const { buffer, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80) {
        this.bytes(encodeUtf8(text));
        return;
      }
      buffer[length + i] = code;
    }
    this.length = length + text.length;
  }

  float(value: number): void {
    this.reserve(4);
    this.length = this.buffer.writeFloatLE(value, this.length);
  }

  double(value: number): void {
    this.reserve(8);
    this.length = this.buffer.writeDoubleLE(value, this.length);
  }

  /** For a number that is not negative: seven bits to a byte, lowest first. */
  varint(value: number | bigint): void {
    let large = value;
    for (; typeof large === "bigint" && large > MOST_EXACT; large >>= 7n) this.byte(Number(large & 0x7fn) | 0x80);
    let rest = Number(large);
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 128)) this.byte((rest % 128) | 0x80);
    for (; rest > 0x7f; rest >>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  /** A varint whose lowest bit is the sign. */
  zigzag(value: number | bigint): void {
    const small = Number(value);
    if (Math.abs(small) < MOST_EXACT) this.varint(small < 0 ? -2 * small - 1 : 2 * small);
    else this.varint(small < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value));
  }

  /** Gives what has been written, and starts again. */
  take(): Buffer {
    return Buffer.from(this.lend());
  }

  /** As `take`, but with no copy, so that the bytes hold only until more are written. */
  lend(): Buffer {
    const written = this.buffer.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    if (this.length + more > MOST_BYTES) throw limitExceeded("The number of bytes in one batch of values", MOST_BYTES);
    const capacity = Math.max(2 * this.buffer.length, this.length + more);
    reserveBytes(capacity);
    const larger = Buffer.allocUnsafe(capacity);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}
