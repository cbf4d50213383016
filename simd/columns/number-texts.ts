// Numbers and booleans as Java prints them.
import { DECLINED, newTexts, setText } from "./texts";
import { append, appendByte, begin, finish, isValid } from "./workspace";

const ZEROS: u64 = u64(0x30303030) * 0x100000001;
const POINT: u32 = 0x2e;
const MINUS: u32 = 0x2d;
/** Room for 24 digits, and for reading past them. */
const DIGITS = memory.data(64, 16);
const DIGITS_END = DIGITS + 24;

/** One digit in each byte, the first in the lowest. */
function eightDigits(value: u32): u64 {
  const fours = u64(value / 10000) | (u64(value % 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

/** Fills DIGITS, and gives the address of the first that counts. */
function spell(value: u64): usize {
  const upper = value / 100000000;
  const high = eightDigits(u32(upper / 100000000));
  const middle = eightDigits(u32(upper % 100000000));
  const low = eightDigits(u32(value - upper * 100000000));
  store<u64>(DIGITS, high | ZEROS);
  store<u64>(DIGITS, middle | ZEROS, 8);
  store<u64>(DIGITS, low | ZEROS, 16);
  if (high) return DIGITS + usize(ctz(high) >> 3);
  if (middle) return DIGITS + 8 + usize(ctz(middle) >> 3);
  return DIGITS + 16 + usize(ctz(low | (u64(1) << 56)) >> 3);
}

function appendWhole(out: usize, value: u64): usize {
  if (value >= 100000000) return append(out, spell(value), DIGITS_END);
  const digits = eightDigits(u32(value));
  const leading = ctz(digits | (u64(1) << 56)) & 56;
  store<u64>(out, (digits | ZEROS) >> leading);
  return out + 8 - usize(leading >> 3);
}

function appendScaled(out: usize, unscaled: u64, scale: usize): usize {
  const first = spell(unscaled);
  const point = DIGITS_END - scale;
  return append(appendByte(append(out, min(first, point - 1), point), POINT), point, DIGITS_END);
}

export function integerAt(values: usize, width: usize, row: usize): i64 {
  const at = values + row * width;
  if (width >= 8) return load<i64>(at);
  return width === 4 ? i64(load<i32>(at)) : width === 2 ? i64(load<i16>(at)) : i64(load<i8>(at));
}

/** Integers, or decimals with a `scale` of up to 18. It declines those beyond 64 bits, and those below `least` in size. */
export function integerTexts(
  values: usize,
  validity: usize,
  length: usize,
  width: usize,
  scale: usize,
  least: f64,
): usize {
  const texts = newTexts(length);
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    const value = integerAt(values, width, row);
    const size = u64(abs(value));
    if (!isValid(validity, row)) setText(texts, row, 0, 0);
    else if (size < u64(least) || (width === 16 && load<i64>(values + (row << 4), 8) !== value >> 63))
      setText(texts, row, 0, DECLINED);
    else {
      const start = out;
      if (value < 0) out = appendByte(out, MINUS);
      out = scale ? appendScaled(out, size, scale) : appendWhole(out, size);
      setText(texts, row, start, out);
    }
  }
  finish(out);
  return texts;
}

const POWERS_OF_FIVE = memory.data<u64>([
  1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125, 6103515625,
  30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125,
]);

function highProduct(a: u64, b: u64): u64 {
  const lows = u64(u32(a)) * u64(u32(b));
  return (a >> 32) * (b >> 32) + (((a >> 32) * u64(u32(b)) + u64(u32(a)) * (b >> 32) + (lows >> 32)) >> 32);
}

/**
 * The shortest digits that read back as `mantissa` halved so many times, which is from 3 to 62. It is scaled so that
 * neighbouring numbers are 1 to 10 apart. Then at most one multiple of ten stands for it, and failing that the nearest
 * integer does.
 */
function appendShortest(out: usize, mantissa: u64, halvings: u32, hasExponent: bool): usize {
  // The factor is log10(2), in 18 bits.
  const scale = ((halvings * 78913) >> 18) + 1;
  const gap = load<u64>(POWERS_OF_FIVE + (scale << 3));
  const shift = u64(halvings - scale);
  const one = u64(1) << shift;
  const whole = (highProduct(mantissa, gap) << (64 - shift)) | ((mantissa * gap) >> shift);
  const fraction = (mantissa * gap) & (one - 1);
  const overTen = (whole % 10) * one + fraction;
  let digits = whole + u64(2 * fraction + (whole & 1) > one);
  if (2 * overTen < gap) digits = whole - (whole % 10);
  else if (2 * (10 * one - overTen) < gap) digits = whole - (whole % 10) + 10;
  if (!hasExponent) return withoutZeros(appendScaled(out, digits, scale));
  const places = DIGITS_END - spell(digits) - 1;
  return appendWhole(appendByte(withoutZeros(appendScaled(out, digits, places)), 0x45), places - scale);
}

/** Takes back the last zeros of a fraction, but for one right after the point. */
function withoutZeros(fractionEnd: usize): usize {
  let end = fractionEnd;
  while (load<u8>(end - 1) === 0x30) end--;
  return load<u8>(end - 1) === POINT ? end + 1 : end;
}

/** Floats or doubles, by their `width`. It declines the very small and large, for which Java's digits are not the shortest. */
export function floatingTexts(values: usize, validity: usize, length: usize, width: usize): usize {
  const texts = newTexts(length);
  const fractionBits: u64 = width === 4 ? 23 : 52;
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    const bits = integerAt(values, width, row);
    const size = width === 4 ? f64(abs(reinterpret<f32>(i32(bits)))) : abs(reinterpret<f64>(bits));
    if (!isValid(validity, row)) setText(texts, row, 0, 0);
    else if (size === 0 || (size >= 1e-3 && size < (width === 4 ? 2e6 : 1e15))) {
      const start = out;
      if (bits < 0) out = appendByte(out, MINUS);
      const wide = reinterpret<u64>(size);
      const mantissa = ((wide & 0xfffffffffffff) | 0x10000000000000) >> (52 - fractionBits);
      const halvings = 1023 + u32(fractionBits) - u32(wide >> 52);
      out = size === 0 ? appendScaled(out, 0, 1) : appendShortest(out, mantissa, halvings, size >= 1e7);
      setText(texts, row, start, out);
    } else setText(texts, row, 0, DECLINED);
  }
  finish(out);
  return texts;
}

/** "falsetrue" */
const WORDS = memory.data<u8>([0x66, 0x61, 0x6c, 0x73, 0x65, 0x74, 0x72, 0x75, 0x65]);

export function booleanTexts(values: usize, validity: usize, length: usize): usize {
  const texts = newTexts(length);
  for (let row: usize = 0; row < length; row++) {
    if (!isValid(validity, row)) setText(texts, row, 0, 0);
    else if (load<u8>(values + row)) setText(texts, row, WORDS + 5, WORDS + 9);
    else setText(texts, row, WORDS, WORDS + 5);
  }
  return texts;
}
