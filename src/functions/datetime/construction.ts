import { dateTimeError, type QueryError } from "../../errors/query-error.js";
import type { Call } from "../../plan/expression.js";
import {
  DATE,
  decimalType,
  INTEGER,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type TimestampType,
} from "../../types/data-type.js";
import { daysOf, isValidDate } from "../../types/datetime/calendar.js";
import {
  joinMicros,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  microsOfDay,
  wallTime,
} from "../../types/datetime/micros.js";
import { exactDate, exactLong } from "../../types/datetime/overflow.js";
import { microsOfTime } from "../../types/datetime/time-of-day.js";
import { findZone, fromLocal, instantOf, UTC, zoneOf } from "../../types/datetime/zones.js";
import { wrongArgumentCount } from "../arguments.js";
import { ANSI_CONFIG } from "../cast/casting.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { optional, uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { nativeIf } from "./native-calendar.js";
import { nullableUnlessAnsi, sessionZone } from "./operands.js";

function outOfBounds(rangeMessage: string): QueryError {
  const detail = `${rangeMessage}. With ANSI mode off the result is NULL.`;
  const parameters = { rangeMessage, ansiConfig: ANSI_CONFIG };
  return dateTimeError("DATETIME_FIELD_OUT_OF_BOUNDS.WITH_SUGGESTION", detail, parameters);
}

function dateOf(year: number, month: number, day: number, isStrict: boolean): number | null {
  if (Math.abs(year) < 1e9 && isValidDate(year, month, day)) return daysOf(year, month, day);
  if (isStrict) throw outOfBounds(`There is no date with year ${year}, month ${month} and day ${day}`);
  return null;
}

export const makeDate = scalar({
  name: "make_date",
  doc: "The date with these fields. One that does not exist fails in ANSI mode and is NULL otherwise.",
  example: ["make_date(2024, 2, 29)", "2024-02-29"],
  params: { year: INTEGER, month: INTEGER, day: INTEGER },
  returns: DATE,
  nullable: nullableUnlessAnsi,
  compile: (call) => (year: number, month: number, day: number) => {
    const date = dateOf(year, month, day, call.settings.ansi);
    return date === null ? null : exactDate(date);
  },
  lower([year, month, day], call, native) {
    const exists = [sql`${year} BETWEEN 1 AND 9999`, sql`${month} BETWEEN 1 AND 12`, sql`${day} BETWEEN 1 AND 28`];
    return nativeIf(exists, sql`make_date(${year}, ${month}, ${day})`, call, native);
  },
});

/** Second 60, with no fraction, is the start of the next minute. */
function clockTimeOf(hour: number, minute: number, micros: number, isStrict: boolean): number | null {
  const isWithin = (value: number, most: number) => value >= 0 && value <= most;
  if (isWithin(hour, 23) && isWithin(minute, 59) && isWithin(micros, MICROS_PER_MINUTE)) {
    return microsOfDay(hour, minute, 0, micros);
  }
  if (!isStrict) return null;
  const seconds = micros / MICROS_PER_SECOND;
  if (seconds > 60 && seconds < 61) {
    const parameters = { secAndMicros: String(seconds) };
    throw dateTimeError("INVALID_FRACTION_OF_SECOND", `Second 60 can have no fraction, as ${seconds} has.`, parameters);
  }
  throw outOfBounds(`There is no time with hour ${hour}, minute ${minute} and second ${seconds}`);
}

function timestampBuilder(call: Call, isStrict: boolean) {
  const isLocal = call.type.kind === "timestampNtz";
  const usual = isLocal ? UTC : sessionZone(call);
  return (year: number, month: number, day: number, hour: number, minute: number, second: bigint, name?: string) => {
    // Spark's interpreter looks the zone up first. Its generated code takes a bad one for one more bad field.
    if (name !== undefined && !isLocal && call.interpreted) zoneOf(name);
    const time = clockTimeOf(hour, minute, Number(second), isStrict);
    const date = dateOf(year, month, day, isStrict);
    if (time === null || date === null) return null;
    const zone = name === undefined || isLocal ? usual : isStrict ? zoneOf(name) : findZone(name);
    const { days, micros } = wallTime(date, time);
    return zone ? exactLong(instantOf(days, micros, zone)) : null;
  };
}

