import { ANY_SRID, type DataType, type Field } from "../../types/data-type.js";
import { parseDate } from "../../types/datetime/text.js";
import { truncateTime } from "../../types/datetime/time-of-day.js";
import { fitsPrecision, rescale } from "../../types/decimal.js";
import { typeSql } from "../../types/type-names.js";
import type { Present, Value } from "../../types/value.js";
import { Decimal } from "./decimal.js";
import { isPlainObject, kindOf } from "./input.js";
import { CalendarInterval, DayTimeInterval, YearMonthInterval } from "./intervals.js";
import { Geography, Geometry } from "./spatial.js";
import { LocalDate, LocalDateTime, LocalTime, Timestamp } from "./temporal.js";
import { Variant } from "./variant.js";

type Encoder = (value: unknown) => Value;
/** Gives undefined for a value that is not of its type. */
type Attempt = (value: unknown) => Present | undefined;

const INTEGER_BITS = { byte: 8, short: 16, integer: 32 };

/** Turns users' values into a type's, and refuses any that would lose something. `path` names them in errors. */
export function encoder(type: DataType, nullable: boolean, path: string): Encoder {
  const attempt = attemptFor(type, path);
  return (value) => {
    if (value === null || value === undefined) {
      if (nullable) return null;
      throw new TypeError(`${path} may not be null.`);
    }
    const encoded = attempt(value);
    if (encoded === undefined) throw new TypeError(`${path} is ${typeSql(type)}, which cannot hold ${shown(value)}.`);
    return encoded;
  };
}

/** Takes the fields from an object by name, or from an array by position. */
export function recordEncoder(fields: readonly Field[], prefix = ""): (record: unknown) => Value[] | undefined {
  const encoders = fields.map(({ name, type, nullable }) => encoder(type, nullable, prefix + name));
  const names = new Set(fields.map(({ name }) => name));
  return (record) => {
    if (typeof record !== "object" || record === null) return undefined;
    if (Array.isArray(record)) {
      return record.length === fields.length ? encoders.map((encode, i) => encode(record[i])) : undefined;
    }
    const stray = Object.keys(record).find((name) => !names.has(name));
    if (stray !== undefined) throw new TypeError(`${prefix}${stray} is not in the schema.`);
    return fields.map(({ name }, i) => encoders[i](ownValue(record, name)));
  };
}

function ownValue(record: object, name: string): unknown {
  return Object.hasOwn(record, name) ? Reflect.get(record, name) : undefined;
}

function attemptFor(type: DataType, path: string): Attempt {
  switch (type.kind) {
    case "null":
      return () => undefined;
    case "boolean":
      return (value) => (typeof value === "boolean" ? value : undefined);
    case "byte":
    case "short":
    case "integer":
      return (value) => {
        const integer = asInteger(value, INTEGER_BITS[type.kind]);
        return integer === undefined ? undefined : Number(integer);
      };
    case "long":
      return (value) => asInteger(value, 64);
    case "float":
      return (value) => (typeof value === "number" ? Math.fround(value) : undefined);
    case "double":
      return (value) => (typeof value === "number" ? value : undefined);
    case "decimal":
      return (value) => {
        const decimal = asDecimal(value);
        if (!decimal) return undefined;
        const unscaled = rescale(decimal.unscaled, decimal.scale, type.scale);
        const isExact = rescale(unscaled, type.scale, decimal.scale) === decimal.unscaled;
        return isExact && fitsPrecision(unscaled, type.precision) ? unscaled : undefined;
      };
    case "string":
      return (value) => (typeof value === "string" && value.isWellFormed() ? value : undefined);
    case "binary":
      return (value) => (value instanceof Uint8Array ? value : undefined);
    case "date":
      return (value) => (value instanceof LocalDate ? value.epochDays : isoDays(value));
    case "time":
      return (value) => {
        const nanos = value instanceof LocalTime ? value.nanoOfDay : undefined;
        return nanos !== undefined && truncateTime(nanos, type.precision) === nanos ? nanos : undefined;
      };
    case "timestamp":
      return (value) => {
        const instant = value instanceof Date ? Timestamp.fromDate(value) : value;
        return instant instanceof Timestamp ? instant.epochMicros : undefined;
      };
    case "timestampNtz":
      return (value) => (value instanceof LocalDateTime ? value.localMicros : undefined);
    case "yearMonthInterval":
      return (value) => (value instanceof YearMonthInterval ? value.totalMonths : undefined);
    case "dayTimeInterval":
      return (value) => (value instanceof DayTimeInterval ? value.totalMicros : undefined);
    case "calendarInterval":
      return (value) => (value instanceof CalendarInterval ? value : undefined);
    case "variant":
      return (value) => (value instanceof Variant ? value : undefined);
    case "geometry":
    case "geography":
      return (value) => {
        const isShape = (value instanceof Geometry || value instanceof Geography) && value.kind === type.kind;
        return isShape && [ANY_SRID, value.srid].includes(type.srid) ? [value.srid, value.wkb] : undefined;
      };
    case "array": {
      const encodeElement = encoder(type.element, type.containsNull, `${path}[]`);
      return (value) => (Array.isArray(value) ? Array.from(value, encodeElement) : undefined);
    }
    case "map": {
      const encodeKey = encoder(type.key, false, `${path}.key`);
      const encodeValue = encoder(type.value, type.valueContainsNull, `${path}.value`);
      return (value) => {
        const map = isPlainObject(value) ? new Map(Object.entries(value)) : value;
        if (!(map instanceof Map)) return undefined;
        return { keys: Array.from(map.keys(), encodeKey), values: Array.from(map.values(), encodeValue) };
      };
    }
    case "struct": {
      const encodeRecord = recordEncoder(type.fields, `${path}.`);
      return (value) => (Array.isArray(value) || isPlainObject(value) ? encodeRecord(value) : undefined);
    }
  }
}

/** Only a whole date, such as `2024-02-29`. A cast would also take a year alone, and drop a time. */
function isoDays(value: unknown): number | undefined {
  return typeof value === "string" && /^\d{4}-\d\d-\d\d$/.test(value) ? parseDate(value) : undefined;
}

function asInteger(value: unknown, bits: number): bigint | undefined {
  const integer = typeof value === "number" && Number.isSafeInteger(value) ? BigInt(value) : value;
  return typeof integer === "bigint" && BigInt.asIntN(bits, integer) === integer ? integer : undefined;
}

/** A number stands for the digits that JavaScript prints for it. */
function asDecimal(value: unknown): Decimal | undefined {
  if (value instanceof Decimal) return value;
  return typeof value === "bigint" || Number.isFinite(value) ? Decimal.parse(String(value)) : undefined;
}

function shown(value: unknown): string {
  if (typeof value === "string" && !value.isWellFormed()) return "a string with a lone surrogate";
  const isNumber = typeof value === "number" || typeof value === "bigint" || value instanceof Decimal;
  return isNumber ? String(value) : kindOf(value);
}
