import { Malformed } from "../malformed.js";

/** Which departures from JSON a reader accepts. */
export interface JsonDialect {
  readonly comments?: boolean;
  readonly unquotedNames?: boolean;
  readonly singleQuotes?: boolean;
  readonly leadingZeros?: boolean;
  readonly nonNumbers?: boolean;
  readonly anyEscape?: boolean;
  readonly controlCharacters?: boolean;
  /** Whether Spark reads the text as UTF-8 bytes, as it does files, which moves the place where it goes on after a fault. */
  readonly asBytes?: boolean;
}

const NUMBER = /-?(\d+)(\.\d*)?([eE][+-]?\d*)?/y;
const KEYWORD = /true|false|null|NaN|[+-]?Infinity|[+-]INF/y;
/** What Java allows in a name. */
const NAME_START = /[\p{L}\p{Nl}\p{Sc}\p{Pc}]/u;
const NAME_PART = String.raw`(?=[\0-\uffff])[\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mn}\p{Mc}\p{Cf}\0-\x08\x0e-\x1b\x7f-\x9f]`;
const WORD = new RegExp(`(?:${NAME_PART})+`, "uy");
const BARE_NAME_PART = new RegExp(`${NAME_PART}|[@#*+-]`, "u");
const COMMENT = /\/\/[^\r\n]*|\/\*.*?\*\//sy;
const CODE_UNITS = /[\da-fA-F]{4}(\\u[dD][c-fC-F][\da-fA-F]{2})?/y;
const ESCAPES: Readonly<Record<string, string | undefined>> = {
  b: "\b",
  t: "\t",
  n: "\n",
  f: "\f",
  r: "\r",
  '"': '"',
  "/": "/",
  "\\": "\\",
};

/** Reads the names, strings, numbers and words of JSON. After a fault it stands where Spark would go on reading. */
export class JsonScanner {
  position = 0;
  /** What is left of a character whose first byte was a fault. */
  private invalidUtf8: number[] = [];

  constructor(
    private readonly source: string,
    private readonly dialect: JsonDialect,
  ) {}

  /** The next character that is not space or comment. */
  peek(): string | undefined {
    if (this.invalidUtf8.length > 0) return String.fromCharCode(this.invalidUtf8[0]);
    for (;;) {
      const code = this.source.charCodeAt(this.position);
      if (code === 32 || code === 10 || code === 13 || code === 9) this.position++;
      else if (code === 47) this.skipComment();
      else if (code < 32) throw this.unexpected("a control character is outside a string");
      else return this.source[this.position];
    }
  }

  expect(character: string): void {
    if (this.peek() !== character) throw this.unexpected(`"${character}" was expected`);
    this.position++;
  }

  isQuote(character: string | undefined): boolean {
    return character === '"' || (character === "'" && this.dialect.singleQuotes === true);
  }

  fieldName(): string {
    if (this.isQuote(this.peek())) return this.quoted(this.dialect.controlCharacters);
    const reason = "a field name was expected";
    if (!this.dialect.unquotedNames) {
      this.skipCharacter();
      throw this.malformed(reason);
    }
    const isBroken = this.invalidUtf8.length > 0;
    const start = this.position;
    let length = 0;
    for (; BARE_NAME_PART.test(this.nextUnit()); length++) this.takeUnit();
    if (length === 0) throw this.unexpected(reason);
    if (isBroken || this.invalidUtf8.length > 0) throw this.malformed(reason);
    return this.source.slice(start, this.position);
  }

  /** In bytes, a single-quoted value may not hold control characters whatever the options say. */
  string(): string {
    const isStrict = this.dialect.asBytes && this.source[this.position] === "'";
    return this.quoted(this.dialect.controlCharacters && !isStrict);
  }