const FIELDS = {
  year: INTEGER,
  month: INTEGER,
  day: INTEGER,
  hour: INTEGER,
  minute: INTEGER,
  second: decimalType(16, 6),
};

export const dateAndTime = scalar({
  name: "date_and_time",
  visibility: "private",
  doc: "What the clocks show at a time of a date, or at its midnight.",
  params: { date: uncast(DATE), time: optional(uncast("time")) },
  returns: TIMESTAMP_NTZ,
  evaluate: (days: number, nanos = 0n) => exactLong(joinMicros(days, microsOfTime(nanos))),
});

export const instantInZone = scalar({
  name: "instant_in_zone",
  visibility: "private",
  doc: "The instant at which the clocks of a zone show a date and time.",
  params: { local: TIMESTAMP_NTZ, timezone: uncast(STRING) },
  returns: TIMESTAMP,
  evaluate: (micros: bigint, zone: string) => exactLong(fromLocal(micros, zone)),
});

/** With no type, `spark.sql.timestampType` decides. */
function timestampMaker(name: string, what: string, type?: TimestampType): ScalarFunction {
  const isTry = name.startsWith("try_");
  const counts = !type ? [1, 2, 3, 6, 7] : type.kind === "timestamp" ? [2, 3, 6, 7] : [2, 6];
  return scalar({
    name,
    doc: `The ${what} with these fields. One that does not exist ${isTry ? "is NULL" : "fails in ANSI mode and is NULL otherwise"}.`,
    example: [`${name}(2024, 2, 29, 8, 30, 15.5)`, "2024-02-29 08:30:15.5"],
    redirect(args, binder) {
      if (!counts.includes(args.length)) throw wrongArgumentCount(name, `[${counts.join(", ")}]`, args.length);
      if (args.length > 3) return undefined;
      const local = binder.call("date_and_time", ...args.slice(0, 2));
      const made =
        args.length === 3
          ? binder.call("instant_in_zone", local, args[2])
          : binder.cast(local, type?.kind === "timestampNtz" ? type : TIMESTAMP);
      const shownName = name.replace("_ltz", "");
      return {
        ...made,
        folds: "replaced",
        display: `${shownName}(${args.map((arg) => arg.display).join(", ")})`,
      };
    },
    params: { ...FIELDS, timezone: optional(STRING) },
    display: (args) => `${name}(${(isTry && !type ? args.slice(0, 6) : args).join(", ")})`,
    returns: (_, { settings }) => type ?? settings.timestampType,
    nullable: isTry || nullableUnlessAnsi,
    folds: isTry && !type ? "replaced" : undefined,
    compile: (call) => timestampBuilder(call, !isTry && call.settings.ansi),
    interpreted: (call) => (call.args.length > 6 ? { ...call, interpreted: true } : undefined),
  });
}

export const makeTimestamp = timestampMaker("make_timestamp", "timestamp");
export const tryMakeTimestamp = timestampMaker("try_make_timestamp", "timestamp");
export const makeTimestampLtz = timestampMaker("make_timestamp_ltz", "instant", TIMESTAMP);
export const tryMakeTimestampLtz = timestampMaker("try_make_timestamp_ltz", "instant", TIMESTAMP);
export const makeTimestampNtz = timestampMaker("make_timestamp_ntz", "timestamp without zone", TIMESTAMP_NTZ);
export const tryMakeTimestampNtz = timestampMaker("try_make_timestamp_ntz", "timestamp without zone", TIMESTAMP_NTZ);
