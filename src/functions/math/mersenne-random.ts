import MersenneTwister from "mersenne-twister";

/** The Mersenne Twister, seeded and drawn from as Apache Commons Math does, which Spark uses. */
export class MersenneRandom {
  private readonly twister = new MersenneTwister(0);

  constructor(seed: bigint) {
    const words = [seed >> 32n, seed].map((word) => Number(BigInt.asUintN(32, word)));
    this.twister.init_by_array(words, words.length);
  }

  /** 32 random bits. */
  word(): number {
    return this.twister.random_int();
  }

  /** An integer from 0 up to the bound, which it excludes. */
  below(bound: number): number {
    for (;;) {
      const bits = this.twister.random_int31();
      if ((bound & -bound) === bound) return Math.floor(bits / (2 ** 31 / bound));
      // The last, incomplete run of `bound` numbers would favour small results.
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
    }
  }
}
