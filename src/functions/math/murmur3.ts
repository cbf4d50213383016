import { encodeUtf8 } from "../../types/utf8.js";

const rotate = (value: number, bits: number) => (value << bits) | (value >>> (32 - bits));

/** What a word becomes before it is mixed in. */
export function murmur3Word(word: number): number {
  return Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
}

function mix(hash: number, word: number): number {
  return (Math.imul(rotate(hash ^ murmur3Word(word), 13), 5) + 0xe6546b64) | 0;
}

function finish(mixed: number, length: number): number {
  let hash = mixed ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function murmur3Int(value: number, seed: number): number {
  return finish(mix(seed, value), 4);
}

export function murmur3Bytes(bytes: Uint8Array, seed: number): number {
  const end = bytes.length;
  let hash = seed;
  let at = 0;
  for (; at + 4 <= end; at += 4) {
    hash = mix(hash, bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24));
  }
  // Spark takes the last bytes one at a time, with their signs.
  for (; at < end; at++) hash = mix(hash, (bytes[at] << 24) >> 24);
  return finish(hash, end);
}

/** As the algorithm was published, where the last bytes make one word. */
export function standardMurmur3(bytes: Uint8Array): number {
  let [hash, word] = [0, 0];
  for (let at = 0; at < bytes.length; at++) {
    word |= bytes[at] << (8 * (at & 3));
    if ((at & 3) === 3) [hash, word] = [mix(hash, word), 0];
  }
  return finish(hash ^ murmur3Word(word), bytes.length);
}

/** Reads ASCII in place, which spares encoding it. */
export function murmur3Text(text: string, seed: number): number {
  let hash = seed;
  let offset = 0;
  let seen = 0;
  for (; offset + 4 <= text.length; offset += 4) {
    const a = text.charCodeAt(offset);
    const b = text.charCodeAt(offset + 1);
    const c = text.charCodeAt(offset + 2);
    const d = text.charCodeAt(offset + 3);
    seen |= a | b | c | d;
    hash = mix(hash, a | (b << 8) | (c << 16) | (d << 24));
  }
  for (; offset < text.length; offset++) {
    seen |= text.charCodeAt(offset);
    hash = mix(hash, text.charCodeAt(offset));
  }
  return seen < 0x80 ? finish(hash, text.length) : murmur3Bytes(encodeUtf8(text), seed);
}

const long = new BigInt64Array(1);
const halves = new Int32Array(long.buffer);

export function murmur3Long(value: bigint, seed: number): number {
  long[0] = value;
  return finish(mix(mix(seed, halves[0]), halves[1]), 8);
}
