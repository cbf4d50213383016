import type { Call } from "../../plan/expression.js";
import { TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import type { Zone } from "../../types/datetime/zones.js";
import type { Lowering, ScalarLowering } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import { zoneOfArgument } from "./operands.js";

// DuckDB has Spark's calendar, but takes the ends of the range for infinities and fails on overflow in its own way.
// So its functions are used for the years 1 to 9999, and the evaluator for the rest.

export function isOrdinaryDate(date: Sql): Sql {
  return sql`${date} BETWEEN DATE '0001-01-01' AND DATE '9999-12-31'`;
}

export function isOrdinaryTimestamp(timestamp: Sql): Sql {
  return sql`${timestamp} BETWEEN TIMESTAMP '0001-01-02' AND TIMESTAMP '9999-12-31'`;
}

/** From 1970 on, DuckDB's division, which rounds toward zero, rounds down. */
export function isSinceEpoch(timestamp: Sql): Sql {
  return sql`${timestamp} BETWEEN TIMESTAMP '1970-01-01' AND TIMESTAMP '9999-12-31'`;
}

/** About the years 69 to 3871, as seconds since 1970. */
export function isOrdinarySeconds(seconds: Sql): Sql {
  return isWithin(seconds, 60_000_000_000);
}

export function atSeconds(seconds: Sql): Sql {
  return sql`make_timestamp(CAST(${seconds} AS BIGINT) * 1000000)`;
}

export function isWithin(count: Sql, limit: number | bigint): Sql {
  return sql`${count} BETWEEN -${limit} AND ${limit}`;
}

/** DuckDB's result, in the call's type, for the rows that meet all the conditions. */
export function nativeIf(conditions: readonly Sql[], result: Sql, call: Call, native: ScalarLowering): Sql {
  return nativeWhen(sql.and(conditions), sql`CAST(${result} AS ${native.type(call.type)})`, native);
}

/** How far the clocks of an argument's zone are ahead of UTC, if that never changes. */
export function fixedOffsetOf(call: Call, index: number): number | undefined {
  return zoneOfArgument(call, index).fixedOffset;
}

export function shifted(timestamp: Sql, seconds: number): Sql {
  return seconds === 0 ? timestamp : sql`(${timestamp} + to_seconds(${seconds}))`;
}

/** What the clocks of a zone, which is the session's unless its offset is fixed, show at an ordinary instant. */
export function wallTimeSql(instant: Sql, { fixedOffset }: Zone, native: Lowering): Sql {
  if (fixedOffset !== undefined) return shifted(instant, fixedOffset);
  return native.evaluate("to_wall_time", [{ sql: instant, type: TIMESTAMP }], TIMESTAMP_NTZ);
}

/** The reverse of `wallTimeSql`. */
export function instantSql(wallTime: Sql, { fixedOffset }: Zone, native: Lowering): Sql {
  if (fixedOffset !== undefined) return shifted(wallTime, -fixedOffset);
  return native.evaluate("from_wall_time", [{ sql: wallTime, type: TIMESTAMP_NTZ }], TIMESTAMP);
}
