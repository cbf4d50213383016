import { UTF8_BINARY } from "./collation/names.js";

/** A user-defined type travels as its SQL type, with what the client needs to rebuild it. */
export interface UserDefined {
  readonly jvmClass?: string;
  readonly pythonClass?: string;
  readonly serializedPythonClass?: string;
}

interface Kind<K extends string> {
  readonly kind: K;
  readonly userDefined?: UserDefined;
}

export type IntegralType = Kind<"byte"> | Kind<"short"> | Kind<"integer"> | Kind<"long">;
export type FloatingType = Kind<"float"> | Kind<"double">;
export type NumericType = IntegralType | FloatingType | DecimalType;
export type TimestampType = Kind<"timestamp"> | Kind<"timestampNtz">;

export interface DecimalType extends Kind<"decimal"> {
  readonly precision: number;
  readonly scale: number;
}

export interface StringType extends Kind<"string"> {
  /** Set for CHAR(n) and VARCHAR(n), which are strings everywhere but in a table's definition. */
  readonly bound?: { readonly kind: "char" | "varchar"; readonly length: number };
  /** A name as `collationNamed` gives it. Absent where none was stated, which compares as UTF8_BINARY does. */
  readonly collation?: string;
}

/** A time of day. `precision` is the number of digits in a second's fraction. */
export interface TimeType extends Kind<"time"> {
  readonly precision: number;
}

/** Shapes on a plane or on the globe. `srid` names their coordinate system, and is `ANY_SRID` if each has its own. */
export type SpatialType = (Kind<"geometry"> | Kind<"geography">) & { readonly srid: number };

export const YEAR_MONTH_UNITS = ["year", "month"] as const;
export const DAY_TIME_UNITS = ["day", "hour", "minute", "second"] as const;
export type YearMonthUnit = (typeof YEAR_MONTH_UNITS)[number];
export type DayTimeUnit = (typeof DAY_TIME_UNITS)[number];

/** The index of a word among the units of an interval, or -1. */
export function placeOfUnit(units: readonly string[], word: string): number {
  return units.indexOf(word);
}

export interface YearMonthIntervalType extends Kind<"yearMonthInterval"> {
  readonly start: YearMonthUnit;
  readonly end: YearMonthUnit;
}

export interface DayTimeIntervalType extends Kind<"dayTimeInterval"> {
  readonly start: DayTimeUnit;
  readonly end: DayTimeUnit;
}

export interface ArrayType extends Kind<"array"> {
  readonly element: DataType;
  readonly containsNull: boolean;
}

export interface MapType extends Kind<"map"> {
  readonly key: DataType;
  readonly value: DataType;
  readonly valueContainsNull: boolean;
}

export interface StructType extends Kind<"struct"> {
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  /** A JSON object, as text, so that large integers in it survive. */
  readonly metadata?: string;
}

export type DataType =
  | Kind<"null">
  | Kind<"boolean">
  | NumericType
  | StringType
  | Kind<"binary">
  | Kind<"date">
  | TimeType
  | TimestampType
  | YearMonthIntervalType
  | DayTimeIntervalType
  | Kind<"calendarInterval">
  | ArrayType
  | MapType
  | StructType
  | Kind<"variant">
  | SpatialType;

export const NULL = { kind: "null" } as const;
export const BOOLEAN = { kind: "boolean" } as const;
export const BYTE = { kind: "byte" } as const;
export const SHORT = { kind: "short" } as const;
export const INTEGER = { kind: "integer" } as const;
export const LONG = { kind: "long" } as const;
export const FLOAT = { kind: "float" } as const;
export const DOUBLE = { kind: "double" } as const;
export const STRING = { kind: "string" } as const;
export const BINARY = { kind: "binary" } as const;
export const DATE = { kind: "date" } as const;
export const TIME = { kind: "time", precision: 6 } as const;
export const TIMESTAMP = { kind: "timestamp" } as const;
export const TIMESTAMP_NTZ = { kind: "timestampNtz" } as const;
export const YEAR_MONTH_INTERVAL = { kind: "yearMonthInterval", start: "year", end: "month" } as const;
export const DAY_TIME_INTERVAL = { kind: "dayTimeInterval", start: "day", end: "second" } as const;
export const CALENDAR_INTERVAL = { kind: "calendarInterval" } as const;
export const VARIANT = { kind: "variant" } as const;

export const MAX_PRECISION = 38;
export const ANY_SRID = -1;

/** What a geometry or geography is made of, in the evaluator, the engine and Arrow. */
export const SPATIAL_PARTS = structType([field("srid", INTEGER, false), field("wkb", BINARY, false)]);

export function decimalType(precision: number, scale: number): DecimalType {
  return { kind: "decimal", precision, scale };
}

