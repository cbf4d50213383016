import { unsupported } from "../../errors/query-error.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { arrayType, INTEGER, mapType, STRING } from "../../types/data-type.js";
import { trimmedUnder } from "../collation/search.js";
import { splitting } from "../collation/strings.js";
import { INHERITS, ignoringCase, MATCHES_REGEX, searches } from "../collation/uses.js";
import { checkPosition } from "../collections/failures.js";
import { mapBuilder } from "../collections/map-builder.js";
import { literalArgument, scalar } from "../definition.js";
import { uncast, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { characters, toJavaString } from "./characters.js";
import { preparing } from "./operands.js";
import { JavaRegex } from "./regex/java-regex.js";
import { lowerRegexCall } from "./regex/lowering.js";
import { canBeEmpty, nodesOf } from "./regex/tree.js";
import { wordsBySentence } from "./sentence-breaks.js";

function splitter(pattern: string): (text: string, limit: number) => string[] {
  if (pattern === "") return splitCharacters;
  const regex = new JavaRegex(pattern);
  return (text, limit) => regex.split(toJavaString(text), limit);
}

function splitCharacters(text: string, limit: number): string[] {
  const parts = text === "" ? [""] : characters(text);
  return limit > 0 && limit < parts.length ? [...parts.slice(0, limit - 1), parts.slice(limit - 1).join("")] : parts;
}

/** Up to here, replacing each delimiter by the first is quicker than a regular expression. */
const MOST_PLAIN_DELIMITERS = 6;

export const split = scalar({
  name: "split",
  doc: "The parts of a string between matches of a regular expression; at most `limit` if that is positive.",
  example: ["split('a1b2c', '[0-9]')", "[a, b, c]"],
  params: { str: STRING, regex: STRING, limit: withDefault(INTEGER, -1, INTEGER) },
  collation: MATCHES_REGEX,
  returns: arrayType(STRING, false),
  unbounded: true,
  compile() {
    const splitterFor = preparing(splitter);
    return (text: string, pattern: string, limit: number) => splitterFor(pattern)(text, limit);
  },
  lower: ([text], call, native) =>
    lowerRegexCall(text, call, native, (re2, { tree: { root } }) => {
      const limit = literalArgument(call, 2);
      // DuckDB searches what is left of the text afresh, so an anchor would match again.
      const isAnchored = nodesOf(root).some(({ kind }) => kind === "anchor");
      if (typeof limit !== "number" || limit > 0 || isAnchored || canBeEmpty(root)) return undefined;
      const ranges = root.kind === "set" ? root.set : [];
      const count = ranges.reduce((total, [low, high]) => total + high - low + 1, 0);
      if (count > 0 && count <= MOST_PLAIN_DELIMITERS) {
        const [first, ...others] = ranges.flatMap(([low, high]) =>
          Array.from({ length: high - low + 1 }, (_, i) => sql`chr(${low + i})`),
        );
        const unified = others.reduce((rest, other) => sql`replace(${rest}, ${other}, ${first})`, text);
        return sql`string_split(${unified}, ${first})`;
      }
      return sql`string_split_regex(${text}, ${re2})`;
    }),
});

function partAt(parts: readonly string[], n: number): string {
  checkPosition(n);
  return parts.at(n > 0 ? n - 1 : n) ?? "";
}

export const splitPart = scalar({
  name: "split_part",
  doc: "The nth part between delimiters, counted from 1, or from the end if negative; empty if there is none.",
  example: ["split_part('a.b.c', '.', -1)", "c"],
  params: { str: STRING, delimiter: STRING, partNum: INTEGER },
  collation: searches((collation) => {
    const split = splitting(collation);
    return (text: string, delimiter: string, n: number) => partAt(split(text, trimmedUnder(collation, delimiter)), n);
  }),
  returns: STRING,
  nullable: true,
  folds: "replaced",
  evaluate: (text: string, delimiter: string, n: number) =>
    partAt(delimiter === "" ? [text] : text.split(delimiter), n),
  lower([text, delimiter, n], call) {
    const position = literalArgument(call, 2);
    if (!literalArgument(call, 1) || !position || position === -(2 ** 31)) return undefined;
    return sql`(CASE WHEN ${text} IS NOT NULL THEN coalesce(string_split(${text}, ${delimiter})[${n}], '') END)`;
  },
});

export const strToMap = scalar({
  name: "str_to_map",
  doc: "A map read from text. Both delimiters are regular expressions.",
  example: ["str_to_map('a:1,b:2')", "{a -> 1, b -> 2}"],
  params: {
    text: uncast(STRING),
    pairDelim: withDefault(uncast(STRING), ",", STRING),
    keyValueDelim: withDefault(uncast(STRING), ":", STRING),
  },
  collation: {
    ...MATCHES_REGEX,
    unifies: "all",
    adapt: ([text, ...delimiters], binder) => [
      text,
      ...delimiters.map((pattern) => (isCollated(text.type) ? ignoringCase(pattern, binder) : pattern)),
    ],
  },
  returns: mapType(STRING, STRING),
  unbounded: true,
  compile(call) {
    const [pairSplitter, keySplitter, build] = [preparing(splitter), preparing(splitter), mapBuilder(call)];
    return (text: string, betweenPairs: string, afterKey: string) => {
      const pairs = pairSplitter(betweenPairs)(text, -1).map((pair) => keySplitter(afterKey)(pair, 2));
      const keys = pairs.map(([key]) => key);
      const values = pairs.map(([, value = null]) => value);
      return build(keys, values);
    };
  },
});

export const sentences = scalar({
  name: "sentences",
  doc: "The words of each sentence of a text.",
  example: ["sentences('Light it. It burns!')", "[[Light, it], [It, burns]]"],
  params: { str: STRING, lang: withDefault(STRING, "", STRING), country: withDefault(STRING, "", STRING) },
  collation: INHERITS,
  returns: arrayType(arrayType(STRING, false), false),
  nullable: true,
  takes: "nullable",
  unbounded: true,
  evaluate(text: string | null, language: string | null) {
    // Thai is the one language for which Java has other rules, and they need a dictionary.
    if (language?.toLowerCase() === "th") throw unsupported("finding the words of Thai text");
    return text === null ? null : wordsBySentence(toJavaString(text));
  },
});
