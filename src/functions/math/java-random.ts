const MULTIPLIER = 0x5deece66dn;

/** The sequence of `java.util.Random`. */
export class JavaRandom {
  private state: bigint;

  constructor(seed: bigint) {
    this.state = seed ^ MULTIPLIER;
  }

  nextDouble(): number {
    return (Number(this.nextBits(26)) * 2 ** 27 + Number(this.nextBits(27))) / 2 ** 53;
  }

  nextLong(): bigint {
    return BigInt.asIntN(64, (this.nextBits(32) << 32n) + BigInt.asIntN(32, this.nextBits(32)));
  }

  nextBits(count: number): bigint {
    this.state = BigInt.asUintN(48, this.state * MULTIPLIER + 11n);
    return this.state >> BigInt(48 - count);
  }
}
