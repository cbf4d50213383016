// The steps of src/functions/math/hypotenuse.ts, for sides that need no scaling.
import { abs, add, both, mul, storeWhere, sub } from "./lanes";

const UPPER_HALF = memory.data<i64>([i64(-1) << 32]);
const LONGEST = memory.data<f64>([1e150]);
const SHORTEST = memory.data<f64>([1e-150]);
const GREATEST_RATIO = memory.data<f64>([1e18]);

export function hypot(end: usize, results: usize, xs: usize, ys: usize): bool {
  let declined = i64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const x = abs(v128.load(xs + at));
    const y = abs(v128.load(ys + at));
    // With a NaN on either side, both of these give the first, so `short` takes them the other way round.
    const long = f64x2.pmax(x, y);
    const short = f64x2.pmin(y, x);
    const isModerate = v128.and(f64x2.lt(long, both(LONGEST)), f64x2.gt(short, both(SHORTEST)));
    const accepted = v128.and(isModerate, f64x2.lt(long, mul(short, both(GREATEST_RATIO))));
    declined = v128.or(declined, storeWhere(accepted, results + at, f64x2.sqrt(sumOfSquares(long, short))));
  }
  return v128.any_true(declined);
}

function sumOfSquares(long: v128, short: v128): v128 {
  const longUpper = v128.and(long, both(UPPER_HALF));
  const shortUpper = v128.and(short, both(UPPER_HALF));
  const gap = sub(long, short);
  const longLower = sub(long, longUpper);
  const apart = add(mul(longUpper, longUpper), add(mul(short, short), mul(longLower, add(long, longUpper))));
  const doubled = add(longUpper, longUpper);
  const cross = add(mul(doubled, sub(short, shortUpper)), mul(add(longLower, longLower), short));
  const close = add(mul(doubled, shortUpper), add(mul(gap, gap), cross));
  return v128.bitselect(apart, close, f64x2.gt(gap, short));
}
