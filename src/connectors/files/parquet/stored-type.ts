import type { SchemaElement, SchemaTree } from "hyparquet";
import { analysisError, arithmeticError, type QueryError } from "../../../errors/query-error.js";
import * as types from "../../../types/data-type.js";
import { isEnabled, type Settings } from "../../../types/settings.js";
import { spatialTypeOfCrs } from "../../../types/spatial/reference-systems.js";
import type { Footer } from "./footer.js";

/** How a file holds a column, with Parquet's several ways to write lists and maps made one. */
export type Stored =
  | StoredLeaf
  /** `levels` counts the nodes from the column down to its element, both included. */
  | { readonly kind: "array"; readonly element: Stored; readonly levels: 1 | 2 | 3 }
  | { readonly kind: "map"; readonly key: Stored; readonly value: Stored }
  | StoredStruct
  | { readonly kind: "variant"; readonly parts: StoredStruct }
  | { readonly kind: "unreadable"; readonly annotation: string };

export interface StoredLeaf {
  readonly kind: "leaf";
  /** What Spark reads it as when no schema says otherwise. */
  readonly type: types.DataType;
  readonly physical: string;
  /** What it is in the engine, where that is not the engine's type for `type`. */
  readonly form?: "zoned" | "nanos" | "bytes" | "uuid";
  readonly inMillis?: boolean;
  /** An instant in nanoseconds, which the engine would cut to microseconds. */
  readonly isZonedNanos?: boolean;
  /** Its annotation, if Spark reads it only with a given schema. */
  readonly illegal?: string;
}

export interface StoredStruct {
  readonly kind: "struct";
  readonly fields: readonly { readonly name: string; readonly id?: number; readonly stored: Stored }[];
  /** The engine gives a repeated group of one field as that field alone. */
  readonly isBare: boolean;
}

export function storedSchema(footer: Footer, settings: Settings): StoredStruct {
  const struct = ({ element, children }: SchemaTree): StoredStruct => ({
    kind: "struct",
    isBare: element.repetition_type === "REPEATED" && children.length === 1,
    fields: children.map((child) => ({ name: child.element.name, id: child.element.field_id, stored: member(child) })),
  });
  const member = (node: SchemaTree): Stored =>
    node.element.repetition_type === "REPEATED" ? { kind: "array", element: single(node), levels: 1 } : single(node);
  const single = (node: SchemaTree): Stored => {
    const { element, children } = node;
    if (children.length === 0) return leaf(element, settings);
    const [inner] = children;
    const annotation = element.logical_type?.type ?? element.converted_type;
    if (annotation === "LIST") {
      const isElement = inner.children.length !== 1 || ["array", `${element.name}_tuple`].includes(inner.element.name);
      return isElement
        ? { kind: "array", element: single(inner), levels: 2 }
        : { kind: "array", element: member(inner.children[0]), levels: 3 };
    }
    if ((annotation === "MAP" || annotation === "MAP_KEY_VALUE") && inner.children.length === 2) {
      return { kind: "map", key: member(inner.children[0]), value: member(inner.children[1]) };
    }
    return annotation === "VARIANT" ? { kind: "variant", parts: struct(node) } : struct(node);
  };
  return { ...struct(footer.tree), isBare: false };
}

const BY_ANNOTATION: Readonly<Record<string, types.DataType | undefined>> = {
  BOOLEAN: types.BOOLEAN,
  INT32: types.INTEGER,
  INT64: types.LONG,
  INT96: types.TIMESTAMP,
  FLOAT: types.FLOAT,
  DOUBLE: types.DOUBLE,
  BYTE_ARRAY: types.BINARY,
  FIXED_LEN_BYTE_ARRAY: types.BINARY,
  BSON: types.BINARY,
  INT_8: types.BYTE,
  INT_16: types.SHORT,
  INT_32: types.INTEGER,
  INT_64: types.LONG,
  UINT_8: types.SHORT,
  UINT_16: types.INTEGER,
  UINT_32: types.LONG,
  UINT_64: types.decimalType(20, 0),
  STRING: types.STRING,
  UTF8: types.STRING,
  ENUM: types.STRING,
  JSON: types.STRING,
  DATE: types.DATE,
};

