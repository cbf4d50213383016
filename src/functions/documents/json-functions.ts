import { type DataType, isNested } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { type CallBinder, scalar } from "../definition.js";
import { optionsOf } from "./arguments.js";
import {
  firstArgumentOnly,
  inferringFunction,
  readingFunction,
  requireStringKeys,
  writingFunction,
} from "./document-functions.js";
import { JsonInference } from "./json/inference.js";
import { packedParser } from "./json/packed-parser.js";
import { packedJsonWriter } from "./json/packed-writer.js";
import { JsonParser } from "./json/parser.js";
import { JsonScalars } from "./json/scalars.js";
import { jsonWriter } from "./json/writer.js";
import { Malformed, rejectedDocument } from "./malformed.js";
import { badRecordsOption, contentFields } from "./records.js";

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

/** The options that leave the reading of standard JSON as it is, or bear only on single values. */
const ABOUT_VALUES = /^(mode|allow.*|(date|timestamp|timestampntz)format|timezone|locale)$/;

export const fromJson = scalar({
  ...parsing,
  packsFirstOnly: true,
  packsSlowly: true,
  compilePacked(call) {
    const { type, settings } = call;
    const [options, fields] = [optionsOf(call), type.kind === "struct" ? type.fields : []];
    const keepsBadText = contentFields(fields, badRecordsOption(options, settings)).length < fields.length;
    const slowly = parsing.compile?.(call, { now: 0n }, 0) as (text: string) => Value;
    if (keepsBadText || !Object.keys(options).every((key) => ABOUT_VALUES.test(key))) return undefined;
    return packedParser(type, new JsonScalars(options, settings, false), slowly);
  },
});

export const toJson = writingFunction("json", {
  doc: "Writes a struct, array, map or variant as JSON text.",
  example: ["to_json(named_struct('a', 1, 'b', array('x')))", '{"a":1,"b":["x"]}'],
  check: requireDocument,
  writer: jsonWriter,
  packed: packedJsonWriter,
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
