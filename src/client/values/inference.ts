import * as types from "../../types/data-type.js";
import { digitCount, wholeDigits } from "../../types/decimal.js";
import { typeSql } from "../../types/type-names.js";
import { Decimal } from "./decimal.js";
import { isPlainObject, kindOf } from "./input.js";
import { CalendarInterval, DayTimeInterval, YearMonthInterval } from "./intervals.js";
import { Geography, Geometry } from "./spatial.js";
import { LocalDate, LocalDateTime, LocalTime, Timestamp } from "./temporal.js";
import { Variant } from "./variant.js";

const CLASS_TYPES = [
  [Uint8Array, types.BINARY],
  [Date, types.TIMESTAMP],
  [Timestamp, types.TIMESTAMP],
  [LocalDate, types.DATE],
  [LocalTime, types.TIME],
  [LocalDateTime, types.TIMESTAMP_NTZ],
  [YearMonthInterval, types.YEAR_MONTH_INTERVAL],
  [DayTimeInterval, types.DAY_TIME_INTERVAL],
  [CalendarInterval, types.CALENDAR_INTERVAL],
  [Variant, types.VARIANT],
] as const;

/**
 * In rows every number is a DOUBLE, so that the type does not depend on the data. In a constant whole numbers are INTs
 * where they fit, since that is what lengths, positions and scales must be.
 */
type Source = "rows" | "constant";

/** The one type that holds all the values. */
export function inferType(values: readonly unknown[], path: string, source: Source): types.DataType {
  const present = values.filter((value) => value !== null && value !== undefined);
  if (present.length === 0) return types.NULL;
  if (present.every(Array.isArray)) return types.arrayType(inferType(present.flat(), `${path}[]`, source));
  if (present.every(isPlainObject)) return types.structType(inferFields(present, `${path}.`, source));
  if (present.every((value) => value instanceof Map)) {
    const keys = present.flatMap((map) => [...map.keys()]);
    const members = present.flatMap((map) => [...map.values()]);
    return types.mapType(inferType(keys, `${path}.key`, source), inferType(members, `${path}.value`, source));
  }
  if (present.every((value) => value instanceof Decimal)) return decimalTypeOf(present, path);
  if (present.every((value) => value instanceof Geometry)) return spatialTypeOf(present);
  if (present.every((value) => value instanceof Geography)) return spatialTypeOf(present);
  if (source === "constant" && present.every(isInt)) return types.INTEGER;
  const type = simpleType(present[0]);
  const stray = type ? present.find((value) => simpleType(value) !== type) : present[0];
  if (type && stray === undefined) return type;
  if (type) throw new TypeError(`${path} mixes ${typeSql(type)} with ${kindOf(stray)}. Give a schema, or one type.`);
  throw new TypeError(`${path} holds ${kindOf(stray)}, and no one Spark type fits all its values.`);
}

/** A field for each key of any of the objects, in the order they are first met. */
export function inferFields(objects: readonly object[], prefix = "", source: Source = "rows"): types.Field[] {
  const valuesByName = new Map<string, unknown[]>();
  for (const object of objects) {
    for (const [name, value] of Object.entries(object)) {
      const values = valuesByName.get(name);
      if (values) values.push(value);
      else valuesByName.set(name, [value]);
    }
  }
  return [...valuesByName].map(([name, values]) => types.field(name, inferType(values, prefix + name, source)));
}

function isInt(value: unknown): boolean {
  return typeof value === "number" && Object.is(value | 0, value);
}

function simpleType(value: unknown): types.DataType | undefined {
  if (typeof value === "number") return types.DOUBLE;
  if (typeof value === "string") return types.STRING;
  if (typeof value === "bigint") return types.LONG;
  if (typeof value === "boolean") return types.BOOLEAN;
  return CLASS_TYPES.find(([valueClass]) => value instanceof valueClass)?.[1];
}

function spatialTypeOf(shapes: readonly (Geometry | Geography)[]): types.SpatialType {
  const [{ kind, srid }] = shapes;
  return { kind, srid: shapes.every((shape) => shape.srid === srid) ? srid : types.ANY_SRID };
}

function decimalTypeOf(decimals: readonly Decimal[], path: string): types.DecimalType {
  let type = types.decimalType(0, 0);
  for (const { unscaled, scale } of decimals) {
    const widest = Math.max(type.scale, scale);
    type = types.decimalType(Math.max(wholeDigits(type), digitCount(unscaled) - scale) + widest, widest);
  }
  if (type.precision <= types.MAX_PRECISION) return type;
  throw new RangeError(`${path} needs ${type.precision} digits, and a DECIMAL has at most ${types.MAX_PRECISION}.`);
}
