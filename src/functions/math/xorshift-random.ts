import { log } from "./fdlibm/index.js";
import { murmur3Bytes } from "./murmur3.js";

const SEED_OF_SEEDS = 0x3c074a61;

/** The generator behind Spark's `rand` and sampling: a 64-bit xorshift, drawn from as `java.util.Random` does. */
export class XorShiftRandom {
  private low: number;
  private high: number;
  private spareGaussian: number | undefined;

  constructor(seed: bigint) {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt.asIntN(64, seed));
    this.low = murmur3Bytes(bytes, SEED_OF_SEEDS);
    this.high = murmur3Bytes(bytes, this.low);
  }

  nextInt(): number {
    let high = this.high ^ ((this.high << 21) | (this.low >>> 11));
    const low = this.low ^ (this.low << 21) ^ (high >>> 3);
    high ^= (high << 4) | (low >>> 28);
    this.high = high;
    this.low = low ^ (low << 4);
    return this.low;
  }

  /** From 0 up to 1, which it excludes. */
  nextDouble(): number {
    return ((this.nextInt() & (2 ** 26 - 1)) * 2 ** 27 + (this.nextInt() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** Marsaglia's polar method, which makes two at a time. */
  nextGaussian(): number {
    const spare = this.spareGaussian;
    this.spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [x, y] = [2 * this.nextDouble() - 1, 2 * this.nextDouble() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * log(square)) / square);
      this.spareGaussian = y * factor;
      return x * factor;
    }
  }
}
