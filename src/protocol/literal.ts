import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as pb from "../../gen/spark/connect/expressions_pb.js";
import { unsupported } from "../errors/query-error.js";
import {
  arrayType,
  BOOLEAN,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  FLOAT,
  INTEGER,
  LONG,
  mapType,
  STRING,
  TIME,
  YEAR_MONTH_INTERVAL,
} from "../types/data-type.js";
import { timeType } from "../types/datetime/time-of-day.js";
import { checkedDecimalType } from "../types/decimal.js";
import type { CalendarInterval, MapValue, Row, Value } from "../types/value.js";
import { decodeType, encodeType } from "./data-type.js";
import { invalidPlan, nothingChosen } from "./invalid-plan.js";

export type LiteralInit = MessageInitShape<typeof pb.Expression_LiteralSchema>;

export interface TypedValue {
  readonly type: DataType;
  readonly value: Value;
}

/** `expected` is the type that an enclosing array, map or struct gives this member. */
export function decodeLiteral(message: pb.Expression_Literal, expected?: DataType): TypedValue {
  const declared = expected ?? (message.dataType && decodeType(message.dataType));
  const found = decodeBody(message.literalType, declared);
  if (!declared) return found;
  if (found.value === null || found.type.kind === declared.kind) return { type: declared, value: found.value };
  throw incompatible(declared, found.type.kind);
}

function decodeBody(body: pb.Expression_Literal["literalType"], declared: DataType | undefined): TypedValue {
  switch (body.case) {
    case "null":
      return { type: declared ?? decodeType(body.value), value: null };
    case "binary":
    case "boolean":
    case "integer":
    case "long":
    case "float":
    case "double":
    case "string":
    case "date":
    case "timestamp":
    case "timestampNtz":
      return { type: { kind: body.case }, value: body.value };
    case "byte":
      return { type: { kind: "byte" }, value: (body.value << 24) >> 24 };
    case "short":
      return { type: { kind: "short" }, value: (body.value << 16) >> 16 };
    case "yearMonthInterval":
      return { type: YEAR_MONTH_INTERVAL, value: body.value };
    case "dayTimeInterval":
      return { type: DAY_TIME_INTERVAL, value: body.value };
    case "calendarInterval": {
      const { months, days, microseconds } = body.value;
      return { type: { kind: body.case }, value: { months, days, micros: microseconds } };
    }
    case "decimal":
      return decodeDecimal(body.value, declared);
    case "array":
      return decodeArray(body.value, declared);
    case "map":
      return decodeMap(body.value, declared);
    case "struct":
      return decodeStruct(body.value, declared);
    case "specializedArray": {
      const { valueType } = body.value;
      if (!valueType.case) throw nothingChosen("SpecializedArray");
      return { type: arrayType(SPECIALIZED_TYPES[valueType.case], false), value: valueType.value.values };
    }
    case "time":
      return { type: timeType(body.value.precision ?? TIME.precision), value: body.value.nano };
    case undefined:
      throw nothingChosen("Literal");
  }
}

const SPECIALIZED_TYPES = {
  bools: BOOLEAN,
  ints: INTEGER,
  longs: LONG,
  floats: FLOAT,
  doubles: DOUBLE,
  strings: STRING,
};

