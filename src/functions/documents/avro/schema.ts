// Avro's own schemas, as its specification has them. Nothing here knows Spark's types.
import { invalidDocument } from "../malformed.js";

export type Json = null | boolean | number | bigint | string | readonly Json[] | JsonObject;
export type JsonObject = { readonly [name: string]: Json | undefined };

interface Annotated {
  /** All that the schema's JSON says, such as `logicalType`. */
  readonly properties: JsonObject;
}

interface Named extends Annotated {
  /** With its namespace. */
  readonly name: string;
}

const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"] as const;

export interface AvroField extends Annotated {
  readonly name: string;
  readonly schema: AvroSchema;
}

/** It may hold itself, at any depth. */
export interface AvroRecord extends Named {
  readonly kind: "record";
  readonly fields: readonly AvroField[];
}

export interface AvroUnion {
  readonly kind: "union";
  readonly branches: readonly AvroSchema[];
}

export type AvroSchema =
  | (Annotated & { readonly kind: (typeof PRIMITIVES)[number] })
  | (Annotated & { readonly kind: "array"; readonly items: AvroSchema })
  | (Annotated & { readonly kind: "map"; readonly values: AvroSchema })
  | (Named & { readonly kind: "enum"; readonly symbols: readonly string[] })
  | (Named & { readonly kind: "fixed"; readonly size: number })
  | AvroRecord
  | AvroUnion;

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const COMMENTS = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, "g");
const LONG_INTEGERS = new RegExp(String.raw`${STRING}|(?<![\d.eE+-])(-?\d{16,})(?![\d.eE])`, "g");
/** Stands before the digits of an integer that a double would round. */
const BIGINT_MARK = "\0bigint ";
const MOST_DEPTH = 500;

const invalid = (reason: string) => invalidDocument("Avro schema", `${reason}.`);

/** Java's library allows comments in a schema, and other readers do not. */
export function withoutComments(text: string): string {
  return text.replace(COMMENTS, "$1");
}

export function parseAvroSchema(text: string): AvroSchema {
  return new SchemaParser().parse(parseJson(text), "", 0);
}

/** What a schema is called in a union: its kind, or its name without the namespace. */
export function shortName(schema: AvroSchema): string {
  return "name" in schema ? schema.name.slice(schema.name.lastIndexOf(".") + 1) : schema.kind;
}

/** The branches of a union, or the schema itself if it is no union. */
export function branchesOf(schema: AvroSchema): readonly AvroSchema[] {
  return schema.kind === "union" ? schema.branches : [schema];
}

export function nonNullBranches(schema: AvroSchema): AvroSchema[] {
  return branchesOf(schema).filter(({ kind }) => kind !== "null");
}

export function isJsonObject(json: Json | undefined): json is JsonObject {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

function parseJson(text: string): Json {
  const marked = withoutComments(text).replace(LONG_INTEGERS, (token, digits) =>
    digits ? JSON.stringify(BIGINT_MARK + digits) : token,
  );
  try {
    return JSON.parse(marked, (_, value) =>
      typeof value === "string" && value.startsWith(BIGINT_MARK) ? BigInt(value.slice(BIGINT_MARK.length)) : value,
    );
  } catch {
    throw invalid("it is not JSON");
  }
}

class SchemaParser {
  private readonly named = new Map<string, AvroSchema>();

  parse(json: Json | undefined, namespace: string, depth: number): AvroSchema {
    if (depth > MOST_DEPTH) throw invalid(`it is nested more than ${MOST_DEPTH} deep`);
    if (Array.isArray(json)) return union(json.map((branch) => this.parse(branch, namespace, depth + 1)));
    const properties = isJsonObject(json) ? json : {};
    const type = isJsonObject(json) ? json.type : json;
    if (typeof type !== "string") throw invalid("a type is missing, or is not a name");
    const kind = PRIMITIVES.find((primitive) => primitive === type);
    if (kind) return { kind, properties };
    if (type === "array") return { kind: type, properties, items: this.parse(properties.items, namespace, depth + 1) };
    if (type === "map") return { kind: type, properties, values: this.parse(properties.values, namespace, depth + 1) };
    if (/^(record|error|enum|fixed)$/.test(type)) return this.define(type, properties, namespace, depth);
    const known = this.named.get(qualified(type, namespace)) ?? this.named.get(type);
    if (known) return known;
    throw invalid(`there is no type named ${type}`);
  }

  private define(type: string, properties: JsonObject, outer: string, depth: number): AvroSchema {
    const name = qualified(nameOf(properties), typeof properties.namespace === "string" ? properties.namespace : outer);
    if (this.named.has(name)) throw invalid(`it defines ${name} twice`);
    const register = <S extends AvroSchema>(schema: S): S => {
      this.named.set(name, schema);
      return schema;
    };
    if (type === "enum")
      return register({ kind: type, name, properties, symbols: listOf(properties, "symbols").map(String) });
    if (type === "fixed") {
      const { size } = properties;
      if (typeof size !== "number" || !Number.isInteger(size) || size < 0) throw invalid(`${name} has no valid size`);
      return register({ kind: type, name, properties, size });
    }
    const fields: AvroField[] = [];
    const record = register({ kind: "record", name, properties, fields });
    const namespace = name.slice(0, Math.max(name.lastIndexOf("."), 0));
    for (const member of listOf(properties, "fields")) {
      if (!isJsonObject(member)) throw invalid(`a field of ${name} is not an object`);
      fields.push({ name: nameOf(member), properties: member, schema: this.parse(member.type, namespace, depth + 1) });
    }
    if (hasRepeats(fields.map((member) => member.name))) throw invalid(`two fields of ${name} have one name`);
    return record;
  }
}

function union(branches: readonly AvroSchema[]): AvroUnion {
  if (branches.some(({ kind }) => kind === "union")) throw invalid("a union holds another");
  if (hasRepeats(branches.map((branch) => ("name" in branch ? branch.name : branch.kind))))
    throw invalid("a union has one type twice");
  return { kind: "union", branches };
}

function hasRepeats(names: readonly string[]): boolean {
  return new Set(names).size < names.length;
}

function qualified(name: string, namespace: string): string {
  return name.includes(".") || namespace === "" ? name : `${namespace}.${name}`;
}

function nameOf({ name }: JsonObject): string {
  if (typeof name === "string") return name;
  throw invalid("a field or a type has no name");
}

function listOf(properties: JsonObject, key: string): readonly Json[] {
  const list = properties[key];
  if (Array.isArray(list)) return list;
  throw invalid(`${nameOf(properties)} has no list of ${key}`);
}
