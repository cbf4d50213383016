import * as pb from "../../gen/spark/connect/relations_pb.js";
import { unsupported } from "../errors/query-error.js";
import { parseClientSchema } from "../parser/data-type-parser.js";
import { parseName } from "../parser/index.js";
import type { Options, RelationNode } from "../plan/relation-node.js";
import type { DataType, Field } from "../types/data-type.js";
import { quoteType } from "../types/type-names.js";
import type { DecodeContext } from "./context.js";
import { decodeType } from "./data-type.js";
import { invalidPlan, meaningOf, nothingChosen } from "./invalid-plan.js";
import { decodeSchemaText } from "./local-relation.js";

const PARSE_FORMATS = {
  [pb.Parse_ParseFormat.CSV]: "csv",
  [pb.Parse_ParseFormat.JSON]: "json",
  [pb.Parse_ParseFormat.XML]: "xml",
};

export function decodeOptions(options: Readonly<Record<string, string>>): Options {
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name.toLowerCase(), value]));
}

export function decodeRead({ readType, isStreaming }: pb.Read, context: DecodeContext): RelationNode {
  if (!readType.case) throw nothingChosen("Read");
  const options = decodeOptions(readType.value.options);
  if (readType.case === "namedTable")
    return {
      kind: "table",
      name: parseName(readType.value.unparsedIdentifier),
      options,
      isStream: isStreaming || undefined,
    };
  const { format, schema, paths, predicates } = readType.value;
  if (predicates.length > 0 && format !== "jdbc") throw unsupported("predicates for any source but JDBC");
  const stream = isStreaming ? { name: readType.value.sourceName } : undefined;
  const fields = schema ? structFields(decodeSchemaText(schema, context.parseOptions.settings)) : undefined;
  return { kind: "read", format: format || undefined, paths, predicates, schema: fields, stream, options };
}

export function decodeParse(message: pb.Parse, input: RelationNode, context: DecodeContext): RelationNode {
  const format = meaningOf(message.format, PARSE_FORMATS, "ParseFormat");
  const parse = (text: string) => parseClientSchema(text, context.parseOptions.settings);
  const schema = message.schema && structFields(decodeType(message.schema, parse));
  return { kind: "parseText", input, format, schema, options: decodeOptions(message.options) };
}

export function structFields(type: DataType): readonly Field[] {
  if (type.kind === "struct") return type.fields;
  const dataType = quoteType(type);
  throw invalidPlan("INVALID_SCHEMA_NON_STRUCT_TYPE", `A schema must be a struct, not ${dataType}.`, {
    inputSchema: dataType,
    dataType,
  });
}