/** The stated precision and scale are a minimum: they grow to hold the digits that were sent. */
function decodeDecimal(message: pb.Expression_Literal_Decimal, declared: DataType | undefined): TypedValue {
  const [, sign, whole, fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(message.value) ?? [];
  if (sign === undefined || whole + fraction === "") {
    throw invalidPlan("CANNOT_PARSE", `'${message.value}' is not a decimal number.`, { errorMsg: message.value });
  }
  const ownScale = fraction.length - Number(exponent);
  const digits = (whole + fraction).replace(/^0+(?=.)/, "") + "0".repeat(Math.max(0, -ownScale));
  const scale = Math.max(ownScale, 0);
  const stated = declared?.kind === "decimal" ? declared : message;
  const typeScale = Math.max(scale, stated.scale ?? 0);
  const precision = Math.max(stated.precision ?? 0, digits.length + typeScale - scale, typeScale);
  const type = checkedDecimalType(precision, typeScale);
  if (declared?.kind === "decimal" && (precision > declared.precision || typeScale > declared.scale)) {
    throw incompatible(declared, `decimal ${message.value}`);
  }
  return { type, value: BigInt(sign + digits) * 10n ** BigInt(typeScale - scale) };
}

function decodeArray({ elementType, elements }: pb.Expression_Literal_Array, declared?: DataType): TypedValue {
  const type = declared ?? (elementType && arrayType(decodeType(elementType)));
  if (type?.kind !== "array") throw missingType("ARRAY");
  return { type, value: decodeMembers(elements, () => type.element) };
}

function decodeMap({ keyType, valueType, keys, values }: pb.Expression_Literal_Map, declared?: DataType): TypedValue {
  const type = declared ?? (keyType && valueType && mapType(decodeType(keyType), decodeType(valueType)));
  if (type?.kind !== "map" || keys.length !== values.length) throw missingType("MAP");
  return {
    type,
    value: { keys: decodeMembers(keys, () => type.key), values: decodeMembers(values, () => type.value) },
  };
}

function decodeStruct({ structType, elements }: pb.Expression_Literal_Struct, declared?: DataType): TypedValue {
  const type = declared ?? (structType && decodeType(structType));
  if (type?.kind !== "struct" || type.fields.length !== elements.length) throw missingType("STRUCT");
  return { type, value: decodeMembers(elements, (i) => type.fields[i].type) };
}

function decodeMembers(members: readonly pb.Expression_Literal[], typeAt: (index: number) => DataType): Value[] {
  return members.map((member, i) => decodeLiteral(member, typeAt(i)).value);
}

function missingType(kind: string) {
  return invalidPlan(`${kind}_LITERAL_MISSING_DATA_TYPE`, `A literal ${kind} came without a type that fits it.`);
}

function incompatible(declared: DataType, literalTypeCase: string) {
  const detail = `A literal of type ${declared.kind} cannot hold a ${literalTypeCase}.`;
  return invalidPlan("INCOMPATIBLE_LITERAL_DATA_TYPE", detail, { dataTypeKindCase: declared.kind, literalTypeCase });
}

/** Nested values carry their types in the older fields, which clients of every version read. */
export function encodeLiteral(type: DataType, value: Value): LiteralInit {
  return { literalType: value === null ? { case: "null", value: encodeType(type) } : encodeBody(type, value) };
}

function encodeBody(type: DataType, value: Value): LiteralInit["literalType"] {
  const all = (member: DataType, values: Row) => values.map((item) => encodeLiteral(member, item));
  switch (type.kind) {
    case "null":
    case "variant":
    case "geometry":
    case "geography":
      throw unsupported(`sending a literal of type ${type.kind}`);
    case "boolean":
      return { case: type.kind, value: value as boolean };
    case "string":
      return { case: type.kind, value: value as string };
    case "binary":
      return { case: type.kind, value: value as Uint8Array };
    case "byte":
    case "short":
    case "integer":
    case "float":
    case "double":
    case "date":
    case "yearMonthInterval":
      return { case: type.kind, value: value as number };
    case "long":
    case "timestamp":
    case "timestampNtz":
    case "dayTimeInterval":
      return { case: type.kind, value: value as bigint };
    case "time":
      return { case: type.kind, value: { nano: value as bigint, precision: type.precision } };
    case "decimal":
      return {
        case: type.kind,
        value: { value: `${value}E-${type.scale}`, precision: type.precision, scale: type.scale },
      };
    case "calendarInterval": {
      const { months, days, micros } = value as CalendarInterval;
      return { case: type.kind, value: { months, days, microseconds: micros } };
    }
    case "array":
      return {
        case: type.kind,
        value: { elementType: encodeType(type.element), elements: all(type.element, value as Row) },
      };
    case "map": {
      const { keys, values } = value as MapValue;
      const types = { keyType: encodeType(type.key), valueType: encodeType(type.value) };
      return { case: type.kind, value: { ...types, keys: all(type.key, keys), values: all(type.value, values) } };
    }
    case "struct": {
      const elements = type.fields.map((member, i) => encodeLiteral(member.type, (value as Row)[i]));
      return { case: type.kind, value: { structType: encodeType(type), elements } };
    }
  }
}
