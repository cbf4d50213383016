import { unsupported } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import { quoteType } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { toJavaString } from "../text/characters.js";
import { inferringFunction, readingFunction, requireStringKeys, writingFunction } from "./document-functions.js";
import { inferXmlSchema } from "./xml/inference.js";
import { XmlParser } from "./xml/parser.js";
import { XmlWriter } from "./xml/writer.js";

export const fromXml = readingFunction("xml", {
  doc: "Reads an XML element as a struct or variant. Attributes go to fields that start with `_`, and its own text to `_VALUE`.",
  example: [`from_xml('<p id="7"><a>x</a></p>', '_id INT, a STRING')`, "{7, x}"],
  check(type, binder) {
    const schema = quoteType(type);
    if (type.kind !== "struct" && type.kind !== "variant")
      throw binder.mismatch("INVALID_XML_SCHEMA", `The schema must be a struct or variant, not ${schema}.`, { schema });
    requireStringKeys("INVALID_XML_MAP_KEY_TYPE", type, binder);
  },
  parser(type, fields, options, settings) {
    const parser = new XmlParser(checked(options), settings);
    return (text) => (type.kind === "variant" ? parser.variant(text) : parser.record(text, fields));
  },
});

export const toXml = writingFunction("xml", {
  doc: "Writes a struct or variant as an XML element.",
  example: ["to_xml(named_struct('_id', 7, '_VALUE', 'x'))", '<ROW id="7">x</ROW>'],
  check({ kind }, binder) {
    if (kind !== "struct" && kind !== "variant") throw binder.unexpectedType(0, '"STRUCT"');
  },
  writer(type, options, settings) {
    const writer = new XmlWriter(checked(options), settings);
    return (value: Value) => toJavaString(writer.document(type, value));
  },
});

export const schemaOfXml = inferringFunction("xml", {
  doc: "The schema that a constant XML element would be inferred to have, in DDL.",
  example: ["schema_of_xml('<p><a>1</a><a>2</a></p>')", "STRUCT<a: ARRAY<BIGINT>>"],
  infer: (text, options, settings) => inferXmlSchema(text, checked(options), settings),
});

function checked(options: Options): Options {
  if (options.singlevariantcolumn !== undefined) throw unsupported("the option singleVariantColumn in an XML function");
  return options;
}