function leaf(element: SchemaElement, settings: Settings): Stored {
  const logical = element.logical_type;
  const physical = element.type ?? "group";
  const inMillis =
    logical?.type === "TIMESTAMP" ? logical.unit === "MILLIS" : element.converted_type === "TIMESTAMP_MILLIS";
  const of = (type: types.DataType, form?: StoredLeaf["form"]): StoredLeaf => ({
    kind: "leaf",
    type,
    physical,
    form,
    inMillis,
  });
  if (logical?.type === "TIMESTAMP") {
    if (logical.unit === "NANOS") {
      const nanos = { ...of(types.LONG, "nanos"), isZonedNanos: logical.isAdjustedToUTC };
      if (isEnabled(settings, "spark.sql.legacy.parquet.nanosAsLong")) return nanos;
      return { ...nanos, illegal: `INT64 (TIMESTAMP(NANOS,${logical.isAdjustedToUTC}))` };
    }
    if (logical.isAdjustedToUTC) return of(types.TIMESTAMP, "zoned");
    return of(
      isEnabled(settings, "spark.sql.parquet.inferTimestampNTZ.enabled", true) ? types.TIMESTAMP_NTZ : types.TIMESTAMP,
    );
  }
  if (logical?.type === "GEOMETRY" || logical?.type === "GEOGRAPHY")
    return of(spatialTypeOfCrs(logical.type === "GEOMETRY" ? "geometry" : "geography", logical.crs ?? "OGC:CRS84"));
  if (logical?.type === "TIME" && logical.unit === "MICROS" && !logical.isAdjustedToUTC) return of(types.TIME);
  if (logical?.type === "TIME")
    return { kind: "unreadable", annotation: `${physical} (TIME(${logical.unit},${logical.isAdjustedToUTC}))` };
  if (logical?.type === "DECIMAL") return of(types.decimalType(logical.precision, logical.scale));
  const annotation =
    logical?.type === "INTEGER"
      ? `${logical.isSigned ? "" : "U"}INT_${logical.bitWidth}`
      : (logical?.type ?? element.converted_type ?? physical);
  if (annotation === "DECIMAL") return of(types.decimalType(element.precision ?? 0, element.scale ?? 0));
  if (annotation.startsWith("TIMESTAMP_")) return of(types.TIMESTAMP, "zoned");
  if (annotation === "BYTE_ARRAY" && isEnabled(settings, "spark.sql.parquet.binaryAsString"))
    return of(types.STRING, "bytes");
  // A column that is marked as all NULL has its physical type.
  const type = BY_ANNOTATION[annotation === "NULL" ? physical : annotation];
  if (!type) return { kind: "unreadable", annotation: `${physical} (${annotation})` };
  return of(type, type.kind === "binary" ? "bytes" : undefined);
}

export function naturalType(stored: Stored): types.DataType {
  switch (stored.kind) {
    case "leaf":
      if (stored.type.kind === "decimal" && stored.type.precision > types.MAX_PRECISION) {
        const parameters = { precision: String(stored.type.precision), maxPrecision: String(types.MAX_PRECISION) };
        const detail = `A column has decimals of ${parameters.precision} digits, and Spark's have at most ${parameters.maxPrecision}.`;
        throw arithmeticError("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", detail, parameters);
      }
      if (stored.illegal) throw unreadable(stored.illegal);
      return stored.type;
    case "array":
      return types.arrayType(naturalType(stored.element));
    case "map":
      return types.mapType(naturalType(stored.key), naturalType(stored.value));
    case "struct":
      return types.structType(stored.fields.map((member) => types.field(member.name, naturalType(member.stored))));
    case "variant":
      return types.VARIANT;
    case "unreadable":
      throw unreadable(stored.annotation);
  }
}

export function unreadable(parquetType: string): QueryError {
  const condition = parquetType.endsWith("(INTERVAL)") ? "PARQUET_TYPE_NOT_SUPPORTED" : "PARQUET_TYPE_ILLEGAL";
  return analysisError(condition, `Spark has no type for the Parquet type ${parquetType}.`, { parquetType });
}
