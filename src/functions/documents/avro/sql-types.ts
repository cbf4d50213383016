// The Spark type that an Avro schema is read as.
import { limitExceeded, type QueryError, unclassifiedError } from "../../../errors/query-error.js";
import { parseDataType } from "../../../parser/data-type-parser.js";
import * as types from "../../../types/data-type.js";
import { checkedDecimalType } from "../../../types/decimal.js";
import type { Settings } from "../../../types/settings.js";
import { typeSql } from "../../../types/type-names.js";
import type { AvroOptions } from "./options.js";
import { type AvroRecord, type AvroSchema, branchesOf, nonNullBranches, shortName } from "./schema.js";

/** The property in which Spark notes a type that Avro lacks. */
export const SQL_TYPE_NOTE = "spark.sql.catalyst.type";

/** A few named types that each hold the one before twice make an enormous type. */
const MOST_TYPES = 200_000;

const PLAIN_TYPES = {
  null: types.NULL,
  boolean: types.BOOLEAN,
  int: types.INTEGER,
  long: types.LONG,
  float: types.FLOAT,
  double: types.DOUBLE,
  string: types.STRING,
  enum: types.STRING,
  bytes: types.BINARY,
  fixed: types.BINARY,
};

const LOGICAL_TYPES = new Map<string, types.DataType>([
  ["int date", types.DATE],
  ["long timestamp-millis", types.TIMESTAMP],
  ["long timestamp-micros", types.TIMESTAMP],
  ["long local-timestamp-millis", types.TIMESTAMP_NTZ],
  ["long local-timestamp-micros", types.TIMESTAMP_NTZ],
]);

/** Spark has no condition for a schema that does not suit a type. */
export function incompatible(detail: string): QueryError {
  return unclassifiedError("JavaException", detail);
}

export function mismatch(schema: AvroSchema, type: types.DataType, path: readonly string[]): QueryError {
  const logical = logicalTypeOf(schema);
  const avroType = branchesOf(schema).map(shortName).join(" or ") + (logical ? ` (${logical})` : "");
  return incompatible(`${describe(path)} is ${avroType} in Avro, which does not match ${typeSql(type)}.`);
}

export function describe(path: readonly string[]): string {
  return path.length > 0 ? `The field ${path.join(".")}` : "The value";
}

export function logicalTypeOf(schema: AvroSchema): string | undefined {
  const name = schema.kind === "union" ? undefined : schema.properties.logicalType;
  return typeof name === "string" ? name : undefined;
}

/** As Avro says, a decimal whose precision or scale is not valid is read as its bytes. */
export function decimalOf(schema: AvroSchema): types.DecimalType | undefined {
  if (schema.kind !== "bytes" && schema.kind !== "fixed" && schema.kind !== "long") return undefined;
  const { logicalType, precision, scale = 0 } = schema.properties;
  if (logicalType !== (schema.kind === "long" ? "custom-decimal" : "decimal")) return undefined;
  if (typeof precision !== "number" || typeof scale !== "number") return undefined;
  const isValid = Number.isInteger(precision) && Number.isInteger(scale) && precision > 0 && scale >= 0;
  const fits = scale <= precision && (schema.kind !== "fixed" || schema.size >= decimalBytes(precision));
  return isValid && fits ? checkedDecimalType(precision, scale) : undefined;
}

export function decimalBytes(precision: number): number {
  return Math.ceil((precision * Math.log2(10) + 1) / 8);
}

/** A union of INT and LONG, or of FLOAT and DOUBLE, is read as the wider. Gives that branch. */
export function widerBranch(branches: readonly AvroSchema[]): AvroSchema | undefined {
  const kinds = branches.map(({ kind }) => kind).sort();
  const isPair = /^(int,long|double,float)$/.test(kinds.join());
  return isPair ? branches.find(({ kind }) => kind === "long" || kind === "double") : undefined;
}

export function isNullable(schema: AvroSchema): boolean {
  return branchesOf(schema).some(({ kind }) => kind === "null");
}

export function sqlTypeOf(schema: AvroSchema, options: AvroOptions, settings: Settings): types.DataType {
  const open: AvroRecord[] = [];
  let count = 0;

  /** Undefined for what is dropped at the limit of recursion. */
  function typeOf(part: AvroSchema): types.DataType | undefined {
    if (++count > MOST_TYPES) throw limitExceeded("The number of types in an Avro schema", MOST_TYPES);
    if (part.kind === "record") return structOf(part);
    if (part.kind === "union") return unionOf(nonNullBranches(part));
    if (part.kind !== "array" && part.kind !== "map") return flatTypeOf(part, settings) ?? PLAIN_TYPES[part.kind];
    const inner = part.kind === "array" ? part.items : part.values;
    const type = typeOf(inner);
    if (!type) return undefined;
    return part.kind === "array"
      ? types.arrayType(type, isNullable(inner))
      : types.mapType(types.STRING, type, isNullable(inner));
  }

  function fieldsOf(name: string, member: AvroSchema, nullable: boolean): types.Field[] {
    const type = typeOf(member);
    return type ? [types.field(name, type, nullable)] : [];
  }

  function structOf(record: AvroRecord): types.DataType | undefined {
    const depth = open.filter((outer) => outer === record).length;
    if (depth > 0 && options.mostRecursion <= 0)
      throw incompatible(`The Avro record ${record.name} holds itself. Set recursiveFieldMaxDepth, from 1 to 15.`);
    if (depth > 0 && depth >= options.mostRecursion) return undefined;
    open.push(record);
    const fields = record.fields.flatMap(({ name, schema: member }) => fieldsOf(name, member, isNullable(member)));
    open.pop();
    return types.structType(fields);
  }

  function unionOf(branches: readonly AvroSchema[]): types.DataType | undefined {
    if (branches.length === 1) return typeOf(branches[0]);
    const wider = widerBranch(branches);
    if (wider) return wider.kind === "long" ? types.LONG : types.DOUBLE;
    const prefix = options.memberPrefix;
    const names = branches.map((branch, i) => (prefix === undefined ? `member${i}` : prefix + shortName(branch)));
    if (new Set(names.map((name) => name.toLowerCase())).size < names.length)
      throw incompatible(`Two members of an Avro union would have one name: ${names.join(", ")}.`);
    return types.structType(branches.flatMap((branch, i) => fieldsOf(names[i], branch, true)));
  }

  return typeOf(schema) ?? types.structType([]);
}

/** The type that a logical type or Spark's note gives a value that holds no others. */
export function flatTypeOf(schema: AvroSchema, settings: Settings): types.DataType | undefined {
  const logical = `${schema.kind} ${logicalTypeOf(schema)}`;
  const noted = schema.kind === "int" || schema.kind === "long" ? schema.properties[SQL_TYPE_NOTE] : undefined;
  const name = noted ?? (logical === "long time-micros" ? "time" : undefined);
  const type = decimalOf(schema) ?? LOGICAL_TYPES.get(logical);
  return type ?? (typeof name === "string" ? parseDataType(name, settings) : undefined);
}
