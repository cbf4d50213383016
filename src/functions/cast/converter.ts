import type { CastMode } from "../../plan/expression-node.js";
import { canAnsiCast, isDatetime } from "../../types/cast-rules.js";
import { withoutCollations } from "../../types/collation/collated-types.js";
import { childTypes, type DataType, isIntegral, sameType } from "../../types/data-type.js";
import { truncateTime } from "../../types/datetime/time-of-day.js";
import { bitWidth } from "../../types/integers.js";
import type { Settings } from "../../types/settings.js";
import { checkedWkb } from "../../types/spatial/wkb.js";
import type { MapValue, Row, SpatialValue, Value, VariantValue } from "../../types/value.js";
import { fromVariant, toVariant } from "../documents/variant/conversions.js";
import { type Casting, type Conversion, noConversion } from "./casting.js";
import { fromText, orNull } from "./from-text.js";
import { toNumber } from "./to-number.js";
import { toDate, toInterval, toTimestamp, toTimestampNtz } from "./to-temporal.js";
import { castText } from "./to-text.js";

type Converter = (value: Value) => Value;

export function modeOf(settings: Settings): CastMode {
  return settings.ansi ? "ansi" : "legacy";
}

/** Whether values of one type are values of the other as they stand. */
export function sameValues(from: DataType, to: DataType): boolean {
  return sameType(withoutCollations(from), withoutCollations(to), () => true);
}

/** Casts values from one type to another. The cast must be one that the mode allows. */
export function converter(from: DataType, to: DataType, settings: Settings, mode = modeOf(settings)): Converter {
  if (from.kind === "null" || sameValues(from, to)) return (value) => value;
  const strict = conversion({ from, to, settings, mode }) as Converter;
  const convert = mode === "try" && isDatetime(to) ? orNull(strict) : strict;
  return (value) => (value === null ? null : convert(value));
}

/** Takes a value of a type out of a variant. Unless it `raises`, a part that does not fit is NULL. */
export function variantConverter(
  type: DataType,
  settings: Settings,
  raises: boolean,
): (variant: VariantValue) => Value {
  const tryCast = (value: Value, from: DataType, to: DataType) =>
    canAnsiCast(from, to) ? converter(from, to, settings, "try")(value) : null;
  return fromVariant(type, { zone: settings.timeZone, raises, tryCast });
}

function conversion(casting: Casting): Conversion {
  const { from, to, settings, mode } = casting;
  if (from.kind === "variant") return variantConverter(to, settings, mode !== "try");
  if (to.kind === "variant") return toVariant(from);
  if (from.kind === "string") return fromText(casting);
  const members = () => childTypes(from).map((type, i) => converter(type, childTypes(to)[i], settings, mode));
  switch (to.kind) {
    case "string":
      return castText(from, settings.timeZone, mode !== "legacy");
    case "boolean":
      return from.kind === "date" ? () => null : (value: number | bigint) => Number(value) !== 0;
    case "byte":
    case "short":
    case "integer":
    case "long":
    case "float":
    case "double":
    case "decimal":
      return toNumber(to, casting);
    case "binary":
      return toBytes(casting);
    case "date":
      return toDate(casting);
    case "time":
      return (nanos: bigint) => truncateTime(nanos, to.precision);
    case "geometry":
    case "geography":
      return ([srid, wkb]: SpatialValue) => [srid, from.kind === to.kind ? wkb : checkedWkb(wkb, to.kind)];
    case "timestamp":
      return toTimestamp(casting);
    case "timestampNtz":
      return toTimestampNtz(casting);
    case "yearMonthInterval":
    case "dayTimeInterval":
      return toInterval(to, casting);
    case "array": {
      const [element] = members();
      return (items: Row) => items.map(element);
    }
    case "map": {
      const [key, value] = members();
      return (map: MapValue) => ({ keys: map.keys.map(key), values: map.values.map(value) });
    }
    case "struct": {
      const fields = members();
      return (row: Row) => fields.map((convert, i) => convert(row[i]));
    }
    case "null":
    case "calendarInterval":
      throw noConversion(casting);
  }
}

function toBytes(casting: Casting): Conversion {
  if (!isIntegral(casting.from)) throw noConversion(casting);
  const start = 8 - bitWidth(casting.from) / 8;
  return (value: number | bigint) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt(value));
    return bytes.subarray(start);
  };
}
