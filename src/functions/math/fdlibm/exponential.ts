// e^x is 2^k e^r, where k is the whole number nearest to x / ln 2 and r is what is left.
import { LN2_HIGH, LN2_LOW, twoTo } from "./words.js";

const LARGEST_ARGUMENT = 709.782712893384;
const SMALLEST_ARGUMENT = -745.1332191019411;
/** Just over half of ln 2. Below it, k is 0. */
export const FIRST_DOUBLING = 0.3465735912322998;

function doublingsIn(x: number): number {
  return Math.abs(x) < FIRST_DOUBLING ? 0 : (x * Math.LOG2E + (x < 0 ? -0.5 : 0.5)) | 0;
}

/** In two steps where 2 to the exponent is no double. */
function scaled(x: number, exponent: number): number {
  return Math.abs(exponent) < 1000 ? x * twoTo(exponent) : x * twoTo(exponent >> 1) * twoTo((exponent + 1) >> 1);
}

/** The c for which e^r is 1 + r + rc / (2 - c). */
export function expCorrection(r: number): number {
  const s = r * r;
  const rest = 6.613756321437934e-5 + s * (-1.6533902205465252e-6 + s * 4.1381367970572385e-8);
  return r - s * (0.16666666666666602 + s * (-0.0027777777777015593 + s * rest));
}

export function exp(x: number): number {
  if (!(x <= LARGEST_ARGUMENT)) return x * Number.POSITIVE_INFINITY;
  if (x < SMALLEST_ARGUMENT) return 0;
  if (Math.abs(x) < 2 ** -28) return 1 + x;
  const k = doublingsIn(x);
  const high = x - k * LN2_HIGH;
  const low = k * LN2_LOW;
  const r = high - low;
  const c = expCorrection(r);
  return scaled(1 - (low - (r * c) / (2 - c) - high), k);
}

export function expm1(x: number): number {
  if (!(x <= LARGEST_ARGUMENT)) return x * Number.POSITIVE_INFINITY;
  if (x < -38.8) return -1;
  if (Math.abs(x) < 2 ** -54) return x;
  const k = doublingsIn(x);
  const high = x - k * LN2_HIGH;
  const r = high - k * LN2_LOW;
  const dropped = high - r - k * LN2_LOW;
  const s = r * (r / 2);
  const rest = -7.93650757867488e-5 + s * (4.008217827329362e-6 + s * -2.0109921818362437e-7);
  const series = 1 + s * (-0.03333333333333313 + s * (0.0015873015872548146 + s * rest));
  const t = 3 - series * (r / 2);
  const ratio = s * ((series - t) / (6 - r * t));
  // e^r - 1 is r less this. Each range of k has an order of the last sums that loses least.
  const excess = r * (ratio - dropped) - dropped - s;
  if (k === 0) return r - excess;
  if (k === -1) return (r - excess) / 2 - 0.5;
  if (k === 1) return r < -0.25 ? -2 * (excess - (r + 0.5)) : 1 + 2 * (r - excess);
  if (k < 0 || k > 56) return scaled(1 - (excess - r), k) - 1;
  return (k < 20 ? 1 - twoTo(-k) - (excess - r) : r - (excess + twoTo(-k)) + 1) * twoTo(k);
}
