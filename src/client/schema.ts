import { parseClientSchema } from "../parser/data-type-parser.js";
import * as types from "../types/data-type.js";
import { DEFAULT_SETTINGS } from "../types/settings.js";
import { typeFromJson, typeToJson } from "../types/type-json.js";
import { typeSql } from "../types/type-names.js";
import { clientError, withSparkErrors } from "./spark-error.js";
import { kindOf } from "./values/input.js";

/** A type in Spark's JSON notation. Simple types are names, such as `long` and `decimal(10,2)`. */
export type DataType =
  | string
  | { readonly type: "array"; readonly elementType: DataType; readonly containsNull: boolean }
  | {
      readonly type: "map";
      readonly keyType: DataType;
      readonly valueType: DataType;
      readonly valueContainsNull: boolean;
    }
  | StructType;

/** A schema in Spark's JSON notation. */
export interface StructType {
  readonly type: "struct";
  readonly fields: readonly StructField[];
}

export interface StructField {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

/** Columns in DDL, such as `id BIGINT NOT NULL, name STRING`, or what `DataFrame.schema` gave. */
export type Schema = string | StructType;

/** @internal */
export function schemaText(schema: Schema): string {
  if (Array.isArray(schema)) throw new TypeError('A schema gives types as well as names, as in "id INT, name STRING".');
  if (typeof schema !== "string" && schema?.type !== "struct")
    throw new TypeError(`A schema is DDL text or what schema() gives, not ${kindOf(schema)}.`);
  return typeof schema === "string" ? schema : JSON.stringify(schema);
}

/** @internal */
export function readSchema(schema: Schema): types.StructType {
  const text = schemaText(schema);
  const type = withSparkErrors(() =>
    text === schema ? parseClientSchema(text, DEFAULT_SETTINGS) : typeFromJson(text),
  );
  if (type.kind !== "struct") throw new TypeError(`A schema lists columns with their names, and ${text} does not.`);
  return type;
}

/** @internal */
export function toStructType(type: types.DataType): StructType {
  return JSON.parse(typeToJson(type));
}

/**
 * Columns may come in any order, but with no others beside them unless `isSubset`. Only a declared NOT NULL is checked.
 * @internal
 */
export function checkSchema(actual: types.StructType, expected: types.StructType, isSubset = false): void {
  const declared = actual.fields.filter(
    ({ name }) => !isSubset || expected.fields.some((field) => field.name === name),
  );
  const faults = [...mismatches(types.structType(declared), expected, "")];
  if (faults.length > 0) throw clientError("SCHEMA_MISMATCH", `The schema is not as declared: ${faults.join("; ")}.`);
}

function* mismatches(actual: types.DataType, expected: types.DataType, path: string): Generator<string> {
  if (actual.kind === "struct" && expected.kind === "struct") {
    const pathOf = (name: string) => (path ? `${path}.${name}` : name);
    const unmatched = new Set(actual.fields);
    for (const { name, type, nullable } of expected.fields) {
      const found = actual.fields.find((member) => member.name === name);
      if (!found) {
        yield `${pathOf(name)} is missing`;
        continue;
      }
      unmatched.delete(found);
      if (found.nullable && !nullable) yield `${pathOf(name)} may be NULL`;
      yield* mismatches(found.type, type, pathOf(name));
    }
    for (const { name } of unmatched) yield `${pathOf(name)} is not declared`;
  } else if (types.isNested(actual) && actual.kind === expected.kind) {
    const wanted = types.childTypes(expected);
    for (const [i, child] of types.childTypes(actual).entries()) yield* mismatches(child, wanted[i], `${path}[]`);
  } else if (!types.sameType(actual, expected)) {
    yield `${path} is ${typeSql(actual)}, not ${typeSql(expected)}`;
  }
}
