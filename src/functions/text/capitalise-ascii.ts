// Four characters are handled at once, as the bytes of one word, so each constant repeats a byte four times.
const SPACES = 0x20202020;
const LOWER_CASE_BITS = 0x20202020;
const TOP_BITS = ~0x7f7f7f7f;
// Adding to an ASCII byte never carries, and sets its top bit exactly when the byte is large enough.
const FROM_ONE = 0x7f7f7f7f;
const FROM_A = 0x1f1f1f1f;
const PAST_Z = 0x05050505;

/** Overwrites ASCII with its `initcap`. `starts` lists where each string begins, if there are several. */
export function capitaliseAscii(bytes: Uint8Array, starts: ArrayLike<number> = []): void {
  const { length } = bytes;
  const words = new DataView(bytes.buffer, bytes.byteOffset, length);
  let previous = SPACES & 0xff;
  let at = 0;
  for (; at < length - 3; at += 4) {
    const word = words.getInt32(at, true);
    words.setInt32(at, recased(word, (word << 8) | previous), true);
    previous = word >> 24;
  }
  for (; at < length; previous = bytes[at++]) bytes[at] = recased(bytes[at], previous);
  for (let i = 0; i < starts.length && starts[i] < length; i++) bytes[starts[i]] = recased(bytes[starts[i]], SPACES);
}

/** Each letter in upper case if the byte at its place in `before` is a space, and in lower case otherwise. */
function recased(word: number, before: number): number {
  const folded = word | LOWER_CASE_BITS;
  const isLetter = (folded + FROM_A) & ~(folded + PAST_Z) & TOP_BITS;
  const followsSpace = ~((before ^ SPACES) + FROM_ONE);
  return (word | (isLetter >>> 2)) ^ ((isLetter & followsSpace) >>> 2);
}
