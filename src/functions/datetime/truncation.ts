import type { Call } from "../../plan/expression.js";
import { DATE, STRING, TIMESTAMP } from "../../types/data-type.js";
import { civilDate, daysOf, weekdayOf } from "../../types/datetime/calendar.js";
import { floorDivide, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE } from "../../types/datetime/micros.js";
import { exactDate, exactLong } from "../../types/datetime/overflow.js";
import { instantOf, offsetOf, startOfDay, wallTimeAt, type Zone } from "../../types/datetime/zones.js";
import { type Lazy, literalArgument, scalar } from "../definition.js";
import { sql } from "../sql.js";
import { fixedOffsetOf, isOrdinaryDate, isOrdinaryTimestamp, nativeIf, shifted } from "./native-calendar.js";
import { sessionZone } from "./operands.js";

const SHORT_NAMES = new Map(Object.entries({ DD: "DAY", MM: "MONTH", MON: "MONTH", YY: "YEAR", YYYY: "YEAR" }));

function unitNamed(name: string): string {
  const word = name.toUpperCase();
  return SHORT_NAMES.get(word) ?? word;
}

function startOfMonths(count: number): (date: number) => number {
  return (date) => {
    const { year, month } = civilDate(date);
    return daysOf(year, month - ((month - 1) % count), 1);
  };
}

const DATE_UNITS = new Map([
  ["WEEK", (date: number) => date - weekdayOf(date)],
  ["MONTH", startOfMonths(1)],
  ["QUARTER", startOfMonths(3)],
  ["YEAR", startOfMonths(12)],
]);

type Truncation = (instant: bigint, zone: Zone) => bigint;

/** No zone's offset has a part of a second. */
const byElapsed =
  (unit: bigint): Truncation =>
  (instant) =>
    BigInt.asIntN(64, floorDivide(instant, unit) * unit);

const byClock =
  (unit: number): Truncation =>
  (instant, zone) => {
    const { days, micros } = wallTimeAt(instant, zone);
    return instantOf(days, micros - (micros % unit), zone, offsetOf(instant, zone));
  };

const byCalendar =
  (truncate: (date: number) => number): Truncation =>
  (instant, zone) =>
    startOfDay(truncate(wallTimeAt(instant, zone).days), zone);

const TIMESTAMP_UNITS = new Map([
  ["MICROSECOND", byElapsed(1n)],
  ["MILLISECOND", byElapsed(1000n)],
  ["SECOND", byElapsed(1_000_000n)],
  ["MINUTE", byClock(MICROS_PER_MINUTE)],
  ["HOUR", byClock(MICROS_PER_HOUR)],
  ["DAY", byClock(MICROS_PER_DAY)],
  ...[...DATE_UNITS].map(([unit, truncate]) => [unit, byCalendar(truncate)] as const),
]);

/** Only for a unit that varies does generated code compute the value, and raise its error, if the unit is unknown. */
function computesBoth({ args, interpreted }: Call, unitIndex: number): boolean {
  return !interpreted && args[unitIndex].kind !== "literal";
}

function unitIn<Unit>(units: ReadonlyMap<string, Unit>, name: string | null): Unit | undefined {
  return name === null ? undefined : units.get(unitNamed(name));
}

/** DuckDB knows all the units by these names. */
function constantUnit(call: Call, index: number, known: ReadonlyMap<string, unknown>): string | undefined {
  const name = literalArgument(call, index);
  return typeof name === "string" && known.has(unitNamed(name)) ? unitNamed(name) : undefined;
}

export const trunc = scalar({
  name: "trunc",
  doc: "The first day of a date's YEAR, QUARTER, MONTH or WEEK; NULL for any other unit.",
  example: ["trunc(DATE '2024-05-17', 'quarter')", "2024-04-01"],
  params: { date: DATE, unit: STRING },
  returns: DATE,
  nullable: true,
  takes: "lazy",
  compile(call) {
    const isEager = computesBoth(call, 1);
    return (date: Lazy<number>, unit: Lazy<string>) => {
      const early = isEager ? date() : undefined;
      const truncate = early !== null && unitIn(DATE_UNITS, unit());
      if (!truncate) return null;
      const days = early ?? date();
      return days === null ? null : exactDate(truncate(days));
    };
  },
  interpreted: (call) => (computesBoth(call, 1) ? { ...call, interpreted: true } : undefined),
  lower([date], call, native) {
    const unit = constantUnit(call, 1, DATE_UNITS);
    if (!unit) return undefined;
    return nativeIf([isOrdinaryDate(date)], sql`date_trunc(${native.literal(unit, STRING)}, ${date})`, call, native);
  },
});

export const dateTrunc = scalar({
  name: "date_trunc",
  doc: "The start of a timestamp's unit, from YEAR down to MICROSECOND; NULL for an unknown unit.",
  example: ["date_trunc('hour', TIMESTAMP '2024-05-17 08:30:15')", "2024-05-17 08:00:00"],
  params: { unit: STRING, timestamp: TIMESTAMP },
  returns: TIMESTAMP,
  nullable: true,
  takes: "lazy",
  compile(call) {
    const zone = sessionZone(call);
    const isEager = computesBoth(call, 0);
    return (unit: Lazy<string>, timestamp: Lazy<bigint>) => {
      const name = unit();
      const truncate = unitIn(TIMESTAMP_UNITS, name);
      const instant = truncate || (isEager && name !== null) ? timestamp() : null;
      return truncate && instant !== null ? exactLong(truncate(instant, zone)) : null;
    };
  },
  interpreted: (call) => (computesBoth(call, 0) ? { ...call, interpreted: true } : undefined),
  lower([, timestamp], call, native) {
    const [unit, offset] = [constantUnit(call, 0, TIMESTAMP_UNITS), fixedOffsetOf(call, 1)];
    if (!unit || offset === undefined) return undefined;
    const start = shifted(sql`date_trunc(${native.literal(unit, STRING)}, ${shifted(timestamp, offset)})`, -offset);
    return nativeIf([isOrdinaryTimestamp(timestamp)], start, call, native);
  },
});
