// Short names for operations on two doubles at once.

/**
 * A constant in both lanes. Constants stand in memory because V8 would build a literal anew in each round of a loop,
 * on the units that the arithmetic needs.
 */
export function both(constants: usize, index: usize = 0): v128 {
  return v128.load64_splat(constants + index * 8);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

const SIZE_BITS = memory.data<i64>([i64.MAX_VALUE]);

export function abs(x: v128): v128 {
  return v128.and(x, both(SIZE_BITS));
}

/** One step of Horner's rule. */
export function term(coefficients: usize, index: usize, x: v128, higher: v128): v128 {
  return add(both(coefficients, index), mul(x, higher));
}

/** The first doubles of two pairs. */
export function firsts(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 0, 2);
}

export function seconds(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 1, 3);
}

/** Stores NaN for the lanes that are not `accepted`, which leaves them to the scalar implementation. Gives those lanes. */
export function storeWhere(accepted: v128, address: usize, result: v128): v128 {
  const declined = v128.not(accepted);
  v128.store(address, v128.or(result, declined));
  return declined;
}
