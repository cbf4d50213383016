import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as pb from "../../gen/spark/connect/types_pb.js";
import { unsupported } from "../errors/query-error.js";
import { collationOf } from "../types/collation/collated-types.js";
import { collationNamed, INDETERMINATE } from "../types/collation/names.js";
import {
  arrayType,
  DAY_TIME_UNITS,
  type DataType,
  type Field,
  mapType,
  structType,
  TIME,
  YEAR_MONTH_UNITS,
} from "../types/data-type.js";
import { timeType } from "../types/datetime/time-of-day.js";
import { checkedDecimalType } from "../types/decimal.js";
import { spatialType } from "../types/spatial/reference-systems.js";
import { fieldMetadata } from "../types/type-json.js";
import { userDefinedType } from "../types/user-defined.js";
import { meaningOf, nothingChosen, required } from "./invalid-plan.js";

export type DataTypeInit = MessageInitShape<typeof pb.DataTypeSchema>;

/** `parse` reads the types that arrive as DDL text. */
export function decodeType(message: pb.DataType | undefined, parse?: (text: string) => DataType): DataType {
  const { kind } = required(message, "DataType.kind");
  const decode = (child: pb.DataType | undefined) => decodeType(child, parse);
  switch (kind.case) {
    case "null":
    case "binary":
    case "boolean":
    case "byte":
    case "short":
    case "integer":
    case "long":
    case "float":
    case "double":
    case "date":
    case "timestamp":
    case "timestampNtz":
    case "calendarInterval":
    case "variant":
      return { kind: kind.case };
    case "string":
      if (/^(UTF8_BINARY)?$/i.test(kind.value.collation)) return { kind: "string" };
      return {
        kind: "string",
        collation: kind.value.collation === INDETERMINATE ? INDETERMINATE : collationNamed(kind.value.collation),
      };
    case "char":
    case "varChar":
      return { kind: "string", bound: { kind: kind.case === "char" ? "char" : "varchar", length: kind.value.length } };
    case "decimal":
      return checkedDecimalType(kind.value.precision ?? 10, kind.value.scale ?? 0);
    case "yearMonthInterval":
      return { kind: kind.case, ...unitRange(kind.value, YEAR_MONTH_UNITS) };
    case "dayTimeInterval":
      return { kind: kind.case, ...unitRange(kind.value, DAY_TIME_UNITS) };
    case "array":
      return arrayType(decode(kind.value.elementType), kind.value.containsNull);
    case "map":
      return mapType(decode(kind.value.keyType), decode(kind.value.valueType), kind.value.valueContainsNull);
    case "struct":
      return structType(
        kind.value.fields.map(({ name, dataType, nullable, metadata }) => {
          return { name, type: decode(dataType), nullable, metadata: fieldMetadata(metadata) };
        }),
      );
    case "udt": {
      const { jvmClass, pythonClass, serializedPythonClass, sqlType } = kind.value;
      if (!sqlType) throw unsupported("user-defined types that only a JVM class describes");
      return userDefinedType(decode(sqlType), { jvmClass, pythonClass, serializedPythonClass });
    }
    case "unparsed":
      return required(parse, "DataType.kind")(kind.value.dataTypeString);
    case "time":
      return timeType(kind.value.precision ?? TIME.precision);
    case "geometry":
    case "geography":
      return spatialType(kind.case, kind.value.srid);
    case undefined:
      throw nothingChosen("DataType");
  }
}

function unitRange<Unit>({ startField, endField }: { startField?: number; endField?: number }, units: readonly Unit[]) {
  const first = startField ?? 0;
  const last = Math.max(first, endField ?? startField ?? units.length - 1);
  const unit = (index: number) => meaningOf<number, Unit>(index, units, "IntervalField");
  return { start: unit(first), end: unit(last) };
}

export function encodeType(type: DataType): DataTypeInit {
  if (type.userDefined) {
    const sqlType = encodeType({ ...type, userDefined: undefined });
    return { kind: { case: "udt", value: { type: "udt", ...type.userDefined, sqlType } } };
  }
  switch (type.kind) {
    case "string":
      if (!type.bound) return { kind: { case: "string", value: { collation: collationOf(type) } } };
      return { kind: { case: type.bound.kind === "char" ? "char" : "varChar", value: { length: type.bound.length } } };
    case "decimal":
      return { kind: { case: "decimal", value: { precision: type.precision, scale: type.scale } } };
    case "time":
      return { kind: { case: "time", value: { precision: type.precision } } };
    case "geometry":
    case "geography":
      return { kind: { case: type.kind, value: { srid: type.srid } } };
    case "yearMonthInterval":
    case "dayTimeInterval": {
      const units: readonly string[] = type.kind === "dayTimeInterval" ? DAY_TIME_UNITS : YEAR_MONTH_UNITS;
      const value = { startField: units.indexOf(type.start), endField: units.indexOf(type.end) };
      return { kind: { case: type.kind, value } };
    }
    case "array":
      return {
        kind: { case: "array", value: { elementType: encodeType(type.element), containsNull: type.containsNull } },
      };
    case "map": {
      const { key, value, valueContainsNull } = type;
      return {
        kind: { case: "map", value: { keyType: encodeType(key), valueType: encodeType(value), valueContainsNull } },
      };
    }
    case "struct":
      return { kind: { case: "struct", value: { fields: type.fields.map(encodeField) } } };
    default:
      return { kind: { case: type.kind, value: {} } };
  }
}

function encodeField({ name, type, nullable, metadata }: Field) {
  return { name, dataType: encodeType(type), nullable, metadata };
}