  private quoted(allowsControls = false): string {
    const { source } = this;
    const quote = source.charCodeAt(this.position);
    let text = "";
    let from = this.position + 1;
    for (let at = from; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code !== quote && code !== 92 && (code >= 32 || allowsControls)) continue;
      this.position = at + 1;
      text += source.slice(from, at);
      if (code === quote) return text;
      if (code !== 92) throw this.malformed("a control character is not escaped");
      text += this.escaped();
      from = this.position;
      at = from - 1;
    }
    this.position = source.length;
    throw this.malformed("a string is not closed");
  }

  /** Undefined if no number starts here. One that stands alone must have space after it. */
  number(standsAlone: boolean): string | undefined {
    const start = this.position;
    const found = this.invalidUtf8.length === 0 && this.match(NUMBER);
    if (!found) return undefined;
    const [text, whole, fraction, exponent] = found;
    const reason = "a number is not well formed";
    const afterFirstDigit = start + (text[0] === "-" ? 2 : 1);
    if (whole.length > 1 && whole[0] === "0" && !this.dialect.leadingZeros) {
      this.position = afterFirstDigit;
      throw this.malformed(reason);
    }
    if (fraction === "." || (exponent !== undefined && !/\d$/.test(exponent))) {
      if (fraction === ".") this.position -= exponent?.length ?? 0;
      if (this.dialect.asBytes || whole[0] === "0" || this.position >= this.source.length)
        throw this.unexpected(reason);
      throw this.malformed(reason);
    }
    const runsOn = standsAlone && /[^ \t\r\n]/.test(this.source[this.position] ?? "");
    if (runsOn || text.length > 1000) throw this.malformed(reason);
    return text;
  }

  /** `true`, `false`, `null`, or one of the words for NaN and the infinities. */
  keyword(): string {
    const { source, dialect } = this;
    const reason = "a value was expected";
    const word = this.invalidUtf8.length === 0 && this.match(KEYWORD)?.[0];
    if (word) {
      const next = source.charCodeAt(this.position);
      if (dialect.asBytes && next > 127) throw this.unexpected(reason);
      WORD.lastIndex = this.position;
      if (next >= 48 && WORD.test(source)) throw this.unknownWord();
      if (!dialect.nonNumbers && /[NI]/.test(word)) throw this.malformed(reason);
      return word;
    }
    const first = this.takeUnit();
    const isSigned = first === "+" || first === "-";
    const isWord = isSigned ? this.takeUnit() === "I" && /n/i.test(this.takeUnit()) : NAME_START.test(first);
    throw isWord ? this.unknownWord() : this.malformed(reason);
  }

  /** A fault that uses up what comes next. */
  unexpected(reason: string): Malformed {
    this.takeUnit();
    return this.malformed(reason);
  }

  malformed(reason: string): Malformed {
    return new Malformed(`${reason} near character ${Math.min(this.position, this.source.length)}`);
  }

  private unknownWord(): Malformed {
    if (this.invalidUtf8.length === 0) this.match(WORD);
    if (this.dialect.asBytes) this.skipCharacter();
    return this.malformed("a value was expected");
  }

  private skipComment(): void {
    if (!this.dialect.comments) throw this.unexpected("comments are not allowed");
    if (this.match(COMMENT)) return;
    if (this.source[++this.position] === "*") this.position = this.source.length;
    throw this.unexpected("a comment is not well formed");
  }

  private escaped(): string {
    const letter = this.source[this.position];
    this.skipCharacter();
    if (letter === "u") {
      const digits = this.match(CODE_UNITS)?.[0];
      if (!digits) {
        this.match(/[\da-fA-F]*/y);
        throw this.unexpected("an escape lacks digits");
      }
      const units = digits.split("\\u").map((unit) => Number.parseInt(unit, 16));
      // Half of a surrogate pair becomes a question mark when Java encodes it.
      return String.fromCharCode(...units).replace(/\p{Surrogate}/gu, "?");
    }
    if (letter === undefined || !(letter in ESCAPES || this.dialect.anyEscape || this.isQuote(letter)))
      throw this.malformed("an escape is not known");
    // Of a character past the basic plane, Spark keeps the low bits.
    const isCut = this.source[this.position - 1] !== letter;
    return isCut ? String.fromCharCode(this.source.codePointAt(this.position - 2) ?? 0) : (ESCAPES[letter] ?? letter);
  }

  /** The next byte or UTF-16 unit, whichever Spark reads. */
  private nextUnit(): string {
    const [byte] = this.invalidUtf8.length > 0 ? this.invalidUtf8 : this.wideBytes();
    return byte === undefined ? (this.source[this.position] ?? "") : String.fromCharCode(byte);
  }

  private takeUnit(): string {
    const unit = this.nextUnit();
    const rest = this.invalidUtf8.length > 0 ? [] : this.wideBytes().slice(1);
    this.skipCharacter();
    this.invalidUtf8.push(...rest);
    return unit;
  }

  /** The bytes of the next character, if Spark sees several. */
  private wideBytes(): number[] {
    const point = this.source.codePointAt(this.position) ?? 0;
    return this.dialect.asBytes && point > 127 ? [...Buffer.from(String.fromCodePoint(point))] : [];
  }

  private skipCharacter(): void {
    if (this.invalidUtf8.shift() !== undefined) return;
    this.position += this.dialect.asBytes && (this.source.codePointAt(this.position) ?? 0) > 0xffff ? 2 : 1;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.source);
    if (found) this.position = pattern.lastIndex;
    return found;
  }
}