export function arrayType(element: DataType, containsNull = true): ArrayType {
  return { kind: "array", element, containsNull };
}

export function mapType(key: DataType, value: DataType, valueContainsNull = true): MapType {
  return { kind: "map", key, value, valueContainsNull };
}

export function structType(fields: readonly Field[]): StructType {
  return { kind: "struct", fields };
}

export function field(name: string, type: DataType, nullable = true): Field {
  return { name, type, nullable };
}

export function isIntegral(type: DataType): type is IntegralType {
  return type.kind === "integer" || type.kind === "long" || type.kind === "short" || type.kind === "byte";
}

export function isFloating(type: DataType): type is FloatingType {
  return type.kind === "double" || type.kind === "float";
}

export function isNumeric(type: DataType): type is NumericType {
  return isIntegral(type) || isFloating(type) || type.kind === "decimal";
}

export function isTimestamp(type: DataType): type is TimestampType {
  return type.kind === "timestamp" || type.kind === "timestampNtz";
}

export function isAnsiInterval(type: DataType): type is YearMonthIntervalType | DayTimeIntervalType {
  return type.kind === "yearMonthInterval" || type.kind === "dayTimeInterval";
}

export function isSpatial(type: DataType): type is SpatialType {
  return type.kind === "geometry" || type.kind === "geography";
}

export function isNested(type: DataType): type is ArrayType | MapType | StructType {
  return type.kind === "array" || type.kind === "map" || type.kind === "struct";
}

/** The fields of a struct. An array's element, and a map's key and value, count as fields too. */
export function membersOf(type: DataType): readonly Field[] {
  if (type.kind === "array") return [{ name: "element", type: type.element, nullable: type.containsNull }];
  if (type.kind !== "map") return type.kind === "struct" ? type.fields : [];
  return [
    { name: "key", type: type.key, nullable: false },
    { name: "value", type: type.value, nullable: type.valueContainsNull },
  ];
}

export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.fields.map((member) => member.type) : [];
}

/** The same type with each one inside it that is not nested replaced. */
export function mapLeafTypes(type: DataType, change: (leaf: DataType) => DataType): DataType {
  const inner = (child: DataType) => mapLeafTypes(child, change);
  if (type.kind === "array") return { ...type, element: inner(type.element) };
  if (type.kind === "map") return { ...type, key: inner(type.key), value: inner(type.value) };
  if (type.kind !== "struct") return change(type);
  return { ...type, fields: type.fields.map((member) => ({ ...member, type: inner(member.type) })) };
}

/** Whether the type, or one inside it at any depth, passes the test. */
export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || childTypes(type).some((child) => containsType(child, test));
}

const UNORDERED_KINDS: readonly DataType["kind"][] = ["map", "variant", "calendarInterval", "geometry", "geography"];

export function isOrderable(type: DataType): boolean {
  return !containsType(type, ({ kind }) => UNORDERED_KINDS.includes(kind));
}

/** Equality that leaves nullability aside. Field names are compared by `sameName`, in any case by default. */
export function sameType(a: DataType, b: DataType, sameName = equalIgnoringCase): boolean {
  if (a === b) return true;
  if (a.kind === "decimal") return b.kind === "decimal" && a.precision === b.precision && a.scale === b.scale;
  if (a.kind === "string") return b.kind === "string" && (a.collation ?? UTF8_BINARY) === (b.collation ?? UTF8_BINARY);
  if (a.kind === "time") return b.kind === "time" && a.precision === b.precision;
  if (isSpatial(a)) return b.kind === a.kind && a.srid === b.srid;
  if (isAnsiInterval(a)) return isAnsiInterval(b) && a.start === b.start && a.end === b.end;
  if (a.kind === "struct" && b.kind === "struct") {
    const matches = (member: Field, i: number) =>
      sameName(member.name, b.fields[i].name) && sameType(member.type, b.fields[i].type, sameName);
    return a.fields.length === b.fields.length && a.fields.every(matches);
  }
  const others = childTypes(b);
  return a.kind === b.kind && childTypes(a).every((child, i) => sameType(child, others[i], sameName));
}

export function equalIgnoringCase(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

/** The same type with NULL allowed at every depth. */
export function asNullable(type: DataType): DataType {
  if (type.kind === "array") return { ...type, element: asNullable(type.element), containsNull: true };
  if (type.kind === "map") {
    return { ...type, key: asNullable(type.key), value: asNullable(type.value), valueContainsNull: true };
  }
  if (type.kind !== "struct") return type;
  return {
    ...type,
    fields: type.fields.map((member) => ({ ...member, type: asNullable(member.type), nullable: true })),
  };
}
