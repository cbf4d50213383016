// The steps of src/functions/math/circular.ts, which explains them.
import { abs, add, both, firsts, mul, seconds, storeWhere, sub, term } from "./lanes";
import { SCRATCH_0, SCRATCH_1, SCRATCH_2, SCRATCH_3, SCRATCH_4 } from "./rows";

const STEPS: i32 = 256;
const STEPS_PER_RADIAN = memory.data<f64>([f64(STEPS) / (2 * Math.PI)]);
const STEP_PARTS = memory.data<f64>([1.5707963267341256 / 64, 6.077100506303966e-11 / 64, 2.0222662487959506e-21 / 64]);
const SINE_TERMS = memory.data<f64>([-1 / 6, 1 / 120, -1 / 5040]);
const COSINE_TERMS = memory.data<f64>([-1 / 2, 1 / 24, -1 / 720]);
const LARGEST_ARGUMENT = memory.data<f64>([16384]);
const SMALLEST_RESULT = memory.data<f64>([1 / 134217728]);
const SPLITTER = memory.data<f64>([134217729]);
const HALF = memory.data<f64>([0.5]);
const ONE = memory.data<f64>([1]);
/** Adding this to a small whole number leaves it in the low bits. */
const ROUNDER = memory.data<f64>([6755399441055744]);
const LAST_STEP = memory.data<i64>([STEPS - 1]);

const QUARTER_TURN_BYTES: usize = (STEPS / 4) * 16;
/** Filled by the caller with a turn and a half, so that looking ahead needs no wrapping. */
export const SINES: usize = memory.data(6 * i32(QUARTER_TURN_BYTES), 16);

/** How far into `SINES` each row's step is. */
const PLACE = SCRATCH_0;
const REST_HEAD = SCRATCH_1;
/** The tail of the rest, and then that plus how far the rest's sine is from it. */
const REST_TAIL = SCRATCH_2;
const COS_LESS_ONE = SCRATCH_3;

function head(x: v128): v128 {
  const scaled = mul(x, both(SPLITTER));
  return sub(scaled, sub(scaled, x));
}

/** Splits each argument into whole steps and a rest, and sums the series for the rest. */
function reduce(end: usize, angles: usize): void {
  for (let at: usize = 0; at < end; at += 16) {
    const x = v128.load(angles + at);
    const steps = f64x2.floor(add(mul(x, both(STEPS_PER_RADIAN)), both(HALF)));
    const rough = sub(x, mul(steps, both(STEP_PARTS, 0)));
    const middle = mul(steps, both(STEP_PARTS, 1));
    const restHead = head(sub(rough, middle));
    v128.store(at, i64x2.shl(v128.and(add(steps, both(ROUNDER)), both(LAST_STEP)), 4), PLACE);
    v128.store(at, restHead, REST_HEAD);
    v128.store(at, sub(sub(sub(rough, restHead), middle), mul(steps, both(STEP_PARTS, 2))), REST_TAIL);
  }
  for (let at: usize = 0; at < end; at += 16) {
    const restTail = v128.load(at, REST_TAIL);
    const r = add(v128.load(at, REST_HEAD), restTail);
    const square = mul(r, r);
    const sineSeries = term(SINE_TERMS, 0, square, term(SINE_TERMS, 1, square, both(SINE_TERMS, 2)));
    const cosineSeries = term(COSINE_TERMS, 0, square, term(COSINE_TERMS, 1, square, both(COSINE_TERMS, 2)));
    v128.store(at, mul(square, cosineSeries), COS_LESS_ONE);
    v128.store(at, add(restTail, mul(mul(r, square), sineSeries)), REST_TAIL);
  }
}

/** Leaves what rounding dropped at `dropped`, unless that is 0. */
function shiftedSine(at: usize, shift: usize, dropped: usize): v128 {
  const first = load<usize>(at, PLACE) + shift;
  const second = load<usize>(at, PLACE + 8) + shift;
  const firstSin = v128.load(first, SINES);
  const secondSin = v128.load(second, SINES);
  const firstCos = v128.load(first, SINES + QUARTER_TURN_BYTES);
  const secondCos = v128.load(second, SINES + QUARTER_TURN_BYTES);
  const sinHead = firsts(firstSin, secondSin);
  const sinTail = seconds(firstSin, secondSin);
  const cosHead = firsts(firstCos, secondCos);
  const cosTail = seconds(firstCos, secondCos);
  const restHead = v128.load(at, REST_HEAD);

  const product = mul(cosHead, restHead);
  const sum = add(sinHead, product);
  let small = add(add(add(sub(sinHead, sum), product), sinTail), mul(cosTail, restHead));
  small = add(small, mul(add(cosHead, cosTail), v128.load(at, REST_TAIL)));
  small = add(small, mul(add(sinHead, sinTail), v128.load(at, COS_LESS_ONE)));
  const result = add(sum, small);
  if (dropped) v128.store(dropped + at, add(sub(sum, result), small));
  return result;
}

function isAccepted(angle: v128, size: v128): v128 {
  return v128.and(f64x2.lt(abs(angle), both(LARGEST_ARGUMENT)), f64x2.gt(abs(size), both(SMALLEST_RESULT)));
}

function sines(end: usize, results: usize, angles: usize, shift: usize): bool {
  reduce(end, angles);
  let declined = i64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const result = inline.always(shiftedSine(at, shift, 0));
    declined = v128.or(declined, storeWhere(isAccepted(v128.load(angles + at), result), results + at, result));
  }
  return v128.any_true(declined);
}

export function sin(end: usize, results: usize, angles: usize): bool {
  return sines(end, results, angles, 0);
}

export function cos(end: usize, results: usize, angles: usize): bool {
  return sines(end, results, angles, QUARTER_TURN_BYTES);
}

// A tangent's sine waits in the results. Its tail and its cosine take columns that are free by then.
const SIN_TAIL = SCRATCH_4;
const COS = REST_HEAD;
const COS_TAIL = REST_TAIL;

export function tan(end: usize, results: usize, angles: usize): bool {
  reduce(end, angles);
  for (let at: usize = 0; at < end; at += 16) {
    v128.store(results + at, inline.always(shiftedSine(at, 0, SIN_TAIL)));
    v128.store(at, inline.always(shiftedSine(at, QUARTER_TURN_BYTES, COS_TAIL)), COS);
  }
  let declined = i64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const sin = v128.load(results + at);
    const cos = v128.load(at, COS);
    const inverse = f64x2.div(both(ONE), cos);
    const quotient = head(mul(sin, inverse));
    const cosHead = head(cos);
    const excess = mul(quotient, add(sub(cos, cosHead), v128.load(at, COS_TAIL)));
    const rest = sub(add(sub(sin, mul(quotient, cosHead)), v128.load(at, SIN_TAIL)), excess);
    const accepted = isAccepted(v128.load(angles + at), mul(sin, cos));
    declined = v128.or(declined, storeWhere(accepted, results + at, add(quotient, mul(rest, inverse))));
  }
  return v128.any_true(declined);
}
