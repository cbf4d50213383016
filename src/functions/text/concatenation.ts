import { indexError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { commonType } from "../../types/coercion.js";
import { arrayType, BINARY, INTEGER, STRING } from "../../types/data-type.js";
import { concatenated } from "../../types/memory.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { Row, Value } from "../../types/value.js";
import { eagerIfInterpreted } from "../argument-order.js";
import { wrongArgumentCount } from "../arguments.js";
import { COMBINES, INHERITS } from "../collation/uses.js";
import { type CallBinder, literalArgument, scalar } from "../definition.js";
import { repeated } from "../parameters.js";
import { sql } from "../sql.js";
import { characters, checkLength, joinBytes, joinText, mended } from "./characters.js";
import { isNotAscii, unless } from "./conditional-lowering.js";
import { isBinary, STRING_OR_BINARY } from "./operands.js";

type Args = readonly Expression[];

const SEQUENCES = [STRING, BINARY, "array"] as const;

function unifyText(parts: Args, binder: CallBinder, asStringSetting: string): Args {
  const staysBinary = parts.every(isBinary) && !isEnabled(binder.settings, asStringSetting);
  return staysBinary ? parts : parts.map((part) => binder.cast(part, STRING));
}

function unifyArrays(parts: Args, binder: CallBinder): Args {
  const types = parts.map((part) => part.type);
  const common = types.every(({ kind }) => kind === "array") && commonType(types, binder.settings.ansi);
  if (common) return parts.map((part) => binder.cast(part, common));
  const dataType = `(${types.map(quoteType).join(" or ")})`;
  const detail = `The parts must have one type, and have ${dataType}.`;
  throw binder.mismatch("DATA_DIFF_TYPES", detail, { functionName: "`concat`", dataType });
}

export const concat = scalar({
  name: "concat",
  doc: "Joins strings, binaries or arrays end to end.",
  example: ["concat('Ember', 'line')", "Emberline"],
  params: { parts: repeated(SEQUENCES) },
  coerce: (parts, binder) =>
    parts.some((part) => part.type.kind === "array")
      ? unifyArrays(parts, binder)
      : unifyText(parts, binder, "spark.sql.function.concatBinaryAsString"),
  collation: COMBINES,
  returns(parts, { settings }) {
    const types = parts.map((part) => part.type);
    return types.length === 0 ? STRING : (commonType(types, settings.ansi) ?? types[0]);
  },
  order: (call) => (call.type.kind === "array" ? {} : eagerIfInterpreted(call)),
  foldsNullAt: [],
  compile({ type }) {
    if (type.kind === "array") return (...arrays: Row[]) => concatenated(arrays);
    if (type.kind === "binary") return (...parts: Uint8Array[]) => joinBytes(parts);
    return (...parts: string[]) => joinText(parts);
  },
  lower: (parts) => (parts.length === 0 ? undefined : sql`(${sql.join(parts, sql` || `)})`),
});

export const concatWs = scalar({
  name: "concat_ws",
  doc: "Joins strings and arrays of strings with a separator, leaving out NULLs.",
  example: ["concat_ws('-', 'a', NULL, array('b', 'c'))", "a-b-c"],
  params: { sep: STRING, parts: repeated([arrayType(STRING), STRING]) },
  collation: COMBINES,
  returns: STRING,
  nullable: ([separator]) => separator.nullable,
  takes: "nullable",
  // With an array among the parts, generated code comes to the separator last.
  order: ({ args, interpreted }) =>
    !interpreted && args.some(({ type }) => type.kind === "array") ? { first: [...args.keys()].slice(1) } : {},
  evaluate(separator: string | null, ...parts: (string | null | (string | null)[])[]) {
    if (separator === null) return null;
    const present = parts.flat().filter((part) => part !== null);
    return joinText(present, separator);
  },
  lower([separator, ...parts], call) {
    if (parts.length === 0) return undefined;
    if (call.args.every((arg) => arg.type.kind === "string")) return sql`concat_ws(${separator}, ${parts})`;
    if (typeof literalArgument(call, 0) !== "string") return undefined;
    // An array with no strings in it gives NULL, which is then left out.
    const texts = parts.map((part, i) =>
      call.args[i + 1].type.kind === "array" ? sql`list_aggregate(${part}, 'string_agg', ${separator})` : part,
    );
    return sql`concat_ws(${separator}, ${texts})`;
  },
});

export const elt = scalar({
  name: "elt",
  doc: "The nth of the arguments that follow, counted from 1.",
  example: ["elt(2, 'a', 'b')", "b"],
  precheck(args) {
    if (args.length === 1) throw wrongArgumentCount("elt", "> 1", 1);
  },
  params: { n: INTEGER, inputs: repeated(STRING_OR_BINARY) },
  coerce: ([index, ...inputs], binder) => [index, ...unifyText(inputs, binder, "spark.sql.function.eltOutputAsString")],
  collation: COMBINES,
  returns: (args) => args[1].type,
  nullable: true,
  takes: "lazy",
  folds: "never",
  compile:
    ({ settings }) =>
    (index: () => number | null, ...inputs: (() => Value)[]) => {
      const n = index();
      if (n !== null && n >= 1 && n <= inputs.length) return inputs[n - 1]();
      if (n === null || !settings.ansi) return null;
      const parameters = { indexValue: String(n), arraySize: String(inputs.length) };
      throw indexError("INVALID_ARRAY_INDEX", `There is no item ${n} among ${inputs.length}.`, parameters);
    },
});

export const reverse = scalar({
  name: "reverse",
  doc: "A string, binary or array in the opposite order.",
  example: ["reverse('live')", "evil"],
  params: { expr: SEQUENCES },
  collation: INHERITS,
  returns: ([sequence]) => sequence.type,
  compile: ({ type }) =>
    type.kind === "string"
      ? (text: string) => mended(characters(text).reverse().join(""))
      : (items: Row | Uint8Array) => items.toReversed(),
  // DuckDB keeps grapheme clusters together.
  lower: ([text], { type }, native) =>
    type.kind === "string" ? unless([isNotAscii(text)], sql`reverse(${text})`, native) : undefined,
});

function repeatText(text: string, times: number): string {
  checkLength(text.length * Math.max(times, 0));
  return mended(text.repeat(Math.max(times, 0)));
}

export const repeat = scalar({
  name: "repeat",
  doc: "A string written n times.",
  example: ["repeat('ab', 2)", "abab"],
  params: { str: STRING, n: INTEGER },
  collation: INHERITS,
  returns: STRING,
  unbounded: true,
  evaluate: repeatText,
});

export const space = scalar({
  name: "space",
  doc: "A string of n spaces.",
  example: ["concat('a', space(2), 'b')", "a  b"],
  params: { n: INTEGER },
  returns: STRING,
  unbounded: true,
  evaluate: (times: number) => repeatText(" ", times),
});
