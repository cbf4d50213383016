import { log } from "../math/fdlibm/index.js";
import { MEASURED_BIAS } from "./hyperloglog-bias.js";

export const LEAST_PRECISION = 4;

/** Up to these counts, for each precision from 4, counting empty registers is the better estimate. */
const LINEAR_COUNTING_LIMITS = [10, 20, 40, 80, 220, 400, 900, 1800, 3100, 6500, 15500, 20000, 50000, 120000, 350000];
const SMALL_ALPHAS = [0.673, 0.697, 0.709];
const NEIGHBOURS = 6;

/** The number of hash bits that choose a register, for a wanted relative standard deviation. */
export function precisionFor(relativeDeviation: number): number {
  return Math.ceil((2 * log(1.106 / relativeDeviation)) / Math.LN2);
}

const RANKS = 64;
const INVERSE_POWERS = Float64Array.from({ length: RANKS }, (_, rank) => 2 ** -rank);

/** All that counts of a 64-bit hash: the register that its first bits choose, and the leading zeros of the rest. */
export function markOf(hash: bigint, precision: number): number {
  return markOfHalves(Number(BigInt.asUintN(32, hash >> 32n)), Number(BigInt.asUintN(32, hash)), precision);
}

export function markOfHalves(high: number, low: number, precision: number): number {
  const highRest = high << precision;
  const zeros = highRest === 0 ? 32 - precision + Math.clz32(low) : Math.clz32(highRest);
  return (high >>> (32 - precision)) * RANKS + zeros + 1;
}

/** A HyperLogLog++ sketch, which estimates how many distinct values gave the marks. */
export class DistinctSketch {
  /** The highest rank that each register has seen. */
  private readonly registers: Uint8Array;
  private readonly inUse: number[] = [];
  /** The sum of 2 to the minus rank over the registers in use. */
  private harmonic = 0;

  constructor(private readonly precision: number) {
    this.registers = new Uint8Array(2 ** precision);
  }

  add(mark: number): void {
    const index = Math.floor(mark / RANKS);
    const rank = mark - index * RANKS;
    const former = this.registers[index];
    if (rank <= former) return;
    if (former === 0) this.inUse.push(index);
    this.harmonic += INVERSE_POWERS[rank] - (former === 0 ? 0 : INVERSE_POWERS[former]);
    this.registers[index] = rank;
  }

  clear(): void {
    for (const index of this.inUse) this.registers[index] = 0;
    this.inUse.length = 0;
    this.harmonic = 0;
  }

  estimate(): number {
    const [m, level] = [this.registers.length, this.precision - LEAST_PRECISION];
    const empty = m - this.inUse.length;
    const raw = ((SMALL_ALPHAS[level] ?? 0.7213 / (1 + 1.079 / m)) * m * m) / (empty + this.harmonic);
    const linear = m * log(m / empty);
    if (empty > 0 && (linear <= LINEAR_COUNTING_LIMITS[level] || raw <= 2.5 * m)) return Math.round(linear);
    const measurements = raw < 5 * m && measuredBias(level);
    return Math.round(measurements ? raw - biasAt(raw, measurements) : raw);
  }
}

/** Estimates for one group after another, in one set of registers. */
export function distinctEstimator(precision: number): (marks: ArrayLike<number>) => number {
  const sketch = new DistinctSketch(precision);
  return (marks) => {
    sketch.clear();
    for (let i = 0; i < marks.length; i++) sketch.add(marks[i]);
    return sketch.estimate();
  };
}

const parsedBias: (number[][] | undefined)[] = [];

function measuredBias(level: number): number[][] | undefined {
  parsedBias[level] ??= MEASURED_BIAS.split("\n")
    .at(level)
    ?.split(" ")
    .map((pair) => pair.split(":").map(Number));
  return parsedBias[level];
}

/** The mean bias of the measurements nearest to an estimate. */
function biasAt(raw: number, measurements: readonly (readonly number[])[]): number {
  const distance = (index: number) => Math.abs(raw - measurements[index][0]);
  const above = measurements.findIndex(([estimate]) => estimate >= raw);
  let low = Math.max((above < 0 ? measurements.length : above) - NEIGHBOURS + 1, 0);
  while (low + NEIGHBOURS < measurements.length && distance(low + NEIGHBOURS) < distance(low)) low++;
  const nearest = measurements.slice(low, low + NEIGHBOURS);
  return nearest.reduce((total, [, bias]) => total + bias, 0) / nearest.length;
}
