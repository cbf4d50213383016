// The run-length encodings that we write. For integers that is ORC's first, which every reader takes: once a stream is
// compressed, the second saves little.
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";

const LEAST_REPEAT = 3;
const MOST_REPEAT = 130;
const MOST_LITERALS = 128;
const MOST_WAITING = 4096;

type Integer = number | bigint;

export interface StreamEncoder {
  /** Gives the stream's bytes, and starts another. */
  take(): Buffer;
}

/** Signed or unsigned integers, in runs of a fixed step; or bytes, in runs of one value. */
export class RunEncoder implements StreamEncoder {
  private readonly output = new ByteWriter();
  private waiting: Integer[] = [];

  constructor(private readonly kind: "signed" | "unsigned" | "bytes") {}

  add(value: Integer): void {
    const small = Number(value);
    if (this.waiting.push(Number.isSafeInteger(small) ? small : value) === MOST_WAITING) this.drain();
  }

  take(): Buffer {
    this.drain();
    return this.output.take();
  }

  private drain(): void {
    const { waiting, output } = this;
    let literals = 0;
    const endLiterals = (end: number) => {
      if (literals > 0) output.byte(256 - literals);
      for (; literals > 0; literals--) this.write(waiting[end - literals]);
    };
    for (let at = 0; at < waiting.length; ) {
      const step = this.stepAt(at);
      let count = 1;
      while (count < MOST_REPEAT && this.stepAt(at + count - 1) === step) count++;
      if (count < LEAST_REPEAT) {
        at++;
        if (++literals === MOST_LITERALS) endLiterals(at);
        continue;
      }
      endLiterals(at);
      output.byte(count - LEAST_REPEAT);
      if (this.kind !== "bytes") output.byte(step & 0xff);
      this.write(waiting[at]);
      at += count;
    }
    endLiterals(waiting.length);
    this.waiting = [];
  }

  /** From one value to the next. NaN where a run cannot take that step. */
  private stepAt(at: number): number {
    const [value, next] = [this.waiting[at], this.waiting.at(at + 1)];
    if (typeof value !== "number" || typeof next !== "number") return value === next ? 0 : Number.NaN;
    return Math.abs(next - value) <= (this.kind === "bytes" ? 0 : 127) ? next - value : Number.NaN;
  }

  private write(value: Integer): void {
    if (this.kind === "bytes") this.output.byte(Number(value) & 0xff);
    else if (this.kind === "signed") this.output.zigzag(value);
    else this.output.varint(value);
  }
}

export class BitEncoder implements StreamEncoder {
  private readonly bytes = new RunEncoder("bytes");
  private byte = 0;
  private filled = 0;

  add(bit: boolean): void {
    this.byte |= Number(bit) << (7 - this.filled);
    if (++this.filled === 8) this.endByte();
  }

  take(): Buffer {
    if (this.filled > 0) this.endByte();
    return this.bytes.take();
  }

  private endByte(): void {
    this.bytes.add(this.byte);
    this.byte = 0;
    this.filled = 0;
  }
}
