import * as pb from "../../gen/spark/connect/relations_pb.js";
import { readArrow } from "../arrow/read.js";
import { rowCount } from "../arrow/regroup.js";
import { withoutLengths } from "../functions/cast/cast-to.js";
import { parseSchema } from "../parser/data-type-parser.js";
import type { RelationNode } from "../plan/relation-node.js";
import { batchRows } from "../types/batch.js";
import {
  childTypes,
  type DataType,
  type Field,
  field,
  isAnsiInterval,
  sameType,
  structType,
} from "../types/data-type.js";
import { ignoresLengths, type Settings } from "../types/settings.js";
import { typeFromJson } from "../types/type-json.js";
import type { DecodeContext } from "./context.js";
import { invalidPlan } from "./invalid-plan.js";
import { decodeMessage } from "./wire/decode.js";

const MOST_DECODED_ROWS = 20_000;

/** A schema that a client sent as text: Spark's JSON notation, or DDL. */
export function decodeSchemaText(text: string, settings: Settings): DataType {
  return underSettings(/^\s*[{"]/.test(text) ? typeFromJson(text) : parseSchema(text, settings), settings);
}

/** Outside a table, CHAR and VARCHAR are an error unless a setting makes them STRING. */
export function underSettings(type: DataType, settings: Settings): DataType {
  return ignoresLengths(settings) ? withoutLengths(type) : type;
}

export function decodeLocalRelation({ data, schema }: pb.LocalRelation, context: DecodeContext): RelationNode {
  return localRows(data ? [data] : [], schema, context);
}

export function decodeCachedRelation({ hash }: pb.CachedLocalRelation, context: DecodeContext): RelationNode {
  return decodeLocalRelation(decodeMessage(pb.LocalRelationSchema, context.blob(hash)), context);
}

export function decodeChunkedRelation(message: pb.ChunkedCachedLocalRelation, context: DecodeContext): RelationNode {
  const schema = message.schemaHash && Buffer.from(context.blob(message.schemaHash)).toString();
  return localRows(
    message.dataHashes.map((hash) => context.blob(hash)),
    schema,
    context,
  );
}

function localRows(streams: readonly Uint8Array[], schema: string | undefined, context: DecodeContext): RelationNode {
  const wanted = schema ? fieldsOf(decodeSchemaText(schema, context.parseOptions.settings)) : undefined;
  const parts = streams.map(readArrow);
  if (parts.length === 0) {
    if (wanted) return { kind: "localRows", fields: wanted, rows: [] };
    throw invalidPlan("SCHEMA_REQUIRED_FOR_LOCAL_RELATION", "A local relation with no data needs a schema.");
  }
  const [{ fields }] = parts;
  if (!parts.every((part) => fits(structType(part.fields), structType(fields)))) {
    throw invalidPlan("CANNOT_PARSE", "The chunks of a local relation have different schemas.", { errorMsg: "schema" });
  }
  const types = fields.map(({ type }) => type);
  const batches = parts.flatMap((part) => part.batches);
  const length = rowCount(batches);
  // A Buffer would turn into a list of numbers in a plan's digest.
  const asBytes = (stream: Uint8Array) => new Uint8Array(stream.buffer, stream.byteOffset, stream.length);
  const rows =
    length > MOST_DECODED_ROWS
      ? { length, streams: streams.map(asBytes) }
      : batches.flatMap((batch) => batchRows(batch, types));
  if (!wanted || fits(structType(fields), structType(wanted)))
    return { kind: "localRows", fields: wanted ?? fields, rows };
  return converted({ kind: "localRows", fields: renamed(fields, wanted), rows }, wanted);
}

function fieldsOf(type: DataType): readonly Field[] {
  return type.kind === "struct" && !type.userDefined ? type.fields : [field("value", type)];
}

/** Whether values of one type are values of the other as they stand. */
function fits(given: DataType, wanted: DataType): boolean {
  return sameType(given, wanted, () => true) && keepsNulls(given, wanted);
}

function keepsNulls(given: DataType, wanted: DataType): boolean {
  const [allowed, targets] = [nullableMembers(wanted), childTypes(wanted)];
  const membersFit = nullableMembers(given).every((nullable, i) => !nullable || allowed[i]);
  return membersFit && childTypes(given).every((child, i) => keepsNulls(child, targets[i]));
}

function nullableMembers(type: DataType): readonly boolean[] {
  if (type.kind === "array") return [type.containsNull];
  if (type.kind === "map") return [type.valueContainsNull];
  return type.kind === "struct" ? type.fields.map(({ nullable }) => nullable) : [];
}

/** Data and schema pair up by position, and `to` pairs by name. So top-level names, which may repeat, are set last. */
function converted(input: RelationNode, wanted: readonly Field[]): RelationNode {
  const numbered = wanted.map((member, i) => ({ ...member, name: String(i) }));
  const named: RelationNode = { kind: "toDF", input, names: numbered.map(({ name }) => name) };
  const typed: RelationNode = { kind: "toSchema", input: named, schema: structType(numbered) };
  return { kind: "toDF", input: typed, names: wanted.map(({ name }) => name) };
}

function renamed(fields: readonly Field[], wanted: readonly Field[]): Field[] {
  return fields.map((member, i) => {
    return i < wanted.length
      ? { ...member, name: wanted[i].name, type: withNamesOf(member.type, wanted[i].type) }
      : member;
  });
}

function withNamesOf(type: DataType, wanted: DataType): DataType {
  // Arrow does not say which fields an interval has.
  if (isAnsiInterval(type) && type.kind === wanted.kind) return wanted;
  if (type.kind === "struct" && wanted.kind === "struct") return structType(renamed(type.fields, wanted.fields));
  if (type.kind === "array" && wanted.kind === "array")
    return { ...type, element: withNamesOf(type.element, wanted.element) };
  if (type.kind !== "map" || wanted.kind !== "map") return type;
  return { ...type, key: withNamesOf(type.key, wanted.key), value: withNamesOf(type.value, wanted.value) };
}
