import { head, highWord } from "./words.js";

const RIGHT_ANGLE = Math.PI / 2;
/** What a double leaves out of π/2. */
const RIGHT_ANGLE_LOW = 6.123233995736766e-17;

/** asin(x) / x - 1, from the square of an x up to 1/2. */
function asinExcess(s: number): number {
  const rest = -0.04005553450067941 + s * (7.915349942898145e-4 + s * 3.479331075960212e-5);
  const above = s * (0.16666666666666666 + s * (-0.3255658186224009 + s * (0.20121253213486293 + s * rest)));
  const belowRest = -0.6882839716054533 + s * 0.07703815055590194;
  return above / (1 + s * (-2.403394911734414 + s * (2.0209457602335057 + s * belowRest)));
}

/** Above 1/2, asin x is π/2 - 2 asin √((1 - x) / 2). */
export function asin(x: number): number {
  const size = Math.abs(x);
  if (size < 0.5) return size < 2 ** -27 ? x : x + x * asinExcess(x * x);
  const square = (1 - size) / 2;
  const root = Math.sqrt(square);
  const sign = x < 0 ? -1 : 1;
  const excess = asinExcess(square);
  if (highWord(size) >= 0x3fef3333) return sign * (RIGHT_ANGLE - (2 * (root + root * excess) - RIGHT_ANGLE_LOW));
  const rootHead = head(root);
  const rootTail = (square - rootHead * rootHead) / (root + rootHead);
  const small = 2 * root * excess - (RIGHT_ANGLE_LOW - 2 * rootTail);
  return sign * (RIGHT_ANGLE / 2 - (small - (RIGHT_ANGLE / 2 - 2 * rootHead)));
}

export function acos(x: number): number {
  if (Math.abs(x) < 0.5) return RIGHT_ANGLE - (x - (RIGHT_ANGLE_LOW - x * asinExcess(x * x)));
  if (x === 1) return 0;
  const square = (1 - Math.abs(x)) / 2;
  const root = Math.sqrt(square);
  const excess = asinExcess(square) * root;
  if (x < 0) return Math.PI - 2 * (root + (excess - RIGHT_ANGLE_LOW));
  const rootHead = head(root);
  return 2 * (rootHead + (excess + (square - rootHead * rootHead) / (root + rootHead)));
}

/** A known angle, in two parts, plus the angle whose tangent is t. `simd/angle.ts` has the same sums. */
function turned(high: number, low: number, t: number): number {
  const s = t * t;
  const w = s * s;
  const evenRest = 0.06661073137387531 + w * (0.049768779946159324 + w * 0.016285820115365782);
  const even = 0.3333333333333293 + w * (0.14285714272503466 + w * (0.09090887133436507 + w * evenRest));
  const oddRest = -0.0769187620504483 + w * (-0.058335701337905735 + w * -0.036531572744216916);
  const odd = -0.19999999999876483 + w * (-0.11111110405462356 + w * oddRest);
  return high - (t * (s * even + w * odd) - low - t);
}

function acuteAngle(slope: number): number {
  if (slope < 0.4375) return turned(0, 0, slope);
  if (slope < 0.6875) return turned(0.4636476090008061, 2.2698777452961687e-17, (2 * slope - 1) / (2 + slope));
  if (slope < 1.1875) return turned(RIGHT_ANGLE / 2, RIGHT_ANGLE_LOW / 2, (slope - 1) / (slope + 1));
  if (slope < 2.4375) return turned(0.982793723247329, 1.3903311031230998e-17, (slope - 1.5) / (1 + 1.5 * slope));
  return turned(RIGHT_ANGLE, RIGHT_ANGLE_LOW, -1 / slope);
}

export function atan(x: number): number {
  return x === 0 ? x : x < 0 ? -acuteAngle(-x) : acuteAngle(x);
}

export function atan2(y: number, x: number): number {
  // These give multiples of π/4, or NaN.
  if (x === 0 || y === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return Math.atan2(y, x);
  const acute = acuteAngle(Math.abs(y / x));
  const angle = x < 0 ? Math.PI - (acute - 2 * RIGHT_ANGLE_LOW) : acute;
  return y < 0 ? -angle : angle;
}
