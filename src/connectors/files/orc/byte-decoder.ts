import type { Stream } from "./streams.js";

/** Bytes in runs: a header below 128 repeats one byte, and any other is followed by bytes as they are. */
export class ByteDecoder {
  private left = 0;
  /** Negative in a run of literal bytes. */
  private repeated = 0;

  constructor(private readonly input: Stream) {}

  next(count: number): Uint8Array {
    const { input } = this;
    const bytes = new Uint8Array(count);
    for (let at = 0; at < count; at++, this.left--) {
      if (this.left === 0) {
        const header = input.fill(130).byte();
        this.left = header < 128 ? header + 3 : 256 - header;
        this.repeated = header < 128 ? input.byte() : -1;
      }
      bytes[at] = this.repeated < 0 ? input.byte() : this.repeated;
    }
    return bytes;
  }
}

/** Booleans, eight to a byte with the first one highest, in runs of bytes. */
export class BitDecoder {
  private readonly bytes: ByteDecoder;
  private byte = 0;
  private spare = 0;

  constructor(input: Stream) {
    this.bytes = new ByteDecoder(input);
  }

  /** A zero or a one for each. */
  next(count: number): Uint8Array {
    const bits = new Uint8Array(count);
    const packed = this.bytes.next(Math.max(count - this.spare + 7, 0) >> 3);
    let { byte, spare } = this;
    for (let at = 0, from = 0; at < count; at++) {
      if (spare === 0) {
        byte = packed[from++];
        spare = 8;
      }
      bits[at] = (byte >> --spare) & 1;
    }
    this.byte = byte;
    this.spare = spare;
    return bits;
  }
}
