import duckdb from "@duckdb/node-bindings";
import { type Sql, sql } from "../functions/sql.js";
import { BINARY, BOOLEAN, type DataType, SPATIAL_PARTS } from "../types/data-type.js";

const SIMPLE_TYPES = {
  null: "BOOLEAN",
  boolean: "BOOLEAN",
  byte: "TINYINT",
  short: "SMALLINT",
  integer: "INTEGER",
  long: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "VARCHAR",
  binary: "BLOB",
  date: "DATE",
  // Zones are the evaluator's business, so the engine sees every timestamp as plain microseconds.
  timestamp: "TIMESTAMP",
  timestampNtz: "TIMESTAMP",
  time: "BIGINT",
  yearMonthInterval: "INTEGER",
  dayTimeInterval: "BIGINT",
  calendarInterval: "INTERVAL",
} as const;

/** How the engine holds a Spark type. Its structs name their fields by position, and cannot be empty. */
export type EngineType =
  | { readonly kind: "simple"; readonly name: (typeof SIMPLE_TYPES)[keyof typeof SIMPLE_TYPES] }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "list"; readonly element: EngineType }
  | { readonly kind: "struct"; readonly fields: readonly EngineType[] };

export function engineType(type: DataType): EngineType {
  const struct = (types: readonly DataType[]): EngineType => ({ kind: "struct", fields: types.map(engineType) });
  switch (type.kind) {
    case "decimal":
      return type;
    case "array":
      return { kind: "list", element: engineType(type.element) };
    case "map":
      return { kind: "list", element: struct([type.key, type.value]) };
    case "struct":
      return struct(type.fields.length > 0 ? type.fields.map((member) => member.type) : [BOOLEAN]);
    case "variant":
      return struct([BINARY, BINARY]);
    case "geometry":
    case "geography":
      return engineType(SPATIAL_PARTS);
    default:
      return { kind: "simple", name: SIMPLE_TYPES[type.kind] };
  }
}

export function engineTypeSql(type: DataType): Sql {
  return sqlOf(engineType(type));
}

function sqlOf(type: EngineType): Sql {
  switch (type.kind) {
    case "simple":
      return sql.raw(type.name);
    case "decimal":
      return sql`DECIMAL(${type.precision},${type.scale})`;
    case "list":
      return sql`${sqlOf(type.element)}[]`;
    case "struct":
      return sql`STRUCT(${type.fields.map((member, i) => sql`f${i} ${sqlOf(member)}`)})`;
  }
}

export function logicalType(type: EngineType): duckdb.LogicalType {
  switch (type.kind) {
    case "simple":
      return duckdb.create_logical_type(duckdb.Type[type.name]);
    case "decimal":
      return duckdb.create_decimal_type(type.precision, type.scale);
    case "list":
      return duckdb.create_list_type(logicalType(type.element));
    case "struct":
      return duckdb.create_struct_type(
        type.fields.map(logicalType),
        type.fields.map((_, i) => `f${i}`),
      );
  }
}
