import { type Collation, foldCase, withoutTrailingSpaces } from "../../types/collation/collation.js";
import { madeValid } from "../../types/utf8.js";

/** Offsets into a text. It may be longer or shorter than what was looked for: `ß` can match `ss`. */
export type Match = readonly [start: number, end: number];

/** Finds every place where a part occurs in a text, from the left. The matches may overlap. The part is not empty. */
export type Search = (text: string, part: string) => Iterable<Match>;

/** The languages whose rules treat the letters of ASCII as the root does. */
const LIKE_ROOT = /^(und|de|en|es|fr|id|it|nl|pt|ru|uk)\b/;
/** How many characters of a text one character of the part may stand for. */
const MOST_EXPANSION = 3;

const isPlain = (text: string) => /^[ -~]*$/.test(text);

export function searchUnder(collation: Collation): Search {
  const { locale, ignoresCase } = collation;
  if (locale === undefined && !ignoresCase) return occurrences;
  const fold = (text: string) => (ignoresCase ? text.toLowerCase() : text);
  const general = locale === undefined ? foldedSearch : localeSearch(collation);
  const hasShortcut = locale === undefined || LIKE_ROOT.test(locale);
  return (text, part) =>
    hasShortcut && isPlain(text) && isPlain(part)
      ? occurrences(fold(text), fold(part))
      : general(madeValid(text), madeValid(part));
}

/** What is looked for loses its trailing spaces under an RTRIM collation. */
export function trimmedUnder({ ignoresTrailingSpaces }: Collation, text: string): string {
  return ignoresTrailingSpaces ? withoutTrailingSpaces(text) : text;
}

function* occurrences(text: string, part: string): Iterable<Match> {
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) yield [at, at + part.length];
}

/** A match takes whole characters, although the lower case of `İ` is two. */
function* foldedSearch(text: string, part: string): Iterable<Match> {
  if (!text.includes("İ")) return yield* occurrences(foldCase(text), foldCase(part));
  const offsets = new Map([[0, 0]]);
  let [folded, offset] = ["", 0];
  for (const character of text) {
    folded += foldCase(character);
    offset += character.length;
    offsets.set(folded.length, offset);
  }
  for (const match of occurrences(folded, foldCase(part))) {
    const [start, end] = match.map((at) => offsets.get(at));
    if (start !== undefined && end !== undefined) yield [start, end];
  }
}

/** As in ICU's search, a match takes whole graphemes, and none at either end that the collation ignores. */
function localeSearch(collation: Collation): Search {
  const graphemes = new Intl.Segmenter("en");
  // The full stop keeps trailing spaces from being ignored.
  const isSame = (a: string, b: string) => collation.compare(`${a}.`, `${b}.`) === 0;
  return function* (text, part) {
    // Segmenting is slow, and before the combining marks each character is a grapheme.
    const isSimple = /^[ -\u02ff]*$/.test(text);
    const starts = isSimple ? Array(text.length).keys() : Array.from(graphemes.segment(text), ({ index }) => index);
    const cuts = [...starts, text.length];
    const longest = part.length * MOST_EXPANSION;
    for (let first = 0; first < cuts.length - 1; first++) {
      const start = cuts[first];
      const end = cuts.slice(first + 1, first + 1 + longest).find((cut) => isSame(text.slice(start, cut), part));
      if (end !== undefined && !isSame(text.slice(start, cuts[first + 1]), "")) yield [start, end];
    }
  };
}
