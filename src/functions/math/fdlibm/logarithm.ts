// ln x is k ln 2 + ln(1 + f), where 1 + f lies between the square roots of 1/2 and 2. The series is in s = f / (2 + f).
import { highWord, LN2_HIGH, LN2_LOW, twoTo } from "./words.js";

const C1 = 0.6666666666666735;
const C2 = 0.3999999999940942;
const C3 = 0.2857142874366239;
const C4 = 0.22222198432149784;
const C5 = 0.1818357216161805;
const C6 = 0.15313837699209373;
const C7 = 0.14798198605116586;
const FRACTION = 0xfffff;
const SMALLEST_NORMAL = 2 ** -1022;

export function log(value: number): number {
  if (!(value > 0 && value < Number.POSITIVE_INFINITY)) return Math.log(value);
  const x = value < SMALLEST_NORMAL ? value * 2 ** 54 : value;
  const word = highWord(x);
  const fraction = word & FRACTION;
  const isHalved = fraction >= 0x6a09c;
  const k = (word >> 20) - (x === value ? 1023 : 1077) + (isHalved ? 1 : 0);
  const f = x * twoTo(1023 - (word >> 20) - (isHalved ? 1 : 0)) - 1;
  if (((fraction + 2) & FRACTION) < 3) return k * LN2_HIGH - (f * f * (0.5 - (1 / 3) * f) - k * LN2_LOW - f);
  const s = f / (2 + f);
  const z = s * s;
  const w = z * z;
  const series = z * (C1 + w * (C3 + w * (C5 + w * C7))) + w * (C2 + w * (C4 + w * C6));
  if (fraction < 0x6147a || fraction > 0x6b851) return k * LN2_HIGH - (s * (f - series) - k * LN2_LOW - f);
  const halfSquare = 0.5 * f * f;
  return k * LN2_HIGH - (halfSquare - (s * (halfSquare + series) + k * LN2_LOW) - f);
}

export function log10(value: number): number {
  if (!(value > 0 && value < Number.POSITIVE_INFINITY)) return Math.log(value);
  const x = value < SMALLEST_NORMAL ? value * 2 ** 54 : value;
  const word = highWord(x);
  const exponent = (word >> 20) - (x === value ? 1023 : 1077);
  const k = exponent < 0 ? exponent + 1 : exponent;
  const rest = x * twoTo((exponent < 0 ? 1022 : 1023) - (word >> 20));
  return k * 3.694239077158931e-13 + Math.LOG10E * log(rest) + k * 0.30102999566361177;
}

export function log1p(x: number): number {
  if (!(x > -1 && x < Number.POSITIVE_INFINITY)) return Math.log1p(x);
  if (Math.abs(x) < 2 ** -29) return Math.abs(x) < 2 ** -54 ? x : x - x * x * 0.5;
  if (x > 0 ? highWord(x) < 0x3fda827a : highWord(-x) <= 0x3fd2bec4) return fromParts(0, x, 0);
  const sum = x < 2 ** 53 ? 1 + x : x;
  const word = highWord(sum);
  const fraction = word & FRACTION;
  const isHalved = fraction >= 0x6a09e;
  const k = (word >> 20) - 1023 + (isHalved ? 1 : 0);
  const f = sum * twoTo(-k) - 1;
  // What rounding dropped from the sum adds its share to the logarithm.
  const dropped = x >= 2 ** 53 ? 0 : sum >= 2 ? 1 - (sum - x) : x - (sum - 1);
  const low = k === 0 ? 0 : k * LN2_LOW + dropped / sum;
  if (fraction > 0 && fraction <= FRACTION - 3) return fromParts(k, f, low);
  return k * LN2_HIGH - (0.5 * f * f * (1 - (2 / 3) * f) - low - f);
}

function fromParts(k: number, f: number, low: number): number {
  const halfSquare = 0.5 * f * f;
  const s = f / (2 + f);
  const z = s * s;
  const series = z * (C1 + z * (C2 + z * (C3 + z * (C4 + z * (C5 + z * (C6 + z * C7))))));
  return k * LN2_HIGH - (halfSquare - (s * (halfSquare + series) + low) - f);
}
