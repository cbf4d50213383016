// ORC's two run-length encodings of integers. Each integer is held as two 32-bit words, the low one first, which is
// how a BIGINT vector lies in memory and takes no object for a value.
import { damaged } from "./protobuf.js";
import type { Stream } from "./streams.js";

const MOST_RUN = 512;
/** Up to this many words, a loop copies faster than a call that first makes a view. */
const SHORT_COPY = 48;
/** More than the bytes of any run. */
const RUN_BYTES = 5000;
/** The bits of a packed value, by the five-bit code for them. */
const WIDTHS = [...Array.from({ length: 24 }, (_, i) => i + 1), 26, 28, 30, 32, 40, 48, 56, 64];

export class IntegerDecoder {
  private readonly run = new Int32Array(2 * MOST_RUN);
  private readonly patches = new Int32Array(2 * 32);
  /** How many words of the run are filled, and how many of those are given out. */
  private filled = 0;
  private used = 0;

  constructor(
    private readonly input: Stream,
    private readonly isSigned: boolean,
    private readonly isV2: boolean,
  ) {}

  /** Two words for each integer. */
  next(count: number): Int32Array {
    const { run } = this;
    const words = new Int32Array(2 * count);
    for (let at = 0; at < words.length; ) {
      if (this.used === this.filled) {
        this.input.fill(RUN_BYTES);
        this.filled = 2 * (this.isV2 ? this.readRunV2() : this.readRunV1());
        this.used = 0;
      }
      const end = Math.min(this.filled, this.used + words.length - at);
      if (end - this.used > SHORT_COPY) words.set(run.subarray(this.used, end), at);
      else for (let from = this.used, to = at; from < end; ) words[to++] = run[from++];
      at += end - this.used;
      this.used = end;
    }
    return words;
  }

  /** Each of these fills the run, and gives its length. */
  private readRunV1(): number {
    const header = this.input.byte();
    if (header >= 128) {
      for (let i = 0; i < 256 - header; i++) this.readVarint(i);
      return 256 - header;
    }
    const step = (this.input.byte() << 24) >> 24;
    this.readVarint(0);
    for (let i = 1; i < header + 3; i++) this.addToPrevious(i, step, step >> 31);
    return header + 3;
  }

  private readRunV2(): number {
    const { input, run } = this;
    const header = input.byte();
    if (header >> 6 === 0) return this.readRepeat(header);
    const code = (header >> 1) & 31;
    const count = (((header & 1) << 8) | input.byte()) + 1;
    if (header >> 6 === 2) this.readPatched(WIDTHS[code], count);
    else if (header >> 6 === 3) this.readDeltas(code === 0 ? 0 : WIDTHS[code], count);
    else {
      unpack(input, WIDTHS[code], run, 0, count);
      if (this.isSigned) this.undoZigzag(count);
    }
    return count;
  }

  private readRepeat(header: number): number {
    const { run } = this;
    const count = (header & 7) + 3;
    unpack(this.input, 8 * (((header >> 3) & 7) + 1), run, 0, 1);
    if (this.isSigned) this.undoZigzag(1);
    for (let at = 2; at < 2 * count; at++) run[at] = run[at - 2];
    return count;
  }

  /** A first value and a first step, then the sizes of the other steps, which all go the same way. */
  private readDeltas(width: number, count: number): void {
    const { input, run } = this;
    this.readVarint(0);
    const low = input.zigzag();
    const { high } = input;
    for (let i = 1; i < (width === 0 ? count : 2); i++) this.addToPrevious(i, low, high);
    if (width === 0 || count <= 2) return;
    unpack(input, width, run, 2, count);
    for (let i = 2; i < count; i++) {
      const size = run[2 * i];
      if (high >= 0) this.addToPrevious(i, size, run[2 * i + 1]);
      else this.addToPrevious(i, -size | 0, (~run[2 * i + 1] + (size === 0 ? 1 : 0)) | 0);
    }
  }

