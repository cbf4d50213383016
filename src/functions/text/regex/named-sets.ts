import { unsupported } from "../../../errors/query-error.js";
import { JAVA_WHITESPACE } from "../characters.js";
import { type CharacterSet, complement, setOf, unicodeSet } from "./character-set.js";
import { PatternSyntaxError } from "./reader.js";

type Table<T> = Readonly<Record<string, T>>;

export const UNICODE_WORD = "\\p{Alpha}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}";
const CASED = "\\p{Lowercase}\\p{Uppercase}\\p{Lt}";

/** Each class's ASCII members, and its members under the flag `U` where we know them. */
const POSIX_CLASSES: Table<readonly [ascii: string, unicode?: string]> = {
  Lower: ["a-z", "\\p{Lowercase}"],
  Upper: ["A-Z", "\\p{Uppercase}"],
  ASCII: ["\0-\x7f", "\\p{ASCII}"],
  Alpha: ["a-zA-Z", "\\p{Alpha}"],
  Digit: ["0-9", "\\p{Nd}"],
  Alnum: ["a-zA-Z0-9", "\\p{Alpha}\\p{Nd}"],
  Punct: ["!-/:-@[-`{-~", "\\p{P}"],
  Graph: ["!-~"],
  Print: [" -~"],
  Blank: [" \t", "\\p{Zs}\\t"],
  Cntrl: ["\0-\x1f\x7f", "\\p{Cc}"],
  XDigit: ["0-9a-fA-F", "\\p{Nd}\\p{Hex_Digit}"],
  Space: [" \t-\r", "\\p{White_Space}"],
};

const SHORTHANDS: typeof POSIX_CLASSES = {
  d: POSIX_CLASSES.Digit,
  s: POSIX_CLASSES.Space,
  w: ["a-zA-Z0-9_", UNICODE_WORD],
  h: [" \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000"],
  v: ["\n-\r\x85\u2028\u2029"],
};

/** What may follow `Is`, in any letter case. */
const BINARY_PROPERTIES: Table<string> = {
  alphabetic: "\\p{Alpha}",
  letter: "\\p{L}",
  ideographic: "\\p{Ideographic}",
  lowercase: "\\p{Lowercase}",
  uppercase: "\\p{Uppercase}",
  titlecase: "\\p{Lt}",
  punctuation: "\\p{P}",
  control: "\\p{Cc}",
  whitespace: "\\p{White_Space}",
  white_space: "\\p{White_Space}",
  word: UNICODE_WORD,
};

const JAVA_PROPERTIES: Table<string> = {
  javaLowerCase: "\\p{Lowercase}",
  javaUpperCase: "\\p{Uppercase}",
  javaAlphabetic: "\\p{Alpha}",
  javaDigit: "\\p{Nd}",
  javaLetter: "\\p{L}",
  javaLetterOrDigit: "\\p{L}\\p{Nd}",
  javaSpaceChar: "\\p{Z}",
  javaISOControl: "\\p{Cc}",
  javaWhitespace: JAVA_WHITESPACE,
};

/** The blocks in common use, by name in lower case without separators. */
const BLOCKS: Table<string> = {
  basiclatin: "\0-\x7f",
  latin1supplement: "\x80-\xff",
  combiningdiacriticalmarks: "\u0300-\u036f",
  greek: "\u0370-\u03ff",
  cyrillic: "\u0400-\u04ff",
  hebrew: "\u0590-\u05ff",
  arabic: "\u0600-\u06ff",
  devanagari: "\u0900-\u097f",
  thai: "\u0e00-\u0e7f",
  hiragana: "\u3040-\u309f",
  katakana: "\u30a0-\u30ff",
  cjkunifiedideographs: "\u4e00-\u9fff",
  hangulsyllables: "\uac00-\ud7af",
};

function entry<T>(table: Table<T>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** The set that `\d`, `\W` and their kin stand for; undefined for another letter. */
export function shorthandSet(letter: string, flags: string): CharacterSet | undefined {
  const members = entry(SHORTHANDS, letter.toLowerCase());
  if (!members) return undefined;
  const set = flags.includes("U") && members[1] ? unicodeSet(members[1]) : setOf(members[0]);
  return letter === letter.toLowerCase() ? set : complement(set);
}

/** What Java may know, besides the classes that we do. */
const OTHER_NAMES = /^(I[ns]|java|\w+=|(L1|LD|all)$)/;

/** The set that `\p{name}` stands for. */
export function propertySet(name: string, flags: string): CharacterSet {
  const anyCase = flags.includes("i");
  const posix = entry(POSIX_CLASSES, anyCase && /^(Lower|Upper)$/.test(name) && !flags.includes("U") ? "Alpha" : name);
  if (posix && !flags.includes("U")) return setOf(posix[0]);
  const blockName = /^(?:In|blk=|block=)(.*)/.exec(name)?.[1];
  const block = blockName && entry(BLOCKS, blockName.toLowerCase().replace(/[ _-]/g, ""));
  if (block) return setOf(block);
  const members = posix?.[1] ?? unicodeMembers(name);
  if (!members && !OTHER_NAMES.test(name)) throw new PatternSyntaxError(`there is no class ${name}`);
  if (!members || !isJavaScriptClass(members)) throw unsupported(`the class \\p{${name}} in a regular expression`);
  if (anyCase && /^(Is|gc=)?L[ult]$/.test(name)) return unicodeSet("\\p{LC}");
  return unicodeSet(anyCase && CASED.includes(members) ? CASED : members);
}

function unicodeMembers(name: string): string | undefined {
  const category = /^(?:Is|gc=|general_category=)?([LMNPSZC][a-z]?|LC)$/.exec(name);
  if (category) return `\\p{gc=${category[1]}}`;
  const [, prefix, rest] = /^(Is|sc=|script=)(\w+)$/.exec(name) ?? [];
  if (!prefix) return entry(JAVA_PROPERTIES, name);
  const script = rest.toLowerCase().replace(/(?<=^|_)./g, (initial) => initial.toUpperCase());
  const property = entry(BINARY_PROPERTIES, rest.toLowerCase()) ?? entry(POSIX_CLASSES, script)?.[1];
  return (prefix === "Is" && property) || `\\p{sc=${script}}`;
}

function isJavaScriptClass(members: string): boolean {
  try {
    return Boolean(new RegExp(`[${members}]`, "u"));
  } catch {
    return false;
  }
}
