import { analysisError, sqlException } from "../../errors/query-error.js";
import { withoutLengths } from "../../functions/cast/cast-to.js";
import { parseSchema } from "../../parser/data-type-parser.js";
import {
  containsType,
  type DataType,
  type DecimalType,
  decimalType,
  type Field,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { DEFAULT_DECIMAL } from "../../types/decimal.js";
import { ignoresLengths, type Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-names.js";
import { checkDistinctNames, nameKey } from "../files/column-names.js";
import type { SourceColumn } from "./dialect.js";
import { invalid, type JdbcOptions } from "./options.js";

/** A column as a query reads it. */
export interface ReadColumn {
  readonly field: Field;
  /** With the lengths of CHAR and VARCHAR. */
  readonly declared: DataType;
  /** Absent where the user has given it another type than the database's. */
  readonly read?: SourceColumn["read"];
}

/** `chosen` has types to read some columns as. */
export function readColumns(
  columns: readonly SourceColumn[],
  chosen: readonly Field[],
  options: JdbcOptions,
  settings: Settings,
): ReadColumn[] {
  checkDistinctNames(
    columns.map(({ name }) => name),
    settings,
  );
  const types = typesByName(chosen, settings);
  return columns.map(({ name, type: own, typeName: jdbcClientType, scale, isSigned, notes, read }) => {
    const given = types.get(nameKey(name, settings));
    const isOwn = own && (!given || typeName(withoutLengths(given)) === typeName(withoutLengths(own)));
    const full = given ?? own;
    if (!full) {
      const detail = `Spark has no type for ${jdbcClientType}, the type of ${name}. Cast it in a query.`;
      throw sqlException("UNRECOGNIZED_SQL_TYPE", detail, { typeName: jdbcClientType, jdbcType: "OTHER" });
    }
    const type = withoutLengths(full);
    const declared = ignoresLengths(settings) ? type : full;
    const hasLengths = containsType(declared, (part) => part.kind === "string" && part.bound !== undefined);
    const metadata = JSON.stringify({
      ...notes,
      isSigned,
      isTimestampNTZ: options.prefersNtz,
      jdbcClientType,
      scale,
      __CHAR_VARCHAR_TYPE_STRING: hasLengths ? typeName(declared) : undefined,
    });
    return { field: { name, type, nullable: true, metadata }, declared, read: isOwn ? read : undefined };
  });
}

/** The fields in an option such as `customSchema`. */
export function fieldsOption(options: JdbcOptions, name: string, settings: Settings): readonly Field[] {
  const text = options.text(name);
  if (!text) return [];
  const schema = parseSchema(text, settings);
  if (schema.kind !== "struct") throw invalid(`The option ${name} takes names with types, as in "id BIGINT".`);
  checkDistinctNames(
    schema.fields.map((member) => member.name),
    settings,
  );
  return schema.fields;
}

export function typesByName(fields: readonly Field[], settings: Settings): Map<string, DataType> {
  return new Map(fields.map(({ name, type }) => [nameKey(name, settings), type]));
}

export function requireSameSchema(given: readonly Field[], actual: readonly Field[]): void {
  const [schema, actualSchema] = [given, actual].map((fields) =>
    fields.map(({ name, type }) => `${name} ${typeName(withoutLengths(type)).toUpperCase()}`).join(","),
  );
  if (schema === actualSchema) return;
  const detail = `The database has the columns ${actualSchema}, not ${schema}. To change a type, use customSchema.`;
  throw analysisError("USER_SPECIFIED_AND_ACTUAL_SCHEMA_MISMATCH", detail, { schema, actualSchema });
}

/** Past 38 digits, those after the point give way. */
export function decimalOf(precision: number, scale: number): DecimalType {
  if (precision === 0 && scale === 0) return DEFAULT_DECIMAL;
  const digits = Math.max(precision, scale);
  return decimalType(Math.min(digits, MAX_PRECISION), Math.max(scale - Math.max(digits - MAX_PRECISION, 0), 0));
}

export function boundedString(kind: "char" | "varchar", length: number): DataType {
  return { kind: "string", bound: { kind, length } };
}
