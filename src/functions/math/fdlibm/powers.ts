// V8 has changed its methods for both, and differs from the JVM for one power in fifty and one cube root in ten.
import { expCorrection } from "./exponential.js";
import { head, highWord, withHighWord } from "./words.js";

const SMALLEST_NORMAL = 2 ** -1022;

export function cubeRoot(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const x = Math.abs(value);
  const estimate =
    x < SMALLEST_NORMAL
      ? withHighWord(x * 2 ** 54, Math.trunc(highWord(x * 2 ** 54) / 3) + 696219795)
      : withHighWord(0, Math.trunc(highWord(x) / 3) + 715094163);
  const s = 19 / 35 + ((estimate * estimate) / x) * estimate;
  const refined = estimate * (5 / 14 + 45 / 28 / (s + 99 / 70 + -864 / 1225 / s));
  const root = withHighWord(0, highWord(refined) + 1);
  const quotient = x / (root * root);
  return Math.sign(value) * (root + root * ((quotient - root) / (root + root + quotient)));
}

const LOG_SERIES = [
  0.5999999999999946, 0.4285714285785502, 0.33333332981837743, 0.272728123808534, 0.23066074577556175,
  0.20697501780033842,
];
/** Constants in two parts: 2 / (3 ln 2), log2(1.5) and ln 2. */
const [SCALE, SCALE_HEAD, SCALE_TAIL] = [0.9617966939259756, 0.9617967009544373, -7.028461650952758e-9];
const [MIDDLE_HEAD, MIDDLE_TAIL] = [0.5849624872207642, 1.350039202129749e-8];
const [LN2_HEAD, LN2_TAIL] = [0.6931471824645996, -1.904654299957768e-9];

function polynomial(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) sum = coefficients[i] + x * sum;
  return sum;
}

/** The logarithm to base 2 of a positive number, as a head and a tail. */
function preciseLog2(value: number): [number, number] {
  const normal = value < SMALLEST_NORMAL ? value * 2 ** 53 : value;
  const fraction = highWord(normal) & 0xfffff;
  // The fraction is brought near 1 or near 1.5, whichever is closer.
  const isHalved = fraction >= 0xbb67a;
  const middle = Number(fraction > 0x3988e && !isHalved);
  const exponent = (highWord(normal) >> 20) - 1023 - (normal === value ? 0 : 53) + Number(isHalved);
  const word = fraction | (isHalved ? 0x3fe00000 : 0x3ff00000);
  const [x, centre] = [withHighWord(normal, word), 1 + middle / 2];

  const inverse = 1 / (x + centre);
  const s = (x - centre) * inverse;
  const sHead = head(s);
  const sumHead = withHighWord(0, ((word >> 1) | 0x20000000) + 0x80000 + (middle << 18));
  const sTail = inverse * (x - centre - sHead * sumHead - sHead * (x - (sumHead - centre)));
  const rest = s * s * (s * s) * polynomial(LOG_SERIES, s * s) + sTail * (sHead + s);
  const seriesHead = head(3 + sHead * sHead + rest);
  const u = sHead * seriesHead;
  const v = sTail * seriesHead + (rest - (seriesHead - 3 - sHead * sHead)) * s;
  const productHead = head(u + v);
  const high = SCALE_HEAD * productHead;
  const low = SCALE_TAIL * productHead + (v - (productHead - u)) * SCALE + middle * MIDDLE_TAIL;
  const logHead = head(high + low + middle * MIDDLE_HEAD + exponent);
  return [logHead, low - (logHead - exponent - middle * MIDDLE_HEAD - high)];
}

/** 2 to the power of `high + low`. */
function preciseExp2(high: number, low: number): number {
  const size = Math.abs(head(high + low));
  const whole = size > 0.5 ? Math.sign(high + low) * Math.floor(size + 0.5) : 0;
  const t = head(low + (high - whole));
  const u = t * LN2_HEAD;
  const v = (low - (t - (high - whole))) * Math.LN2 + t * LN2_TAIL;
  const z = u + v;
  const w = v - (z - u);
  const c = expCorrection(z);
  const result = 1 - ((z * c) / (c - 2) - (w + z * w) - z);
  // In two steps, since 2 to the whole exponent may not be a double.
  const half = whole >> 1;
  return result * withHighWord(0, (1023 + half) << 20) * withHighWord(0, (1023 + whole - half) << 20);
}

export function power(base: number, exponent: number): number {
  const isSpecial = exponent === 2 || exponent === 0.5 || Math.abs(exponent) === 1 || !(Math.abs(exponent) <= 2 ** 31);
  if (isSpecial || base === 0 || !Number.isFinite(base) || (base < 0 && !Number.isInteger(exponent))) {
    return base ** exponent;
  }
  const [logHead, logTail] = preciseLog2(Math.abs(base));
  const high = head(exponent) * logHead;
  const low = (exponent - head(exponent)) * logHead + exponent * logTail;
  const size = Math.abs(high + low) > 1100 ? 2 ** (high + low) : preciseExp2(high, low);
  return base < 0 && exponent % 2 !== 0 ? -size : size;
}
