import { createRequire } from "node:module";
import { log } from "../../math/fdlibm/index.js";

interface Tables {
  readonly couponCounts: readonly number[];
  readonly couponEstimates: readonly number[];
  readonly strides: readonly number[];
  readonly rawEstimates: readonly (readonly number[])[];
}

let loaded: Tables | undefined;

function tables(): Tables {
  const found: Tables = loaded ?? createRequire(import.meta.url)("./hll-tables.cjs");
  loaded = found;
  return found;
}

/** Lagrange's cubic through the four points around `x`. */
function interpolate(xs: readonly number[], yAt: (index: number) => number, x: number): number {
  const first = Math.min(Math.max(xs.findLastIndex((each) => each <= x) - 1, 0), xs.length - 4);
  const points = [first, first + 1, first + 2, first + 3];
  const product = (own: number, at: number) => points.reduce((all, i) => (i === own ? all : all * (at - xs[i])), 1);
  return points.reduce((sum, i) => sum + (yAt(i) * product(i, x)) / product(i, xs[i]), 0);
}

/** Two values may have one coupon, so there are slightly more values than coupons. */
export function estimateOfCoupons(count: number): number {
  const { couponCounts, couponEstimates } = tables();
  return Math.max(
    count,
    interpolate(couponCounts, (i) => couponEstimates[i], count),
  );
}

const EULER_GAMMA = 0.5772156649015329;

function harmonic(n: number): number {
  if (n < 25) return n === 0 ? 0 : harmonic(n - 1) + 1 / n;
  return log(n) + EULER_GAMMA + 1 / (2 * n) - n ** -2 / 12 + n ** -4 / 120 - n ** -6 / 252 + n ** -8 / 240;
}

/** From the registers alone: by the empty ones while there are many, and then by the corrected harmonic mean. */
export function estimateOfRegisters(lgK: number, inverseSum: number, zeros: number): number {
  const k = 2 ** lgK;
  const alpha = [0.673, 0.697, 0.709][lgK - 4] ?? 0.7213 / (1 + 1.079 / k);
  const raw = (alpha * k * k) / inverseSum;
  const [xs, stride] = [tables().rawEstimates[lgK - 4], tables().strides[lgK - 4]];
  const last = xs.length - 1;
  if (raw < xs[0]) return 0;
  if (raw > xs[last]) return raw * ((stride * last) / xs[last]);
  const corrected = interpolate(xs, (i) => stride * i, raw);
  if (corrected > 3 * k) return corrected;
  const linear = zeros === 0 ? k * log(2 * k) : k * (harmonic(k) - harmonic(zeros));
  const crossover = [0.718, 0.672][lgK - 4] ?? 0.64;
  return (corrected + linear) / 2 > crossover * k ? corrected : linear;
}
