// CRC-32, and Spark's two hashes. Each of those takes a column of texts into `hashes`, where each row's hash so far is its seed.
import { integerAt } from "./number-texts";
import { endOf, newTexts, setText, startOf } from "./texts";
import { allocate, isValid } from "./workspace";

/** Numbers of `width` bytes as the `hashedWidth` bytes that are hashed. Floats have one zero and one NaN. */
export function hashedBytes(
  values: usize,
  validity: usize,
  length: usize,
  width: usize,
  hashedWidth: usize,
  isFloating: bool,
): usize {
  const texts = newTexts(length);
  const words = allocate(length << 3);
  for (let row: usize = 0; row < length; row++) {
    let bits = integerAt(values, width, row);
    if (isFloating && width === 4) {
      const value = reinterpret<f32>(i32(bits));
      bits = value === 0 ? 0 : abs(value) >= 0 ? bits : 0x7fc00000;
    } else if (isFloating) {
      const value = reinterpret<f64>(bits);
      bits = value === 0 ? 0 : abs(value) >= 0 ? bits : i64(0x7ff8) << 48;
    }
    const at = words + (row << 3);
    store<i64>(at, bits);
    if (isValid(validity, row)) setText(texts, row, at, at + hashedWidth);
    else setText(texts, row, 0, 0);
  }
  return texts;
}

function murmurMix(hash: u32, word: u32): u32 {
  return rotl(hash ^ (rotl(word * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

export function murmur3(texts: usize, length: usize, hashes: usize): void {
  for (let row: usize = 0; row < length; row++) {
    let at = startOf(texts, row);
    if (!at) continue;
    const end = endOf(texts, row);
    const size = u32(end - at);
    let hash = load<u32>(hashes + (row << 2));
    for (; at + 4 <= end; at += 4) hash = inline.always(murmurMix(hash, load<u32>(at)));
    for (; at < end; at++) hash = inline.always(murmurMix(hash, i32(load<i8>(at))));
    hash ^= size;
    hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
    hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
    store<u32>(hashes + (row << 2), hash ^ (hash >> 16));
  }
}

const PRIME_1: u64 = (u64(0x9e3779b1) << 32) | 0x85ebca87;
const PRIME_2: u64 = (u64(0xc2b2ae3d) << 32) | 0x27d4eb4f;
const PRIME_3: u64 = (u64(0x165667b1) << 32) | 0x9e3779f9;
const PRIME_4: u64 = (u64(0x85ebca77) << 32) | 0xc2b2ae63;
const PRIME_5: u64 = (u64(0x27d4eb2f) << 32) | 0x165667c5;

function round(lane: u64, word: u64): u64 {
  return rotl(lane + word * PRIME_2, 31) * PRIME_1;
}

function merged(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * PRIME_1 + PRIME_4;
}

/** For a whole number of stripes of 32 bytes. */
function hashStripes(start: usize, end: usize, seed: u64): u64 {
  let a = seed + PRIME_1 + PRIME_2;
  let b = seed + PRIME_2;
  let c = seed;
  let d = seed - PRIME_1;
  for (let at = start; at < end; at += 32) {
    a = inline.always(round(a, load<u64>(at)));
    b = inline.always(round(b, load<u64>(at, 8)));
    c = inline.always(round(c, load<u64>(at, 16)));
    d = inline.always(round(d, load<u64>(at, 24)));
  }
  return merged(merged(merged(merged(rotl(a, 1) + rotl(b, 7) + rotl(c, 12) + rotl(d, 18), a), b), c), d);
}

export function xxhash64(texts: usize, length: usize, hashes: usize): void {
  for (let row: usize = 0; row < length; row++) {
    const start = startOf(texts, row);
    if (!start) continue;
    const end = endOf(texts, row);
    const seed = load<u64>(hashes + (row << 3));
    let at = end - ((end - start) & 31);
    let hash = (at > start ? hashStripes(start, at, seed) : seed + PRIME_5) + u64(end - start);
    for (; at + 8 <= end; at += 8) hash = rotl(hash ^ inline.always(round(0, load<u64>(at))), 27) * PRIME_1 + PRIME_4;
    for (; at + 4 <= end; at += 4) hash = rotl(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
    for (; at < end; at++) hash = rotl(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;
    hash = (hash ^ (hash >> 33)) * PRIME_2;
    hash = (hash ^ (hash >> 29)) * PRIME_3;
    store<u64>(hashes + (row << 3), hash ^ (hash >> 32));
  }
}

const CRC_TABLE = memory.data(256 * 4, 4);

/** Gives the address of a 64-bit checksum for each text. */
export function crc32(texts: usize, length: usize): usize {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let rest = byte;
    for (let bit = 0; bit < 8; bit++) rest = (rest >> 1) ^ (0xedb88320 * (rest & 1));
    store<u32>(CRC_TABLE + (byte << 2), rest);
  }
  const checksums = allocate(length << 3);
  for (let row: usize = 0; row < length; row++) {
    let rest: u32 = 0xffffffff;
    for (let at = startOf(texts, row), end = endOf(texts, row); at < end; at++)
      rest = (rest >> 8) ^ load<u32>(CRC_TABLE + (((rest ^ load<u8>(at)) & 0xff) << 2));
    store<u64>(checksums + (row << 3), u64(~rest));
  }
  return checksums;
}
