import { exp, expm1, FIRST_DOUBLING } from "./exponential.js";
import { log, log1p } from "./logarithm.js";
import { highWord } from "./words.js";

/** From here on, e^-x is too small to count beside e^x. */
const ONE_SIDED = 22;
/** About where e^x overflows, though half of it does not yet. */
const LARGEST_EXPONENT = 709.7822265625;

function halfOfHuge(size: number): number {
  const root = exp(size / 2);
  return (root / 2) * root;
}

export function sinh(x: number): number {
  const size = Math.abs(x);
  if (!(size >= 2 ** -28)) return x;
  if (size >= ONE_SIDED) return Math.sign(x) * (size < LARGEST_EXPONENT ? exp(size) / 2 : halfOfHuge(size));
  const t = expm1(size);
  return (x < 0 ? -0.5 : 0.5) * (size < 1 ? 2 * t - (t * t) / (t + 1) : t + t / (t + 1));
}

export function cosh(x: number): number {
  const size = Math.abs(x);
  if (size < FIRST_DOUBLING) {
    const t = expm1(size);
    return 1 + (t * t) / (2 * (1 + t));
  }
  if (size >= LARGEST_EXPONENT) return halfOfHuge(size);
  const t = exp(size);
  return size < ONE_SIDED ? t / 2 + 0.5 / t : t / 2;
}

export function tanh(x: number): number {
  const size = Math.abs(x);
  if (!(size >= 2 ** -55)) return x;
  const sign = x < 0 ? -1 : 1;
  if (size >= ONE_SIDED) return sign;
  if (size >= 1) return sign * (1 - 2 / (expm1(2 * size) + 2));
  const t = expm1(-2 * size);
  return sign * (-t / (t + 2));
}

const TWO = 0x40000000;
const TWO_TO_28 = 0x41b00000;

export function asinh(x: number): number {
  const size = Math.abs(x);
  if (!(size >= 2 ** -28)) return x;
  const sign = x < 0 ? -1 : 1;
  if (highWord(size) > TWO_TO_28) return sign * (log(size) + Math.LN2);
  const root = Math.sqrt(x * x + 1);
  return sign * (highWord(size) > TWO ? log(2 * size + 1 / (root + size)) : log1p(size + (x * x) / (1 + root)));
}

export function acosh(x: number): number {
  if (!(x >= 1)) return Number.NaN;
  if (highWord(x) >= TWO_TO_28) return log(x) + Math.LN2;
  if (highWord(x) > TWO) return log(2 * x - 1 / (x + Math.sqrt(x * x - 1)));
  const t = x - 1;
  return log1p(t + Math.sqrt(2 * t + t * t));
}
