// The functions that pick parts out of JSON text, with no schema.
import type { Call } from "../../plan/expression.js";
import { arrayType, field, INTEGER, STRING, structType } from "../../types/data-type.js";
import { listsOfOne, packedStruct } from "../../types/packed-values.js";
import { quoteName } from "../../types/type-names.js";
import { wrongArgumentCount } from "../arguments.js";
import { INHERITS } from "../collation/uses.js";
import { literalArgument, scalar } from "../definition.js";
import { repeated, uncast } from "../parameters.js";
import { packedExtraction } from "./json/packed-extraction.js";
import { extractJson, parseJsonPath, type Step } from "./json/path.js";
import { copyValue } from "./json/text.js";
import { JsonTokens, type Token } from "./json/tokens.js";
import { unlessMalformed } from "./malformed.js";

/** Reads from the first token as Hive's functions do. Gives NULL if the text is malformed or does not start as wanted. */
function readLoosely<T>(text: string, wanted: Token | undefined, read: (tokens: JsonTokens) => T): T | null {
  return unlessMalformed(() => {
    const tokens = new JsonTokens(text, { singleQuotes: true, controlCharacters: true });
    const first = tokens.next();
    return first === "end" || first !== (wanted ?? first) ? null : read(tokens);
  }, null);
}

function extracted(text: string, path: readonly Step[] | undefined): string | null {
  return path ? readLoosely(text, undefined, (tokens) => extractJson(tokens, path)) : null;
}

/** The arguments after the first, if all are literal strings. */
function literalNames(call: Call): string[] | undefined {
  const names = call.args.slice(1).map((_, i) => literalArgument(call, i + 1));
  return names.every((name) => typeof name === "string") ? names : undefined;
}

function pathExtraction(call: Call) {
  const paths = literalNames(call)?.map(parseJsonPath);
  if (!paths?.every((path) => path !== undefined)) return undefined;
  return packedExtraction(paths, (text) => paths.map((path) => extracted(text, path)));
}

export const getJsonObject = scalar({
  name: "get_json_object",
  doc: "The part of a JSON text at a path such as `$.a[0]` or `$.a[*].b`, as text; NULL if there is none.",
  example: [`get_json_object('{"a": ["x", "y"]}', '$.a[1]')`, "y"],
  params: { json: uncast(STRING), path: uncast(STRING) },
  returns: STRING,
  nullable: true,
  order: () => ({ stopsAt: [] }),
  foldsNullAt: [],
  compile(call) {
    const fixed = literalArgument(call, 1);
    const steps = typeof fixed === "string" ? parseJsonPath(fixed) : undefined;
    return (text: string, path: string) => extracted(text, steps ?? parseJsonPath(path));
  },
  packsFirstOnly: true,
  packsSlowly: true,
  compilePacked(call) {
    const extract = pathExtraction(call);
    return extract && (([documents], length) => extract(documents, length)?.[0]);
  },
  batchedAs: (call) => (pathExtraction(call) ? "get_json_objects" : undefined),
});

export const getJsonObjects = scalar({
  name: "get_json_objects",
  visibility: "private",
  doc: "A struct of what `get_json_object` gives for each of several paths.",
  params: { json: STRING, paths: repeated(STRING) },
  returns: (args) => structType(args.slice(1).map((_, i) => field(`c${i}`, STRING))),
  canFail: false,
  compile(call) {
    const fixed = literalNames(call)?.map(parseJsonPath);
    return (text: string, ...paths: string[]) =>
      (fixed ?? paths.map(parseJsonPath)).map((path) => extracted(text, path));
  },
  packsFirstOnly: true,
  packsSlowly: true,
  compilePacked(call) {
    const extract = pathExtraction(call);
    if (!extract) return undefined;
    return ([documents], length) => {
      const parts = extract(documents, length);
      return parts && { ...packedStruct(parts, length), validity: documents.validity };
    };
  },
});

export const jsonTuple = scalar({
  name: "json_tuple",
  doc: "One row, with a column for each of the named fields of a JSON object.",
  example: [`json_tuple('{"a": 1, "b": 2}', 'b', 'a')`, "2"],
  generator: "inner",
  params: { args: repeated("any") },
  coerce(args, binder) {
    if (args.length < 2) throw wrongArgumentCount(binder.calledAs, "> 1", args.length);
    if (args.every(({ type }) => type.kind === "string")) return args;
    throw binder.mismatch("NON_STRING_TYPE", "Every argument must be a string.", {
      funcName: quoteName(binder.calledAs),
    });
  },
  collation: INHERITS,
  returns: (args) => arrayType(structType(args.slice(1).map((_, i) => field(`c${i}`, STRING))), false),
  nullable: false,
  takes: "nullable",
  evaluate: (text: string | null, ...names: (string | null)[]) => [tupleOf(text, names)],
  packsFirstOnly: true,
  packsSlowly: true,
  compilePacked(call) {
    const names = literalNames(call) ?? [];
    const paths = names.map((name) => [name]);
    const extract = names.length > 0 && packedExtraction(paths, (text) => tupleOf(text, names));
    if (!extract) return undefined;
    return ([documents], length) => {
      const parts = extract(documents, length);
      return parts && listsOfOne(packedStruct(parts, length), length);
    };
  },
});

function tupleOf(text: string | null, names: readonly (string | null)[]): (string | null)[] {
  const found = text === null ? null : readLoosely(text, "{", (tokens) => fieldTexts(tokens, names));
  return names.map((name) => found?.get(name) ?? null);
}

function fieldTexts(tokens: JsonTokens, names: readonly (string | null)[]): Map<string | null, string> {
  const found = new Map<string | null, string>();
  while (tokens.nextBefore("}")) {
    const name = tokens.name ?? "";
    const token = tokens.next();
    if (token === "null" || !names.includes(name)) tokens.skipChildren();
    else found.set(name, token === "string" ? tokens.text : copyValue(tokens));
  }
  return found;
}

export const jsonArrayLength = scalar({
  name: "json_array_length",
  doc: "The number of elements in a JSON array; NULL for any other text.",
  example: ["json_array_length('[1, [2, 3]]')", "2"],
  params: { json: uncast(STRING) },
  returns: INTEGER,
  nullable: true,
  evaluate: (text: string) =>
    readLoosely(text, "[", (tokens) => {
      let length = 0;
      for (; tokens.nextBefore("]"); length++) tokens.skipChildren();
      return length;
    }),
});

export const jsonObjectKeys = scalar({
  name: "json_object_keys",
  doc: "The names of the outermost fields of a JSON object; NULL for any other text.",
  example: [`json_object_keys('{"a": 1, "b": {"c": 2}}')`, "[a, b]"],
  params: { json: uncast(STRING) },
  returns: arrayType(STRING),
  nullable: true,
  evaluate: (text: string) =>
    readLoosely(text, "{", (tokens) => {
      const names: string[] = [];
      while (tokens.nextBefore("}")) {
        names.push(tokens.name ?? "");
        tokens.next();
        tokens.skipChildren();
      }
      return names;
    }),
});
