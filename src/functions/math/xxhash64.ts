const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const LANES = 4;
const STRIPE_BYTES = 8 * LANES;

/** The lanes come first. */
const [HASH, SPARE, INPUT] = [LANES, LANES + 1, LANES + 2];
const words = new BigUint64Array(INPUT + 1);
const signedWords = new BigInt64Array(words.buffer);
const inputHalves = new Int32Array(words.buffer, 8 * INPUT);

function load(low: number, high = 0): void {
  inputHalves[0] = low;
  inputHalves[1] = high;
}

/** Takes the input into a register. */
function round(register: number): void {
  const sum = BigInt.asUintN(64, words[register] + words[INPUT] * PRIME_2);
  words[register] = BigInt.asUintN(64, (BigInt.asUintN(64, sum << 31n) | (sum >> 33n)) * PRIME_1);
}

function mixLong(): void {
  words[SPARE] = 0n;
  round(SPARE);
  const mixed = BigInt.asUintN(64, words[HASH] ^ words[SPARE]);
  words[HASH] = BigInt.asUintN(64, (BigInt.asUintN(64, mixed << 27n) | (mixed >> 37n)) * PRIME_1 + PRIME_4);
}

function mixInt(): void {
  const mixed = BigInt.asUintN(64, words[HASH] ^ (words[INPUT] * PRIME_1));
  words[HASH] = BigInt.asUintN(64, (BigInt.asUintN(64, mixed << 23n) | (mixed >> 41n)) * PRIME_2 + PRIME_3);
}

function mixByte(): void {
  const mixed = BigInt.asUintN(64, words[HASH] ^ (words[INPUT] * PRIME_5));
  words[HASH] = BigInt.asUintN(64, (BigInt.asUintN(64, mixed << 11n) | (mixed >> 53n)) * PRIME_1);
}

function start(seed: bigint): void {
  signedWords[HASH] = seed;
  words[HASH] = BigInt.asUintN(64, words[HASH] + PRIME_5);
}

function addLength(length: number): void {
  load(length);
  words[HASH] = BigInt.asUintN(64, words[HASH] + words[INPUT]);
}

function avalanche(): void {
  const first = BigInt.asUintN(64, (words[HASH] ^ (words[HASH] >> 33n)) * PRIME_2);
  const second = BigInt.asUintN(64, (first ^ (first >> 29n)) * PRIME_3);
  words[HASH] = BigInt.asUintN(64, second ^ (second >> 32n));
}

function finish(): bigint {
  avalanche();
  return signedWords[HASH];
}

export function xxhash64Int(value: number, seed: bigint): bigint {
  start(seed);
  addLength(4);
  load(value);
  mixInt();
  return finish();
}

export function xxhash64Long(value: bigint, seed: bigint): bigint {
  start(seed);
  addLength(8);
  signedWords[INPUT] = value;
  mixLong();
  return finish();
}

export function xxhash64Bytes(bytes: Buffer, seed: bigint): bigint {
  signedWords[HASH] = seed;
  const end = bytes.length;
  let offset = end - (end % STRIPE_BYTES);
  if (offset > 0) hashStripes(bytes, offset);
  else words[HASH] = BigInt.asUintN(64, words[HASH] + PRIME_5);
  addLength(end);
  for (; offset + 8 <= end; offset += 8) {
    load(bytes.readInt32LE(offset), bytes.readInt32LE(offset + 4));
    mixLong();
  }
  for (; offset + 4 <= end; offset += 4) {
    load(bytes.readInt32LE(offset));
    mixInt();
  }
  for (; offset < end; offset++) {
    load(bytes[offset]);
    mixByte();
  }
  return finish();
}

function hashStripes(bytes: Buffer, end: number): void {
  words[2] = words[HASH];
  words[1] = BigInt.asUintN(64, words[2] + PRIME_2);
  words[0] = BigInt.asUintN(64, words[1] + PRIME_1);
  words[3] = BigInt.asUintN(64, words[2] - PRIME_1);
  for (let offset = 0; offset < end; offset += 8) {
    load(bytes.readInt32LE(offset), bytes.readInt32LE(offset + 4));
    round((offset >> 3) % LANES);
  }
  words[HASH] = BigInt.asUintN(
    64,
    (BigInt.asUintN(64, words[0] << 1n) | (words[0] >> 63n)) +
      (BigInt.asUintN(64, words[1] << 7n) | (words[1] >> 57n)) +
      (BigInt.asUintN(64, words[2] << 12n) | (words[2] >> 52n)) +
      (BigInt.asUintN(64, words[3] << 18n) | (words[3] >> 46n)),
  );
  for (let lane = 0; lane < LANES; lane++) {
    words[INPUT] = words[lane];
    words[SPARE] = 0n;
    round(SPARE);
    words[HASH] = BigInt.asUintN(64, (words[HASH] ^ words[SPARE]) * PRIME_1 + PRIME_4);
  }
}
