import { arrayType, type DataType, field, INTEGER, isNested, STRING, structType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { wrongArgumentCount } from "../arguments.js";
import { INHERITS } from "../collation/uses.js";
import { type CallBinder, literalArgument, scalar } from "../definition.js";
import { repeated, uncast } from "../parameters.js";
import { optionsOf } from "./arguments.js";
import {
  firstArgumentOnly,
  inferringFunction,
  readingFunction,
  requireStringKeys,
  writingFunction,
} from "./document-functions.js";
import { JsonInference } from "./json/inference.js";
import { packedExtraction, packedParsing } from "./json/packed.js";
import { JsonParser } from "./json/parser.js";
import { extractJson, parseJsonPath } from "./json/path.js";
import { copyValue } from "./json/text.js";
import { JsonTokens, type Token } from "./json/tokens.js";
import { jsonWriter } from "./json/writer.js";
import { Malformed, rejectedDocument, unlessMalformed } from "./malformed.js";
import { badRecordsOption, contentFields } from "./records.js";
import { lowerToJson } from "./text-lowering.js";

function requireDocument(type: DataType, binder: CallBinder): void {
  if (isNested(type) || type.kind === "variant") return;
  const schema = quoteType(type);
  throw binder.mismatch("INVALID_JSON_SCHEMA", `It takes a struct, array, map or variant, not ${schema}.`, { schema });
}

const parsing = readingFunction("json", {
  doc: "Reads JSON text as a struct, array, map or variant. What does not fit the schema is NULL.",
  example: [`from_json('{"a": 1, "b": 0.8}', 'a INT, b DOUBLE')`, "{1, 0.8}"],
  check(type, binder) {
    requireDocument(type, binder);
    requireStringKeys("INVALID_JSON_MAP_KEY_TYPE", type, binder);
  },
  display: (args, binder, [, { type }]) => (type.kind === "map" ? "entries" : firstArgumentOnly(args, binder)),
  parser(type, fields, options, settings) {
    const parser = new JsonParser(options, settings);
    return type.kind === "struct" ? parser.records(fields) : parser.wrapped(type);
  },
});

export const fromJson = scalar({
  ...parsing,
  packsFirstOnly: true,
  compilePacked(call) {
    const { type, settings } = call;
    const [options, fields] = [optionsOf(call), type.kind === "struct" ? type.fields : []];
    const keepsBadText = contentFields(fields, badRecordsOption(options, settings)).length < fields.length;
    const slowly = parsing.compile?.(call, { now: 0n }, 0) as (text: string) => Value;
    return keepsBadText || Object.keys(options).some((key) => key !== "mode") ? undefined : packedParsing(type, slowly);
  },
});

export const jsonText = scalar({
  name: "json_text",
  visibility: "private",
  doc: "Any value as `to_json` writes it inside a document.",
  params: { value: "any" },
  returns: STRING,
  compile: ({ args, settings }) => jsonWriter(args[0].type, {}, settings),
});

export const toJson = writingFunction("json", {
  doc: "Writes a struct, array, map or variant as JSON text.",
  example: ["to_json(named_struct('a', 1, 'b', array('x')))", '{"a":1,"b":["x"]}'],
  check: requireDocument,
  writer: jsonWriter,
  lower: lowerToJson,
});

export const schemaOfJson = inferringFunction("json", {
  doc: "The type that a constant JSON text would be inferred to have, in DDL.",
  example: [`schema_of_json('[{"a": 0}]')`, "ARRAY<STRUCT<a: BIGINT>>"],
  infer(text, options, settings) {
    try {
      return new JsonInference(options, settings).typeOf(text);
    } catch (error) {
      throw error instanceof Malformed ? rejectedDocument("JSON", `${error.reason}.`) : error;
    }
  },
});

/** Reads from the first token as Hive's functions do. Gives NULL if the text is malformed or does not start as wanted. */
function readLoosely<T>(text: string, wanted: Token | undefined, read: (tokens: JsonTokens) => T): T | null {
  return unlessMalformed(() => {
    const tokens = new JsonTokens(text, { singleQuotes: true, controlCharacters: true });
    const first = tokens.next();
    return first === "end" || first !== (wanted ?? first) ? null : read(tokens);
  }, null);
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
    return (text: string, path: string) => {
      const route = steps ?? parseJsonPath(path);
      return route ? readLoosely(text, undefined, (tokens) => extractJson(tokens, route)) : null;
    };
  },
  packsFirstOnly: true,
  compilePacked(call) {
    const path = literalArgument(call, 1);
    const steps = typeof path === "string" ? parseJsonPath(path) : undefined;
    return (
      steps && packedExtraction(steps, (text) => readLoosely(text, undefined, (tokens) => extractJson(tokens, steps)))
    );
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
  evaluate(text: string | null, ...names: (string | null)[]) {
    const found = text === null ? null : readLoosely(text, "{", (tokens) => fieldTexts(tokens, names));
    return [names.map((name) => found?.get(name) ?? null)];
  },
});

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
