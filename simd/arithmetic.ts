import { add, both, mul, sub } from "./lanes";

const RADIANS_PER_DEGREE = memory.data<f64>([0.017453292519943295]);
const DEGREES_PER_RADIAN = memory.data<f64>([57.29577951308232]);

export function plus(end: usize, results: usize, a: usize, b: usize): bool {
  for (let at: usize = 0; at < end; at += 16) v128.store(results + at, add(v128.load(a + at), v128.load(b + at)));
  return false;
}

export function minus(end: usize, results: usize, a: usize, b: usize): bool {
  for (let at: usize = 0; at < end; at += 16) v128.store(results + at, sub(v128.load(a + at), v128.load(b + at)));
  return false;
}

export function times(end: usize, results: usize, a: usize, b: usize): bool {
  for (let at: usize = 0; at < end; at += 16) v128.store(results + at, mul(v128.load(a + at), v128.load(b + at)));
  return false;
}

export function radians(end: usize, results: usize, angles: usize): bool {
  return scale(end, results, angles, both(RADIANS_PER_DEGREE));
}

export function degrees(end: usize, results: usize, angles: usize): bool {
  return scale(end, results, angles, both(DEGREES_PER_RADIAN));
}

function scale(end: usize, results: usize, values: usize, factor: v128): bool {
  for (let at: usize = 0; at < end; at += 16) v128.store(results + at, mul(v128.load(values + at), factor));
  return false;
}
