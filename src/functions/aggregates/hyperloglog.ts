import { log } from "../math/fdlibm/index.js";
import { MEASURED_BIAS } from "./hyperloglog-bias.js";

export const LEAST_PRECISION = 4;

/** Up to these counts, for each precision from 4, counting empty registers is the better estimate. */
const LINEAR_COUNTING_LIMITS = [10, 20, 40, 80, 220, 400, 900, 1800, 3100, 6500, 15500, 20000, 50000, 120000, 350000];
const NEIGHBOURS = 6;

/** The number of hash bits that choose a register, for a wanted relative standard deviation. */
export function precisionFor(relativeDeviation: number): number {
  return Math.ceil((2 * log(1.106 / relativeDeviation)) / Math.LN2);
}

const RANKS = 64;

/** All that counts of a 64-bit hash: the register that its first bits choose, and the leading zeros of the rest. */
export function markOf(hash: bigint, precision: number): number {
  return markOfHalves(Number(BigInt.asUintN(32, hash >> 32n)), Number(BigInt.asUintN(32, hash)), precision);
}

export function markOfHalves(high: number, low: number, precision: number): number {
  const highRest = high << precision;
  const zeros = highRest === 0 ? 32 - precision + Math.clz32(low) : Math.clz32(highRest);
  return (high >>> (32 - precision)) * RANKS + zeros + 1;
}

/** Estimates how many distinct values gave these marks, by HyperLogLog++. */
export function distinctEstimator(precision: number): (marks: readonly number[]) => number {
  const m = 2 ** precision;
  const alpha = [0.673, 0.697, 0.709][precision - LEAST_PRECISION] ?? 0.7213 / (1 + 1.079 / m);
  const measurements = MEASURED_BIAS.split("\n")
    .at(precision - LEAST_PRECISION)
    ?.split(" ")
    .map((pair) => pair.split(":").map(Number));
  return (marks) => {
    const registers = registersOf(marks);
    const empty = m - registers.size;
    let harmonic = empty;
    for (const rank of registers.values()) harmonic += 2 ** -rank;
    const raw = (alpha * m * m) / harmonic;
    const linear = m * log(m / empty);
    if (empty > 0 && (linear <= LINEAR_COUNTING_LIMITS[precision - LEAST_PRECISION] || raw <= 2.5 * m))
      return Math.round(linear);
    return Math.round(measurements && raw < 5 * m ? raw - biasAt(raw, measurements) : raw);
  };
}

/** The highest rank in each register that is in use. */
function registersOf(marks: readonly number[]): Map<number, number> {
  const registers = new Map<number, number>();
  for (const mark of marks) {
    const index = Math.floor(mark / RANKS);
    registers.set(index, Math.max(mark % RANKS, registers.get(index) ?? 0));
  }
  return registers;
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
