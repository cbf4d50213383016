import { runtimeError } from "../../errors/query-error.js";
import { arrayType, BOOLEAN, INTEGER, STRING } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { MATCHES_REGEX } from "../collation/uses.js";
import { literalArgument, literalCheck, type ScalarFunction, scalar } from "../definition.js";
import { constant, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { characterCount, checkLength, fromJavaString, sliceCharacters, toJavaString } from "./characters.js";
import { quoteText } from "./failures.js";
import { preparing } from "./operands.js";
import type { Match } from "./regex/backtracking.js";
import { JavaRegex } from "./regex/java-regex.js";
import { lowerRegexCall } from "./regex/lowering.js";
import { parseReplacement, type Replacement } from "./regex/replacement.js";
import { canBeEmpty, marginsOf } from "./regex/tree.js";

/** The highest group that DuckDB's functions can name. */
const LAST_NATIVE_GROUP = 9;

const params = { str: STRING, regexp: STRING };

function matching(run: (regex: JavaRegex, text: string, index: number) => Value): ScalarFunction["compile"] {
  return ({ name }) => {
    const regexFor = preparing((pattern) => new JavaRegex(pattern, name));
    return (text: string, pattern: string, index: number) => run(regexFor(pattern), toJavaString(text), index);
  };
}

export const rlike = scalar({
  name: "rlike",
  aliases: ["regexp", "regexp_like"],
  doc: "Whether a Java regular expression matches anywhere in a string.",
  example: ["'Emberline' RLIKE 'b.r'", "true"],
  params,
  collation: MATCHES_REGEX,
  returns: BOOLEAN,
  display: (args, { calledAs }) => `${calledAs.toUpperCase()}(${args.join(", ")})`,
  unbounded: true,
  checkLiterals: literalCheck(1, (pattern, { name }) => new JavaRegex(pattern, name)),
  compile: matching((regex, text) => regex.find(text) !== null),
  lower: ([text], call, native) => lowerRegexCall(text, call, native, (re2) => sql`regexp_matches(${text}, ${re2})`),
});

function groupText(regex: JavaRegex, match: Match, index: number, calledAs: string): string {
  const { groupCount } = regex.tree;
  if (index >= 0 && index <= groupCount) return fromJavaString(regex.groupOf(match, index) ?? "");
  const functionName = quoteName(calledAs);
  throw runtimeError(
    "INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX",
    `${functionName} was asked for group ${index}, but the pattern has groups 0 to ${groupCount}.`,
    { parameter: "`idx`", functionName, groupCount: String(groupCount), groupIndex: String(index) },
  );
}

function isNativeGroup(index: unknown, regex: JavaRegex): boolean {
  const last = Math.min(regex.tree.groupCount, LAST_NATIVE_GROUP);
  return typeof index === "number" && index >= 0 && index <= last && regex.isPortable(index);
}

export const regexpExtract = scalar({
  name: "regexp_extract",
  doc: "A group of the first match, or an empty string. Group 0 is the whole match.",
  example: ["regexp_extract('a=12', '=([0-9]+)')", "12"],
  params: { ...params, idx: withDefault(INTEGER, 1, INTEGER) },
  collation: MATCHES_REGEX,
  returns: STRING,
  unbounded: true,
  compile: matching((regex, text, index) => {
    const match = regex.find(text);
    return match ? groupText(regex, match, index, "regexp_extract") : "";
  }),
  lower: ([text, , index], call, native) =>
    lowerRegexCall(text, call, native, (re2, regex) => {
      const group = literalArgument(call, 2);
      if (!isNativeGroup(group, regex)) return undefined;
      // RE2 finds a whole match far faster than the groups in it.
      const margins = marginsOf(regex.tree.root, Number(group));
      if (!margins) return sql`regexp_extract(${text}, ${re2}, ${index})`;
      const whole = sql`regexp_extract(${text}, ${re2}, 0)`;
      const rest = margins.before === 0 ? whole : sql`substring(${whole}, ${margins.before + 1})`;
      return margins.after === 0 ? rest : sql`left(${rest}, ${-margins.after})`;
    }),
});

export const regexpExtractAll = scalar({
  name: "regexp_extract_all",
  doc: "A group of every match.",
  example: ["regexp_extract_all('a1 b2', '[a-z]([0-9])')", "[1, 2]"],
  params: { ...params, idx: withDefault(INTEGER, 1, INTEGER) },
  collation: MATCHES_REGEX,
  returns: arrayType(STRING),
  unbounded: true,
  compile: matching((regex, text, index) =>
    regex.findAll(text).map((match) => groupText(regex, match, index, "regexp_extract_all")),
  ),
  // DuckDB gives NULL for a group that took no part in a match.
  lower: ([text, , index], call, native) =>
    lowerRegexCall(text, call, native, (re2, regex) =>
      isNativeGroup(literalArgument(call, 2), regex) && !canBeEmpty(regex.tree.root)
        ? sql`list_transform(regexp_extract_all(${text}, ${re2}, ${index}), lambda e: coalesce(e, ''))`
        : undefined,
    ),
});

export const regexpCount = scalar({
  name: "regexp_count",
  doc: "The number of matches.",
  example: ["regexp_count('a1 b2', '[0-9]')", "2"],
  params,
  collation: MATCHES_REGEX,
  returns: INTEGER,
  folds: "replaced",
  unbounded: true,
  compile: matching((regex, text) => regex.findAll(text).length),
  lower: ([text], call, native) =>
    lowerRegexCall(text, call, native, (re2, { tree }) =>
      canBeEmpty(tree.root) ? undefined : sql`CAST(len(regexp_extract_all(${text}, ${re2})) AS INTEGER)`,
    ),
});

export const regexpSubstr = scalar({
  name: "regexp_substr",
  doc: "The first match; NULL if there is none or it is empty.",
  example: ["regexp_substr('a12', '[0-9]+')", "12"],
  params,
  collation: MATCHES_REGEX,
  returns: STRING,
  nullable: true,
  folds: "replaced",
  unbounded: true,
  compile: matching((regex, text) => regex.find(text)?.[0] || null),
  lower: ([text], call, native) =>
    lowerRegexCall(text, call, native, (re2) => sql`nullif(regexp_extract(${text}, ${re2}), '')`),
});

export const regexpInstr = scalar({
  name: "regexp_instr",
  doc: "Where the first match starts, counted from 1; 0 if there is none. As in Spark, `idx` has no effect.",
  example: ["regexp_instr('a12', '[0-9]')", "2"],
  params: { ...params, idx: withDefault(INTEGER, 0, INTEGER) },
  collation: MATCHES_REGEX,
  returns: INTEGER,
  unbounded: true,
  compile: matching((regex, text) => {
    const match = regex.find(text);
    return match ? characterCount(text.slice(0, match.index)) + 1 : 0;
  }),
});

function replaceMatches(text: string, matches: readonly Match[], pieces: Replacement, regex: JavaRegex): string {
  let result = "";
  let copiedTo = 0;
  for (const match of matches) {
    result += text.slice(copiedTo, match.index);
    for (const piece of pieces) {
      const addition = typeof piece === "string" ? piece : (regex.groupOf(match, piece) ?? "");
      checkLength(result.length + addition.length);
      result += addition;
    }
    copiedTo = match.index + match[0].length;
  }
  return result + text.slice(copiedTo);
}

function replacer(pattern: string, replacement: string): (text: string, position: number) => string {
  const regex = new JavaRegex(pattern, "regexp_replace");
  const pieces = parseReplacement(toJavaString(replacement), regex.tree);
  return (source, position) => {
    const text = toJavaString(source);
    const region = position === 1 ? text : sliceCharacters(text, position - 1);
    if (position > 1 && region === "") return source;
    const matches = regex.findAll(region);
    if (matches.length === 0) return text;
    if (pieces)
      return fromJavaString(
        text.slice(0, text.length - region.length) + replaceMatches(region, matches, pieces, regex),
      );
    const detail = `The replacement ${quoteText(replacement)} names a missing group, or has a stray $ or backslash.`;
    const parameters = { source: text, pattern, replacement, position: String(position) };
    throw runtimeError("INVALID_REGEXP_REPLACE", detail, parameters);
  };
}

export const regexpReplace = scalar({
  name: "regexp_replace",
  doc: "Replaces every match from a position on. In the replacement, `$1` stands for a group.",
  example: ["regexp_replace('a1', '([a-z])([0-9])', '$2$1')", "1a"],
  params: { ...params, rep: STRING, position: withDefault(constant(INTEGER), 1, INTEGER) },
  coerce(args, binder) {
    const position = literalArgument({ args }, 3);
    if (typeof position !== "number" || position > 0) return args;
    const parameters = { exprName: "position", valueRange: "(0, 2147483647]", currentValue: String(position) };
    throw binder.mismatch("VALUE_OUT_OF_RANGE", "The position must be positive.", parameters);
  },
  collation: { ...MATCHES_REGEX, unifies: "all" },
  returns: STRING,
  unbounded: true,
  compile() {
    const replacerFor = preparing((pattern) => preparing((replacement) => replacer(pattern, replacement)));
    return (text: string, pattern: string, replacement: string, position: number) =>
      replacerFor(pattern)(replacement)(text, position);
  },
  lower: ([text], call, native) =>
    lowerRegexCall(text, call, native, (re2, regex) => {
      const written = literalArgument(call, 2);
      const pieces = typeof written === "string" && parseReplacement(written, regex.tree);
      // RE2 skips an empty match that touches the match before.
      if (!pieces || literalArgument(call, 3) !== 1 || canBeEmpty(regex.tree.root)) return undefined;
      if (pieces.some((piece) => typeof piece === "number" && !isNativeGroup(piece, regex))) return undefined;
      const rewrite = pieces.map((piece) => (typeof piece === "number" ? `\\${piece}` : piece.replace("\\", "\\\\")));
      return sql`regexp_replace(${text}, ${re2}, ${native.literal(rewrite.join(""), STRING)}, 'g')`;
    }),
});
