// The arctangent as Java and V8 both round it: move the slope near one of five known angles, then sum a series.
import { abs, add, both, firsts, mul, seconds, storeWhere, sub, term } from "./lanes";
import { SCRATCH_0, SCRATCH_1, SCRATCH_2, SCRATCH_3 } from "./rows";

/** For each known angle: a run and a rise that give it, then the angle in two parts. */
// biome-ignore format: a row for each angle
const KNOWN: usize = memory.data<f64>([
  1, 0, 0, 0,
  2, 1, 0.4636476090008061, 2.2698777452961687e-17,
  1, 1, Math.PI / 4, 3.061616997868383e-17,
  1, 1.5, 0.982793723247329, 1.3903311031230998e-17,
  0, 1, Math.PI / 2, 6.123233995736766e-17,
], 16);
/** The slopes from which each known angle after the first is the nearest. */
const BOUNDS = memory.data<f64>([0.4375, 0.6875, 1.1875, 2.4375]);
const EVEN_TERMS = memory.data<f64>([
  0.3333333333333293, 0.14285714272503466, 0.09090887133436507, 0.06661073137387531, 0.049768779946159324,
  0.016285820115365782,
]);
const ODD_TERMS = memory.data<f64>([
  -0.19999999999876483, -0.11111110405462356, -0.0769187620504483, -0.058335701337905735, -0.036531572744216916,
]);
const PI_PARTS = memory.data<f64>([Math.PI, 1.2246467991473532e-16]);
const SIGN_BIT = memory.data<i64>([i64.MIN_VALUE]);
const FLATTEST = memory.data<f64>([1e-8]);
const STEEPEST = memory.data<f64>([1e17]);

const SLOPE = SCRATCH_0;
/** How far into `KNOWN` each row's angle is. */
const PLACE = SCRATCH_1;
/** The tangent of what is left of the angle. */
const REST = SCRATCH_2;
const SHORTFALL = SCRATCH_3;

/** One less the arctangent of t over t, from the square of t. */
function shortfall(square: v128): v128 {
  const fourth = mul(square, square);
  let even = term(EVEN_TERMS, 3, fourth, term(EVEN_TERMS, 4, fourth, both(EVEN_TERMS, 5)));
  even = term(EVEN_TERMS, 0, fourth, term(EVEN_TERMS, 1, fourth, term(EVEN_TERMS, 2, fourth, even)));
  let odd = term(ODD_TERMS, 2, fourth, term(ODD_TERMS, 3, fourth, both(ODD_TERMS, 4)));
  odd = term(ODD_TERMS, 0, fourth, term(ODD_TERMS, 1, fourth, odd));
  return add(mul(square, even), mul(fourth, odd));
}

function reaches(bound: usize, slope: v128): v128 {
  return f64x2.le(both(BOUNDS, bound), slope);
}

function runAndRise(at: usize): v128 {
  return v128.load(load<usize>(at, PLACE), KNOWN);
}

function knownAngle(at: usize): v128 {
  return v128.load(load<usize>(at, PLACE), KNOWN + 16);
}

export function atan2(end: usize, results: usize, ys: usize, xs: usize): bool {
  for (let at: usize = 0; at < end; at += 16) {
    const slope = abs(f64x2.div(v128.load(ys + at), v128.load(xs + at)));
    // A comparison that holds gives -1.
    const low = i64x2.add(reaches(0, slope), reaches(1, slope));
    const passed = i64x2.add(low, i64x2.add(reaches(2, slope), reaches(3, slope)));
    v128.store(at, i64x2.shl(i64x2.neg(passed), 5), PLACE);
    v128.store(at, slope, SLOPE);
  }
  for (let at: usize = 0; at < end; at += 16) {
    const slope = v128.load(at, SLOPE);
    const first = runAndRise(at);
    const second = runAndRise(at + 8);
    const run = firsts(first, second);
    const rise = seconds(first, second);
    v128.store(at, f64x2.div(sub(mul(run, slope), rise), add(run, mul(rise, slope))), REST);
  }
  for (let at: usize = 0; at < end; at += 16) {
    const t = v128.load(at, REST);
    v128.store(at, mul(t, shortfall(mul(t, t))), SHORTFALL);
  }
  let declined = i64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const slope = v128.load(at, SLOPE);
    const first = knownAngle(at);
    const second = knownAngle(at + 8);
    const acute = sub(
      firsts(first, second),
      sub(sub(v128.load(at, SHORTFALL), seconds(first, second)), v128.load(at, REST)),
    );
    const obtuse = sub(both(PI_PARTS, 0), sub(acute, both(PI_PARTS, 1)));
    const size = v128.bitselect(obtuse, acute, f64x2.lt(v128.load(xs + at), f64x2.splat(0)));
    const angle = v128.or(size, v128.and(v128.load(ys + at), both(SIGN_BIT)));
    const accepted = v128.and(f64x2.le(both(FLATTEST), slope), f64x2.lt(slope, both(STEEPEST)));
    declined = v128.or(declined, storeWhere(accepted, results + at, angle));
  }
  return v128.any_true(declined);
}