  /** Distances from a base. The few that do not fit the width have their higher bits in a list of patches. */
  private readPatched(width: number, count: number): void {
    const { input, run, patches } = this;
    const [third, fourth] = [input.byte(), input.byte()];
    const [baseBits, patchWidth, patchCount] = [8 * ((third >> 5) + 1), WIDTHS[third & 31], fourth & 31];
    const entryWidth = WIDTHS.find((known) => known >= patchWidth + (fourth >> 5) + 1);
    if (!entryWidth) throw damaged("a run of integers is damaged");
    const [longs, entries] = [new BigInt64Array(run.buffer), new BigUint64Array(patches.buffer)];
    unpack(input, baseBits, patches, 0, 1);
    // The highest bit of the base is its sign.
    const size = BigInt.asUintN(baseBits - 1, entries[0]);
    const base = size === entries[0] ? size : -size;
    unpack(input, width, run, 0, count);
    unpack(input, entryWidth, patches, 0, patchCount);
    for (let i = 0, at = 0; i < patchCount; i++) {
      at += Number(entries[i] >> BigInt(patchWidth));
      if (at >= count) throw damaged("a run of integers is damaged");
      longs[at] |= BigInt.asUintN(patchWidth, entries[i]) << BigInt(width);
    }
    const [low, high] = [Number(BigInt.asIntN(32, base)), Number(base >> 32n)];
    for (let i = 0; i < count; i++) this.setSum(i, i, low, high);
  }

  private readVarint(i: number): void {
    const { input, run } = this;
    run[2 * i] = this.isSigned ? input.zigzag() : input.varint();
    run[2 * i + 1] = input.high;
  }

  private addToPrevious(i: number, low: number, high: number): void {
    this.setSum(i, i - 1, low, high);
  }

  private setSum(i: number, from: number, low: number, high: number): void {
    const { run } = this;
    const sum = (run[2 * from] + low) | 0;
    run[2 * i + 1] = run[2 * from + 1] + high + (sum >>> 0 < low >>> 0 ? 1 : 0);
    run[2 * i] = sum;
  }

  private undoZigzag(count: number): void {
    const { run } = this;
    for (let at = 0; at < 2 * count; at += 2) {
      const sign = -(run[at] & 1);
      run[at] = ((run[at] >>> 1) | (run[at + 1] << 31)) ^ sign;
      run[at + 1] = (run[at + 1] >>> 1) ^ sign;
    }
  }
}

/** Reads integers of `width` bits, the highest bit first, into the places from `start` up to `end`. */
function unpack(input: Stream, width: number, words: Int32Array, start: number, end: number): void {
  const { bytes } = input;
  let from = input.skip(Math.ceil(((end - start) * width) / 8));
  // These widths are common, and need no work on bits.
  if (width === 16 || width === 24) {
    for (let at = 2 * start; at < 2 * end; at += 2, from += width >> 3) {
      const upper = (bytes[from] << 8) | bytes[from + 1];
      words[at] = width === 16 ? upper : (upper << 8) | bytes[from + 2];
      words[at + 1] = 0;
    }
    return;
  }
  if (width >= 32) {
    for (let at = 2 * start; at < 2 * end; at += 2) {
      let high = 0;
      for (let bits = 32; bits < width; bits += 8) high = (high << 8) | bytes[from++];
      words[at] = (bytes[from] << 24) | (bytes[from + 1] << 16) | (bytes[from + 2] << 8) | bytes[from + 3];
      words[at + 1] = high;
      from += 4;
    }
    return;
  }
  let [byte, spare] = [0, 0];
  for (let at = 2 * start; at < 2 * end; at += 2) {
    let value = byte & ((1 << spare) - 1);
    let missing = width - spare;
    for (; missing > 8; missing -= 8) value = (value << 8) | bytes[from++];
    if (missing > 0) {
      byte = bytes[from++];
      spare = 8 - missing;
      words[at] = (value << missing) | (byte >> spare);
    } else {
      spare = -missing;
      words[at] = value >> spare;
    }
    words[at + 1] = 0;
  }
}
