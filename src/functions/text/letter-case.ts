import { isAscii } from "node:buffer";
import type { Collation } from "../../types/collation/collation.js";
import { STRING } from "../../types/data-type.js";
import { madeValid } from "../../types/utf8.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { sql } from "../sql.js";
import { capitaliseAscii } from "./capitalise-ascii.js";
import { isNotAscii, unless } from "./conditional-lowering.js";

function caseMapping(
  description: Omit<ScalarFunction, "kind" | "params" | "returns">,
  map: (text: string) => string,
  collated: (text: string, collation: Collation) => string,
) {
  return scalar({
    ...description,
    params: { str: STRING },
    collation: {
      inherits: true,
      evaluate: (collation) => (text: string) => collated(madeValid(text), collation),
    },
    returns: STRING,
    evaluate: (text: string) => map(madeValid(text)),
  });
}

export const upper = caseMapping(
  {
    name: "upper",
    aliases: ["ucase"],
    doc: "A string in upper case.",
    example: ["upper('Straße')", "STRASSE"],
    canFail: false,
    // DuckDB maps one character to one, and without regard to its neighbours.
    lower: ([text], _, native) => unless([isNotAscii(text)], sql`upper(${text})`, native),
  },
  (text) => text.toUpperCase(),
  (text, collation) => text.toLocaleUpperCase(localeFor(text, collation)),
);

export const lower = caseMapping(
  {
    name: "lower",
    aliases: ["lcase"],
    doc: "A string in lower case.",
    example: ["lower('Ember')", "ember"],
    canFail: false,
    lower: ([text], _, native) => unless([isNotAscii(text)], sql`lower(${text})`, native),
  },
  (text) => text.toLowerCase(),
  (text, collation) => text.toLocaleLowerCase(localeFor(text, collation)),
);

export const initcap = caseMapping(
  {
    name: "initcap",
    doc: "Capitalises the first character after each space, and puts the others in lower case.",
    example: ["initcap('ember LINE')", "Ember Line"],
    // No lowering: DuckDB has no such function, and one made of its list functions is several times slower than this.
    compilePacked:
      () =>
      ([texts]) => {
        if (!texts.offsets || !isAscii(texts.data)) return undefined;
        capitaliseAscii(texts.data, texts.offsets);
        return texts;
      },
  },
  (text) => capitalisedAscii(text) ?? capitalised(text),
  capitalisedWords,
);

function capitalisedAscii(text: string): string | undefined {
  const bytes = Buffer.from(text);
  if (bytes.length > text.length) return undefined;
  capitaliseAscii(bytes);
  return bytes.toString("latin1");
}

function capitalised(text: string): string {
  return text.replace(
    /([^ ])[^ ]*/gu,
    (word, first: string) => titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length),
  );
}

let words: Intl.Segmenter | undefined;

/** Under a collation, words end where Unicode says, and not only at spaces. */
function capitalisedWords(text: string, { locale, ignoresCase }: Collation): string {
  if (locale === undefined && !ignoresCase) return capitalised(text);
  words ??= new Intl.Segmenter("en", { granularity: "word" });
  const lowered = (part: string) => part.toLocaleLowerCase(locale ?? "und");
  const capitalise = (word: string, first: string) =>
    (first === "i" ? first.toLocaleUpperCase(locale ?? "und") : titleCase(first)) +
    lowered(word).slice(lowered(first).length);
  return Array.from(words.segment(text), ({ segment }) => segment.replace(/([\p{L}\p{N}\p{S}]).*/su, capitalise)).join(
    "",
  );
}

/** Spark maps text that is all ASCII with no regard to the locale, Turkish included. */
function localeFor(text: string, { locale = "und" }: Collation): string {
  return Buffer.byteLength(text) === text.length ? "und" : locale;
}

/** JavaScript has no title case. It is upper case but for digraphs, ligatures, Georgian and Greek's iota subscript. */
function titleCase(character: string): string {
  const upperCase = character.toUpperCase();
  if (character < "\u00df" || character === "ŉ") return upperCase;
  if (!/\p{Changes_When_Titlecased}/u.test(character)) return character;
  const digraph = [..."ǅǈǋǲ"].find((title) => title.toUpperCase() === upperCase);
  if (digraph) return digraph;
  const [first, ...rest] = upperCase;
  if (rest.at(-1) !== "\u0399") return first + rest.join("").toLowerCase();
  const subscripted = `${upperCase.slice(0, -1)}\u0345`;
  return subscripted.normalize().length === 1 ? subscripted.normalize() : subscripted;
}
