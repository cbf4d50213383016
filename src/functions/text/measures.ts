import type { Call } from "../../plan/expression.js";
import { BOOLEAN, INTEGER, LONG, STRING } from "../../types/data-type.js";
import { encodeUtf8, isValidUtf8 } from "../../types/utf8.js";
import { spend } from "../../types/work.js";
import { UNIFIES } from "../collation/uses.js";
import { scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional, uncast } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { asciiDigits, characterCount, characters, sliceCharacters, toJavaString } from "./characters.js";
import { isNotAscii, unless } from "./conditional-lowering.js";
import { isBinary, STRING_OR_BINARY } from "./operands.js";

function byteCount(value: string | Uint8Array): number {
  if (typeof value !== "string") return value.length;
  return isValidUtf8(value) ? Buffer.byteLength(value) : encodeUtf8(value).length;
}

function nativeCount(value: Sql, binary: boolean, textFunction: Sql): Sql {
  return sql`CAST(${binary ? sql`octet_length` : textFunction}(${value}) AS INTEGER)`;
}

export const length = scalar({
  name: "length",
  aliases: ["len", "char_length", "character_length"],
  doc: "The number of code points in a string, or of bytes in a binary.",
  example: ["length('né')", "2"],
  params: { expr: STRING_OR_BINARY },
  returns: INTEGER,
  canFail: false,
  compile: ({ args }) => (isBinary(args[0]) ? byteCount : characterCount),
  lower: ([value], { args }) => nativeCount(value, isBinary(args[0]), sql`length`),
});

export const octetLength = scalar({
  name: "octet_length",
  doc: "The number of bytes in a string or binary.",
  example: ["octet_length('né')", "3"],
  params: { expr: STRING_OR_BINARY },
  returns: INTEGER,
  evaluate: byteCount,
  lower: ([value], { args }) => nativeCount(value, isBinary(args[0]), sql`strlen`),
});

export const bitLength = scalar({
  name: "bit_length",
  doc: "The number of bits in a string or binary.",
  example: ["bit_length('né')", "24"],
  params: { expr: STRING_OR_BINARY },
  returns: INTEGER,
  evaluate: (value: string | Uint8Array) => byteCount(value) << 3,
});

export const ascii = scalar({
  name: "ascii",
  doc: "The code point of the first character; 0 for an empty string.",
  example: ["ascii('A')", "65"],
  params: { str: STRING },
  returns: INTEGER,
  evaluate: (text: string) => toJavaString(sliceCharacters(text, 0, 1)).codePointAt(0) ?? 0,
  lower: ([text]) => sql`ascii(${text})`,
});

export const chr = scalar({
  name: "chr",
  aliases: ["char"],
  doc: "The character whose code is the number modulo 256; empty for a negative number.",
  example: ["chr(65)", "A"],
  params: { expr: LONG },
  returns: STRING,
  evaluate: (code: bigint) => (code < 0n ? "" : String.fromCharCode(Number(code & 0xffn))),
});

function editDistance(left: readonly string[], right: readonly string[]): number {
  spend((left.length * right.length) / 16);
  const costs = Int32Array.from({ length: right.length + 1 }, (_, j) => j);
  for (const character of left) {
    let diagonal = costs[0]++;
    for (let j = 1; j <= right.length; j++) {
      const substituted = diagonal + (character === right[j - 1] ? 0 : 1);
      diagonal = costs[j];
      costs[j] = Math.min(substituted, diagonal + 1, costs[j - 1] + 1);
    }
  }
  return costs[right.length];
}

export const levenshtein = scalar({
  name: "levenshtein",
  doc: "The fewest single-character edits between two strings; -1 if that is over the threshold.",
  example: ["levenshtein('ember', 'timber')", "2"],
  params: { left: STRING, right: STRING, threshold: optional(INTEGER) },
  collation: UNIFIES,
  returns: INTEGER,
  unbounded: true,
  evaluate(left: string, right: string, threshold = Number.POSITIVE_INFINITY) {
    const distance = editDistance(characters(left), characters(right));
    return distance > threshold ? -1 : distance;
  },
  // Spark's interpreter takes a NULL threshold for zero.
  interpreted(call) {
    const [left, right, threshold] = call.args;
    if (!threshold?.nullable) return undefined;
    const orZero: Call = { ...call, name: "coalesce", args: [threshold, literal(0, INTEGER)], nullable: false };
    return { ...call, args: [left, right, orZero] };
  },
  // DuckDB counts bytes.
  lower: ([left, right, threshold], _, native) =>
    threshold
      ? undefined
      : unless([isNotAscii(left), isNotAscii(right)], sql`CAST(levenshtein(${left}, ${right}) AS INTEGER)`, native),
});

/** By letter from A to Z. 0 is a vowel, which parts equal codes; 7 is H or W, which does not. */
const SOUNDEX_CODES = "01230127022455012623017202";

function soundexCode(character: string): string {
  return /[a-zA-Z]/.test(character) ? SOUNDEX_CODES[(character.charCodeAt(0) & 0x1f) - 1] : "0";
}

export const soundex = scalar({
  name: "soundex",
  doc: "The Soundex code of a string that starts with an ASCII letter; any other string as it is.",
  example: ["soundex('Ember')", "E516"],
  params: { str: uncast(STRING) },
  returns: STRING,
  evaluate(text: string) {
    if (!/^[a-zA-Z]/.test(text)) return text;
    let result = text[0].toUpperCase();
    let previous = soundexCode(text[0]);
    for (let i = 1; i < text.length && result.length < 4; i++) {
      const code = soundexCode(text[i]);
      if (code === "7") continue;
      if (code !== "0" && code !== previous) result += code;
      previous = code;
    }
    return result.padEnd(4, "0");
  },
});

export const luhnCheck = scalar({
  name: "luhn_check",
  doc: "Whether a string of digits ends in the right Luhn check digit.",
  example: ["luhn_check('18')", "true"],
  params: { str: STRING },
  returns: BOOLEAN,
  nullable: true,
  folds: "replaced",
  evaluate(text: string) {
    const digits = asciiDigits(text);
    if (!/^\d+$/.test(digits)) return false;
    const terms = [...digits].reverse().map((digit, i) => Number(digit) << (i % 2));
    return terms.reduce((sum, term) => sum + (term > 9 ? term - 9 : term), 0) % 10 === 0;
  },
});
