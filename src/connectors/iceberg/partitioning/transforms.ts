// A partition's value is a function of a column: `day` puts 2024-03-01 10:30 in the partition 2024-03-01.
import { unsupported } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import { bucketOf } from "../../../functions/math/iceberg-bucket.js";
import type { Expression } from "../../../plan/expression.js";
import * as types from "../../../types/data-type.js";
import { daysOf, floorMod } from "../../../types/datetime/calendar.js";
import { MICROS_PER_HOUR, UNIT_MICROS } from "../../../types/datetime/micros.js";
import type { Value } from "../../../types/value.js";
import { stringAbove } from "../../table-formats/predicates.js";
import type { ValueRange } from "../../table-formats/skipping.js";
import { TABLE_SETTINGS } from "../metadata/values.js";

const EPOCH_YEAR = 1970;

/** `bucket[16]` has the name `bucket` and the width 16. */
export function parseTransform(transform: string): { name: string; width: number } {
  const [, name = transform, width] = /^(bucket|truncate)\[(\d+)\]$/.exec(transform) ?? [];
  return { name, width: Number(width) };
}

export function isTimeTransform(transform: string): boolean {
  return ["year", "month", "day", "hour"].includes(transform);
}

export function canTransform(transform: string, source: types.DataType): boolean {
  const { name } = parseTransform(transform);
  const isTime = source.kind === "date" || types.isTimestamp(source);
  const canTruncate = types.isIntegral(source) || ["decimal", "string", "binary"].includes(source.kind);
  if (isTimeTransform(name)) return name === "hour" ? types.isTimestamp(source) : isTime;
  if (name === "bucket" || name === "truncate") return canTruncate || (name === "bucket" && isTime);
  return !types.isNested(source) && source.kind !== "variant";
}

export function resultType(transform: string, source: types.DataType): types.DataType {
  const { name } = parseTransform(transform);
  if (name === "day") return types.DATE;
  if (name === "bucket" || isTimeTransform(name)) return types.INTEGER;
  return ["identity", "truncate", "void"].includes(name) ? source : types.STRING;
}

export function transformed(source: Expression, transform: string): Expression {
  const { call, cast } = createBinder(TABLE_SETTINGS);
  const { name, width } = parseTransform(transform);
  const { type } = source;
  const int = (value: number) => literal(value, types.INTEGER);
  const roundedDown = (value: Expression, step: Expression) => call("-", value, call("pmod", value, step));
  const years = () => call("-", call("year", cast(source, types.DATE)), int(EPOCH_YEAR));
  switch (name) {
    case "identity":
      return source;
    case "void":
      return literal(null, type);
    case "bucket":
      return call("iceberg_bucket", source, int(width));
    case "truncate": {
      if (type.kind === "string" || type.kind === "binary") return call("substring", source, int(1), int(width));
      if (type.kind !== "decimal") return roundedDown(source, int(width));
      const step = literal(BigInt(width), types.decimalType(Math.max(String(width).length, type.scale), type.scale));
      return cast(roundedDown(source, step), type, "ansi");
    }
    case "year":
      return years();
    case "month":
      return call("+", call("*", years(), int(12)), call("-", call("month", cast(source, types.DATE)), int(1)));
    case "day":
      return cast(source, types.DATE);
    case "hour": {
      const hour = literal(BigInt(MICROS_PER_HOUR), types.LONG);
      const micros = call("unix_micros", cast(source, types.TIMESTAMP));
      return cast(call("div", roundedDown(micros, hour), hour), types.INTEGER);
    }
    default:
      throw unsupported(`writing with the Iceberg transform ${transform}`);
  }
}

/** What partition values in some range tell of the column that they were made from. */
export function sourceRange(transform: string, source: types.DataType, partition: ValueRange): ValueRange {
  const { name, width } = parseTransform(transform);
  const { min = null, max = null, ...nulls } = partition;
  if (name === "identity") return partition;
  if (name === "truncate") return { ...nulls, min, max: lastTruncatedTo(max, width) };
  if (name !== "bucket" && !isTimeTransform(name)) return {};
  if (typeof min !== "number" || typeof max !== "number") return nulls;
  if (name === "bucket") {
    const lacks: ValueRange["lacks"] = (value, type) => {
      const hashesAlike = types.sameType(type, source) || (types.isIntegral(type) && types.isIntegral(source));
      return hashesAlike && (bucketOf(value, type, width) < min || bucketOf(value, type, width) > max);
    };
    return { ...nulls, lacks };
  }
  if (source.kind === "date") return { ...nulls, min: firstDay(name, min), max: firstDay(name, max + 1) - 1 };
  const start = (period: number) =>
    name === "hour" ? BigInt(period) * UNIT_MICROS.hour : BigInt(firstDay(name, period)) * UNIT_MICROS.day;
  return { ...nulls, min: start(min), max: start(max + 1) - 1n };
}

function firstDay(unit: string, period: number): number {
  if (unit === "day") return period;
  const months = unit === "year" ? 12 * period : period;
  return daysOf(EPOCH_YEAR + Math.floor(months / 12), floorMod(months, 12) + 1, 1);
}

/** A bound on the values that truncate to this one or a lower one. */
function lastTruncatedTo(value: Value, width: number): Value {
  if (typeof value === "number") return value + width - 1;
  if (typeof value === "bigint") return value + BigInt(width) - 1n;
  return (typeof value === "string" && stringAbove(value)) || null;
}
