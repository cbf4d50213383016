import * as arrow from "@uwdata/flechette";
import { unsupportedOperationError } from "../errors/query-error.js";
import {
  arrayType,
  BINARY,
  BOOLEAN,
  BYTE,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  decimalType,
  type Field,
  FLOAT,
  field,
  INTEGER,
  LONG,
  MAX_PRECISION,
  mapType,
  NULL,
  SHORT,
  STRING,
  structType,
  TIME,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VARIANT,
  YEAR_MONTH_INTERVAL,
} from "../types/data-type.js";
import { findZone, formatOffset } from "../types/datetime/zones.js";
import { spatialType } from "../types/spatial/reference-systems.js";

const { Type, TimeUnit, IntervalUnit } = arrow;

export function toArrowField({ name, type, nullable }: Field, timeZone: string): arrow.Field {
  // Arrow does not allow a column of its null type to be declared non-null.
  return arrow.field(name, toArrowType(type, timeZone), nullable || type.kind === "null");
}

/** Arrow knows regions and offsets such as `-07:00`, and a client fails to read Java's other names, such as `GMT-7`. */
function arrowZone(name: string): string {
  const zone = findZone(name);
  if (zone?.fixedOffset === undefined || /^(UTC|GMT|Etc\/.*)$/.test(name)) return zone?.id ?? name;
  return formatOffset(zone.fixedOffset);
}

function toArrowType(type: DataType, timeZone: string): arrow.DataType {
  const child = (member: Field) => toArrowField(member, timeZone);
  switch (type.kind) {
    case "null":
      return arrow.nullType();
    case "boolean":
      return arrow.bool();
    case "byte":
      return arrow.int8();
    case "short":
      return arrow.int16();
    case "integer":
      return arrow.int32();
    case "long":
      return arrow.int64();
    case "float":
      return arrow.float32();
    case "double":
      return arrow.float64();
    case "decimal":
      return arrow.decimal128(type.precision, type.scale);
    case "string":
      return arrow.utf8();
    case "binary":
      return arrow.binary();
    case "date":
      return arrow.dateDay();
    case "time":
      return arrow.timeNanosecond();
    case "timestamp":
      return arrow.timestamp(TimeUnit.MICROSECOND, arrowZone(timeZone));
    case "timestampNtz":
      return arrow.timestamp(TimeUnit.MICROSECOND);
    case "yearMonthInterval":
      return arrow.interval(IntervalUnit.YEAR_MONTH);
    case "dayTimeInterval":
      return arrow.duration(TimeUnit.MICROSECOND);
    case "calendarInterval":
      return arrow.interval(IntervalUnit.MONTH_DAY_NANO);
    case "array":
      return arrow.list(child(field("element", type.element, type.containsNull)));
    case "map": {
      // A key is never nullable, even one of the null type.
      const key = arrow.field("key", toArrowType(type.key, timeZone), false);
      const entry = arrow.struct([key, child(field("value", type.value, type.valueContainsNull))]);
      return {
        typeId: Type.Map,
        keysSorted: false,
        children: [arrow.field("entries", entry, false)],
        offsets: Int32Array,
      };
    }
    case "struct":
      return arrow.struct(withDistinctNames(type.fields).map(child));
    case "variant":
      return arrow.struct([
        arrow.field("value", arrow.binary(), false),
        arrow.field("metadata", arrow.binary(), false, new Map([["variant", "true"]])),
      ]);
    case "geometry":
    case "geography": {
      const marks = new Map(Object.entries({ [type.kind]: "true", srid: String(type.srid) }));
      return arrow.struct([
        arrow.field("srid", arrow.int32(), false),
        arrow.field("wkb", arrow.binary(), false, marks),
      ]);
    }
  }
}

/** Clients read a struct by field name, so Spark numbers the names that repeat: `a_0`, `a_1`. */
function withDistinctNames(fields: readonly Field[]): readonly Field[] {
  if (new Set(fields.map(({ name }) => name)).size === fields.length) return fields;
  return fields.map((member, i) => {
    const namesakes = fields.flatMap(({ name }, j) => (name === member.name ? [j] : []));
    return namesakes.length > 1 ? { ...member, name: `${member.name}_${namesakes.indexOf(i)}` } : member;
  });
}

export function fromArrowField({ name, type, nullable }: arrow.Field): Field {
  return field(name ?? "", fromArrowType(type), nullable);
}

function fromArrowType(type: arrow.DataType): DataType {
  const found = sparkTypeOf(type);
  if (found) return found;
  const [kind] = Object.entries(Type).find(([, id]) => id === type.typeId) ?? ["unknown"];
  const typeName = type.typeId === Type.Int ? `Int(${type.bitWidth}, ${type.signed})` : kind;
  throw unsupportedOperationError("UNSUPPORTED_ARROWTYPE", `The Arrow type ${typeName} has no Spark type.`, {
    typeName,
  });
}

function sparkTypeOf(type: arrow.DataType): DataType | undefined {
  switch (type.typeId) {
    case Type.Null:
      return NULL;
    case Type.Bool:
      return BOOLEAN;
    case Type.Int:
      return type.signed ? { 8: BYTE, 16: SHORT, 32: INTEGER, 64: LONG }[type.bitWidth] : undefined;
    case Type.Float:
      return [undefined, FLOAT, DOUBLE][type.precision];
    case Type.Decimal: {
      const { bitWidth, precision, scale } = type;
      const fits = bitWidth === 128 && precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
      return fits ? decimalType(precision, scale) : undefined;
    }
    case Type.Utf8:
    case Type.LargeUtf8:
      return STRING;
    case Type.Binary:
    case Type.LargeBinary:
      return BINARY;
    case Type.Date:
      return type.unit === arrow.DateUnit.DAY ? DATE : undefined;
    case Type.Time:
      return type.unit === TimeUnit.NANOSECOND ? TIME : undefined;
    case Type.Timestamp:
      return type.timezone ? TIMESTAMP : TIMESTAMP_NTZ;
    case Type.Duration:
      return DAY_TIME_INTERVAL;
    case Type.Interval:
      return [YEAR_MONTH_INTERVAL, undefined, CALENDAR_INTERVAL][type.unit];
    case Type.List:
    case Type.LargeList:
      return arrayType(fromArrowType(type.children[0].type), type.children[0].nullable);
    case Type.Map: {
      const entry = fromArrowType(type.children[0].type);
      if (entry.kind !== "struct" || entry.fields.length !== 2) return undefined;
      return mapType(entry.fields[0].type, entry.fields[1].type, entry.fields[1].nullable);
    }
    case Type.Struct:
      if (isVariant(type.children)) return VARIANT;
      return markedSpatialType(type.children) ?? structType(type.children.map(fromArrowField));
    case Type.Dictionary:
      return fromArrowType(type.dictionary);
    default:
      return undefined;
  }
}

function markedSpatialType(fields: readonly arrow.Field[]): DataType | undefined {
  const [srid, wkb] = fields;
  if (fields.length !== 2 || sparkTypeOf(srid.type) !== INTEGER || sparkTypeOf(wkb.type) !== BINARY) return undefined;
  const kind = (["geometry", "geography"] as const).find((mark) => wkb.metadata?.get(mark) === "true");
  return kind && spatialType(kind, Number(wkb.metadata?.get("srid")));
}

function isVariant(fields: readonly arrow.Field[]): boolean {
  const [value, metadata] = fields;
  const isMarked = fields.length === 2 && value.name === "value" && metadata.metadata?.get("variant") === "true";
  return isMarked && fields.every(({ type }) => sparkTypeOf(type) === BINARY);
}
