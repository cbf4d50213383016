import type { QueryError } from "../../../errors/query-error.js";
import { invalidDocument } from "../malformed.js";

const WORDS = new Int32Array(2);
const LONG = new BigInt64Array(WORDS.buffer);

/**
 * A cursor over the bytes of a binary format, which never reads past their end. So that no object is made for a
 * number of 64 bits, a method that reads one gives its low word and leaves the other in `high`.
 */
export class ByteReader {
  at = 0;
  high = 0;

  /** `subject` names the bytes in errors, as in "ORC file". */
  constructor(
    public bytes: Buffer,
    private readonly subject: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  damaged(reason: string): QueryError {
    return invalidDocument(this.subject, `${reason}.`);
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw this.damaged("it is cut short");
    return this.bytes[this.at++];
  }

  /** Passes over some bytes, and gives the place of the first. */
  skip(length: number): number {
    const start = this.at;
    if (length < 0 || length > this.bytes.length - start) throw this.damaged("it is cut short, or a length is wrong");
    this.at = start + length;
    return start;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  /** Seven bits to a byte, lowest first. */
  varint(): number {
    let low = 0;
    this.high = 0;
    for (let shift = 0; shift < 70; shift += 7) {
      const byte = this.byte();
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) this.high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
      if (byte < 0x80) return low;
    }
    throw this.damaged("a number is longer than 64 bits");
  }

  /** A varint whose lowest bit is the sign. */
  zigzag(): number {
    const low = this.varint();
    const { high } = this;
    const sign = -(low & 1);
    this.high = (high >>> 1) ^ sign;
    return ((low >>> 1) | (high << 31)) ^ sign;
  }

  /** The whole of the number that was just read, rounded beyond 53 bits. */
  number(low: number): number {
    return this.high === low >> 31 ? low : this.high * 2 ** 32 + (low >>> 0);
  }

  bigint(low: number): bigint {
    WORDS[0] = low;
    WORDS[1] = this.high;
    return LONG[0];
  }
}
