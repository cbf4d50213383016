// How ORC's types and Spark's correspond.
import { unsupported } from "../../../errors/query-error.js";
import { parseDataType } from "../../../parser/data-type-parser.js";
import * as types from "../../../types/data-type.js";
import { checkedDecimalType } from "../../../types/decimal.js";
import type { Settings } from "../../../types/settings.js";
import type { OrcType } from "./footer.js";
import type { TypeKind } from "./messages.js";

const PLAIN_TYPES = {
  boolean: types.BOOLEAN,
  byte: types.BYTE,
  short: types.SHORT,
  int: types.INTEGER,
  long: types.LONG,
  float: types.FLOAT,
  double: types.DOUBLE,
  string: types.STRING,
  varchar: types.STRING,
  char: types.STRING,
  binary: types.BINARY,
  date: types.DATE,
  timestamp: types.TIMESTAMP,
  instant: types.TIMESTAMP,
};

/** ORC lacks these types, so Spark stores their values as integers and notes the type. */
export const NOTED_KINDS: Partial<Record<types.DataType["kind"], TypeKind>> = {
  timestampNtz: "long",
  time: "long",
  dayTimeInterval: "long",
  yearMonthInterval: "int",
};

/** What each type that ORC can hold is written as. */
export const WRITTEN_KINDS: Partial<Record<types.DataType["kind"], TypeKind>> = {
  ...NOTED_KINDS,
  boolean: "boolean",
  byte: "byte",
  short: "short",
  integer: "int",
  long: "long",
  float: "float",
  double: "double",
  decimal: "decimal",
  string: "string",
  binary: "binary",
  date: "date",
  timestamp: "timestamp",
  array: "list",
  map: "map",
  struct: "struct",
};

/** With no `settings`, Spark's notes are left aside, and the type is that of the stored values. */
export function sqlTypeOf(column: OrcType, settings?: Settings): types.DataType {
  const children = column.children.map((child) => sqlTypeOf(child, settings));
  switch (column.kind) {
    case "union":
      throw unsupported("ORC columns of a union type");
    case "list":
      return types.arrayType(children[0]);
    case "map":
      return types.mapType(children[0], children[1]);
    case "struct":
      return types.structType(column.names.map((name, i) => types.field(name, children[i])));
    case "decimal":
      return checkedDecimalType(column.precision, column.scale);
    default: {
      const isInteger = column.kind === "int" || column.kind === "long";
      return settings && column.note && isInteger ? parseDataType(column.note, settings) : PLAIN_TYPES[column.kind];
    }
  }
}
