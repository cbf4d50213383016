import { unclassifiedError } from "../../errors/query-error.js";
import { INTEGER, STRING } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { beforeDelimiter } from "../collation/strings.js";
import { COMBINES, INHERITS, searches } from "../collation/uses.js";
import { literalArgument, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { withDefault } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { characterCount, joinBytes, joinText, sliceCharacters } from "./characters.js";
import { firstType, isBinary, STRING_OR_BINARY } from "./operands.js";

const TO_THE_END = 2 ** 31 - 1;

function textPart(text: string, position: number, length: number): string {
  const start = position < 0 ? characterCount(text) + position : Math.max(position - 1, 0);
  return sliceCharacters(text, Math.max(start, 0), Math.max(start + length, 0));
}

function bytesPart(bytes: Uint8Array, position: number, length: number): Uint8Array {
  const start = position < 0 ? bytes.length + position : Math.max(position - 1, 0);
  return bytes.subarray(Math.max(start, 0), Math.max(start + length, 0));
}

/** DuckDB's `greatest` skips NULL. */
function notNegative(count: Sql): Sql {
  return sql`(CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END)`;
}

export const substring = scalar({
  name: "substring",
  aliases: ["substr"],
  doc: "The part that starts at a position, counted from 1, or from the end if negative.",
  example: ["substring('Emberline', 2, 4)", "mber"],
  params: { str: STRING_OR_BINARY, pos: INTEGER, len: withDefault(INTEGER, TO_THE_END, INTEGER) },
  collation: INHERITS,
  returns: firstType,
  canFail: false,
  compile: ({ args }) => (isBinary(args[0]) ? bytesPart : textPart),
  lower([text, position, length], call) {
    if (isBinary(call.args[0])) return undefined;
    const known = literalArgument(call, 1);
    if (typeof known === "number" && known >= 0) return sql`substring(${text}, ${known || 1}, ${notNegative(length)})`;
    const start = sql`(CASE WHEN ${position} < 0 THEN length(${text}) + ${position}
      ELSE ${notNegative(sql`CAST(${position} AS BIGINT) - 1`)} END)`;
    return sql`substring(${text}, ${notNegative(start)} + 1, ${notNegative(sql`${length} + least(${start}, 0)`)})`;
  },
});

export const left = scalar({
  name: "left",
  doc: "The first characters of a string, or bytes of a binary.",
  example: ["left('Emberline', 5)", "Ember"],
  params: { str: STRING_OR_BINARY, len: INTEGER },
  collation: INHERITS,
  returns: firstType,
  folds: "replaced",
  rewrite: ([text, length], binder) => binder.call("substring", text, literal(1, INTEGER), length),
});

export const right = scalar({
  name: "right",
  doc: "The last characters of a string.",
  example: ["right('Emberline', 4)", "line"],
  params: { str: STRING, len: INTEGER },
  collation: INHERITS,
  returns: STRING,
  nullable: true,
  folds: "replaced",
  conditional: "values",
  evaluate: (text: string, length: number) => (length <= 0 ? "" : sliceCharacters(text, -length)),
  lower: ([text, length]) => sql`right(${text}, ${notNegative(length)})`,
});

function overlayText(text: string, patch: string, position: number, length: number): string {
  const resume = position + (length < 0 ? characterCount(patch) : length);
  return joinText([textPart(text, 1, position - 1), patch, textPart(text, resume, Infinity)]);
}

function overlayBytes(bytes: Uint8Array, patch: Uint8Array, position: number, length: number): Uint8Array {
  const resume = position + (length < 0 ? patch.length : length);
  return joinBytes([bytesPart(bytes, 1, position - 1), patch, bytesPart(bytes, resume, Infinity)]);
}

export const overlay = scalar({
  name: "overlay",
  doc: "Replaces `len` characters from a position on; by default as many as the replacement has.",
  example: ["overlay('Emberline', 'A', 1)", "Amberline"],
  params: { input: STRING_OR_BINARY, replace: STRING_OR_BINARY, pos: INTEGER, len: withDefault(INTEGER, -1, INTEGER) },
  coerce(args, binder) {
    if (isBinary(args[0]) === isBinary(args[1])) return args;
    const dataType = `(${quoteType(args[0].type)} or ${quoteType(args[1].type)})`;
    const detail = "The input and the replacement must both be strings or both be binaries.";
    throw binder.mismatch("DATA_DIFF_TYPES", detail, { functionName: "`overlay`", dataType });
  },
  collation: COMBINES,
  returns: firstType,
  compile: ({ args }) => (isBinary(args[0]) ? overlayBytes : overlayText),
});

const MOST_NATIVE_PARTS = 100;

/** `lastIndexOf` cannot be interrupted, and with a long part it can take hours. */
function lastOccurrence(text: string, part: string, from: number): number {
  const head = part.slice(0, 32);
  let at = text.lastIndexOf(head, from);
  while (at >= 0 && !text.startsWith(part, at)) at = at > 0 ? text.lastIndexOf(head, at - 1) : -1;
  return at;
}

/** Occurrences of the delimiter may overlap. */
export const substringIndex = scalar({
  name: "substring_index",
  doc: "What precedes the nth delimiter, or follows the nth from the end if the count is negative.",
  example: ["substring_index('a.b.c', '.', 2)", "a.b"],
  params: { str: STRING, delim: STRING, count: INTEGER },
  collation: searches(beforeDelimiter),
  returns: STRING,
  evaluate(text: string, delimiter: string, count: number) {
    if (delimiter === "" || count === 0) return "";
    if (count === -(2 ** 31)) throw unclassifiedError("JavaException", `A count of ${count} has no opposite.`);
    let at = count > 0 ? -1 : text.length;
    for (let remaining = Math.abs(count); remaining > 0; remaining--) {
      at = count > 0 ? text.indexOf(delimiter, at + 1) : at > 0 ? lastOccurrence(text, delimiter, at - 1) : -1;
      if (at < 0) return text;
    }
    return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
  },
  lower([text], call, native) {
    const [delimiter, count] = [literalArgument(call, 1), literalArgument(call, 2)];
    if (typeof delimiter !== "string" || !/^[ -~]$/.test(delimiter)) return undefined;
    if (typeof count !== "number" || count === 0 || Math.abs(count) > MOST_NATIVE_PARTS) return undefined;
    const mark = `\\x${delimiter.charCodeAt(0).toString(16)}`;
    const parts = `[^${mark}]*(?:${mark}[^${mark}]*){0,${Math.abs(count) - 1}}`;
    return sql`regexp_extract(${text}, ${native.literal(count > 0 ? `^${parts}` : `${parts}$`, STRING)})`;
  },
});
