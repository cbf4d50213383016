const bits = new DataView(new ArrayBuffer(8));

/** A double's sign, exponent and first 20 bits of fraction. The methods choose their ranges by it. */
export function highWord(x: number): number {
  bits.setFloat64(0, x, true);
  return bits.getInt32(4, true);
}

export function withHighWord(x: number, word: number): number {
  bits.setFloat64(0, x, true);
  bits.setInt32(4, word, true);
  return bits.getFloat64(0, true);
}

/** The first 21 bits of a number, so that the product of two such is exact. */
export function head(x: number): number {
  return withHighWord(0, highWord(x));
}

/** Filled on first use. Setting a double's bits takes the processor far longer than reading one. */
const POWERS_OF_TWO = new Float64Array(2098);

/** For an exponent from -1074 to 1023. */
export function twoTo(exponent: number): number {
  if (POWERS_OF_TWO[0] === 0) fillPowers();
  return POWERS_OF_TWO[exponent + 1074];
}

function fillPowers(): void {
  for (let i = 0, power = Number.MIN_VALUE; i < POWERS_OF_TWO.length; i++, power *= 2) POWERS_OF_TWO[i] = power;
}

/** ln 2 in two parts. The first is short, so that its product with an exponent is exact. */
export const LN2_HIGH = 0.6931471803691238;
export const LN2_LOW = 1.9082149292705877e-10;
