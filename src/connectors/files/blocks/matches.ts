/** Bytes that repeat earlier ones. */
export interface Match {
  readonly start: number;
  readonly length: number;
  readonly distance: number;
}

const LEAST_LENGTH = 4;
const HASH_BITS = 14;

/** Takes the latest earlier place that starts with the same four bytes, and never looks for a better one. */
export function* findMatches(plain: Buffer, mostDistance: number, mostLength: number): Generator<Match> {
  const latest = new Int32Array(1 << HASH_BITS).fill(-1);
  for (let start = 0; start + LEAST_LENGTH <= plain.length; ) {
    const hash = Math.imul(plain.readInt32LE(start), 0x9e3779b1) >>> (32 - HASH_BITS);
    const earlier = latest[hash];
    latest[hash] = start;
    const most = earlier < 0 || start - earlier > mostDistance ? 0 : Math.min(mostLength, plain.length - start);
    let length = 0;
    while (length < most && plain[earlier + length] === plain[start + length]) length++;
    if (length >= LEAST_LENGTH) yield { start, length, distance: start - earlier };
    start += length >= LEAST_LENGTH ? length : 1;
  }
}
