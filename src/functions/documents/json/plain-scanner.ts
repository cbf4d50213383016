const [QUOTE, BACKSLASH, COMMA, COLON, MINUS, POINT, ZERO] = [...'"\\,:-.0'].map((character) =>
  character.charCodeAt(0),
);
export const [OPEN_OBJECT, OPEN_ARRAY] = [0x7b, 0x5b];
/** Each closing bracket is two after its opening one. */
const CLOSING = 2;
const MOST_DEPTH = 64;
const MOST_DIGITS = 64;
const WORDS = ["true", "false", "null"].map((word) => Buffer.from(word));
const ESCAPE = /^(["\\/bfnrt]|u[\da-fA-F]{4})/;

export type Scalar = "string" | "integer" | "float" | "true" | "false" | "null";

/**
 * Walks standard JSON in UTF-8 bytes without making strings. At anything else, such as single quotes or a fault, it
 * sets `isPlain` to false and stops, and the caller gives that text to the full parser.
 */
export class PlainScanner {
  at = 0;
  isPlain = true;
  /** Cleared by what Spark would spell anew when it copies a value: spaces, escapes, fractions and emoji. */
  isVerbatim = true;
  /** Whether the last string had an escape. */
  hasEscape = false;
  private end = 0;
  /** Where the last member's name starts and ends. */
  private nameStart = 0;
  private nameEnd = 0;

  constructor(readonly bytes: Buffer) {}

  open(start: number, end: number): void {
    this.at = start;
    this.end = end;
    this.isPlain = true;
  }

  /** Whether all was plain, and nothing follows. */
  close(): boolean {
    return this.peek() === 0 && this.at === this.end && this.isPlain;
  }

  giveUp(): undefined {
    this.isPlain = false;
    this.at = this.end;
    return undefined;
  }

  /** The next byte that is no space, or 0 at the end. */
  peek(): number {
    for (const { bytes, end } = this; this.at < end; this.at++) {
      const byte = bytes[this.at];
      if (byte > 32 || (byte !== 32 && byte !== 10 && byte !== 13 && byte !== 9)) return byte;
      this.isVerbatim = false;
    }
    return 0;
  }

  /** Moves to the value of item `index` in the object or array that began with `opening`. False at its end. */
  next(opening: number, index: number): boolean {
    if (index === 0) this.at++;
    const byte = this.peek();
    if (byte === opening + CLOSING) {
      this.at++;
      return false;
    }
    if (index > 0 && byte !== COMMA) return this.giveUp() ?? false;
    if (index > 0) this.at++;
    if (opening === OPEN_ARRAY) return true;
    if (this.peek() !== QUOTE) return this.giveUp() ?? false;
    this.nameStart = this.at + 1;
    this.string();
    this.nameEnd = this.at - 1;
    if (this.hasEscape || this.peek() !== COLON) return this.giveUp() ?? false;
    this.at++;
    return true;
  }

  isNamed(name: Uint8Array): boolean {
    const { bytes, nameStart } = this;
    if (this.nameEnd - nameStart !== name.length) return false;
    for (let i = 0; i < name.length; i++) if (bytes[nameStart + i] !== name[i]) return false;
    return true;
  }

  skip(depth = 0): void {
    const opening = this.peek();
    if (opening !== OPEN_OBJECT && opening !== OPEN_ARRAY) this.scalar();
    else if (depth > MOST_DEPTH) this.giveUp();
    else for (let index = 0; this.next(opening, index); index++) this.skip(depth + 1);
  }

  /** Passes a value that is not nested. */
  scalar(): Scalar | undefined {
    const first = this.peek();
    if (first === QUOTE) return this.string();
    if (first < 0x60) return this.number();
    const place = first === 0x74 ? 0 : first === 0x66 ? 1 : 2;
    const word = WORDS[place];
    for (let i = 0; i < word.length; i++)
      if (this.at >= this.end || this.bytes[this.at++] !== word[i]) return this.giveUp();
    return place === 0 ? "true" : place === 1 ? "false" : "null";
  }

  private string(): Scalar | undefined {
    const { bytes, end } = this;
    this.hasEscape = false;
    for (let at = this.at + 1; at < end; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        this.at = at + 1;
        return "string";
      }
      if (byte < 32) break;
      if (byte >= 0xf0) this.isVerbatim = false;
      if (byte !== BACKSLASH) continue;
      if (!ESCAPE.test(bytes.toString("latin1", ++at, Math.min(at + 5, end)))) break;
      this.hasEscape = true;
      this.isVerbatim = false;
    }
    return this.giveUp();
  }

  private number(): Scalar | undefined {
    const isNegative = this.accept(MINUS);
    const startsWithZero = this.bytes[this.at] === ZERO;
    const count = this.digits();
    const hasFraction = this.accept(POINT);
    if (hasFraction) this.digits();
    const hasExponent = this.accept(0x65) || this.accept(0x45);
    if (hasExponent) {
      if (!this.accept(MINUS)) this.accept(0x2b);
      this.digits();
    }
    const isFloat = hasFraction || hasExponent;
    if (!this.isPlain || (startsWithZero && (count > 1 || (isNegative && !isFloat)))) return this.giveUp();
    if (isFloat) this.isVerbatim = false;
    return isFloat ? "float" : "integer";
  }

  private accept(byte: number): boolean {
    const isThere = this.at < this.end && this.bytes[this.at] === byte;
    if (isThere) this.at++;
    return isThere;
  }

  private digits(): number {
    const { bytes, end, at: start } = this;
    let at = start;
    while (at < end && (bytes[at] - ZERO) >>> 0 <= 9) at++;
    this.at = at;
    if (at === start || at - start > MOST_DIGITS) this.giveUp();
    return at - start;
  }
}
