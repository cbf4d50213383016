import { analysisError, illegalArgumentError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import {
  BYTE,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_INTERVAL,
  INTEGER,
  isTimestamp,
  SHORT,
  STRING,
} from "../../types/data-type.js";
import { plusInterval, wholeMonthsBetween } from "../../types/datetime/arithmetic.js";
import {
  civilDate,
  floorMod,
  monthLength,
  plusMonths,
  WEEKDAY_NAMES,
  weekdayOf,
} from "../../types/datetime/calendar.js";
import { joinMicros, UNIT_MICROS } from "../../types/datetime/micros.js";
import { exactDate, exactInt, exactLong } from "../../types/datetime/overflow.js";
import { startOfDay, wallTimeAt } from "../../types/datetime/zones.js";
import { usesLegacyIntervals } from "../../types/interval/literal.js";
import type { CalendarInterval } from "../../types/value.js";
import { type CallBinder, type ScalarFunction, type ScalarLowering, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { type Sql, sql } from "../sql.js";
import { isOrdinaryDate, isWithin, nativeIf } from "./native-calendar.js";
import { exactly, sessionZone } from "./operands.js";

function dateAndDays([start, days]: readonly Expression[], binder: CallBinder): Expression[] {
  const date = start.type.kind === "string" || isTimestamp(start.type) ? binder.cast(start, DATE) : start;
  const count = days.type.kind === "string" ? daysFromText(days, binder) : days;
  return exactly(DATE, [INTEGER, SHORT, BYTE])([date, count], binder);
}

/** With ANSI mode off only constant text is taken, and it is checked at once. */
function daysFromText(text: Expression, binder: CallBinder): Expression {
  if (binder.settings.ansi) return binder.cast(text, INTEGER);
  if (!binder.isConstant(text)) return text;
  // Spark takes a NULL for no days.
  const days = binder.constant(text) === null ? 0 : binder.constant(binder.cast(text, INTEGER, "try"));
  if (days !== null) return literal(days, INTEGER);
  const functionName = binder.calledAs === "date_sub" ? "date_sub" : "date_add";
  const detail = `${functionName} takes a whole number of days, not ${text.display}.`;
  throw analysisError("SECOND_FUNCTION_ARGUMENT_NOT_INTEGER", detail, { functionName });
}

function movingByDays(sign: "+" | "-"): Pick<ScalarFunction, "params" | "coerce" | "returns" | "lower"> {
  return {
    params: { start: "any", days: "any" },
    coerce: dateAndDays,
    returns: DATE,
    lower: ([start, days], call, native) =>
      nativeIf(
        [isOrdinaryDate(start), isWithin(days, 100_000_000)],
        sql`${start} ${sql.raw(sign)} ${days}`,
        call,
        native,
      ),
  };
}

export const dateAdd = scalar({
  name: "date_add",
  aliases: ["dateadd"],
  display: "date_add",
  doc: "The date a number of days later.",
  example: ["date_add(DATE '2024-02-28', 2)", "2024-03-01"],
  ...movingByDays("+"),
  evaluate: (start: number, days: number) => (start + days) | 0,
});

export const dateSub = scalar({
  name: "date_sub",
  doc: "The date a number of days earlier.",
  example: ["date_sub(DATE '2024-03-01', 1)", "2024-02-29"],
  ...movingByDays("-"),
  evaluate: (start: number, days: number) => (start - days) | 0,
});

export const dateDiff = scalar({
  name: "datediff",
  aliases: ["date_diff"],
  doc: "The number of days from start to end.",
  example: ["datediff(DATE '2024-03-01', DATE '2024-02-01')", "29"],
  params: { end: DATE, start: DATE },
  returns: INTEGER,
  evaluate: (end: number, start: number) => (end - start) | 0,
  lower: ([end, start], call, native) =>
    nativeIf([end, start].map(isOrdinaryDate), sql`${end} - ${start}`, call, native),
});

export const subtractDates = scalar({
  name: "subtract_dates",
  visibility: "private",
  doc: "The interval from start to end.",
  params: { end: DATE, start: DATE },
  returns: (_, { settings }) =>
    usesLegacyIntervals(settings) ? CALENDAR_INTERVAL : { ...DAY_TIME_INTERVAL, end: "day" },
  display: ([end, start]) => `(${end} - ${start})`,
  compile:
    ({ type }) =>
    (end: number, start: number) => {
      if (type.kind === "dayTimeInterval") return exactLong(joinMicros(exactInt(end - start), 0));
      const months = wholeMonthsBetween(start, end);
      return { months, days: end - plusMonths(start, months), micros: 0n };
    },
  lower: ([end, start], call, native) =>
    call.type.kind === "dayTimeInterval"
      ? nativeIf([end, start].map(isOrdinaryDate), sql`(${end} - ${start}) * ${UNIT_MICROS.day}`, call, native)
      : undefined,
});

const monthsLater = (start: number, months: number) => exactDate(plusMonths(start, months));

function lowerMonthsLater([start, months]: readonly Sql[], call: Call, native: ScalarLowering): Sql {
  const conditions = [isOrdinaryDate(start), isWithin(months, 1_000_000)];
  return nativeIf(conditions, sql`${start} + to_months(${months})`, call, native);
}

export const addMonths = scalar({
  name: "add_months",
  doc: "The date a number of months later, or the last day of that month if it is too short.",
  example: ["add_months(DATE '2024-01-31', 1)", "2024-02-29"],
  params: { start: DATE, months: INTEGER },
  returns: DATE,
  evaluate: monthsLater,
  lower: lowerMonthsLater,
});

export const dateAddInterval = scalar({
  name: "date_add_interval",
  visibility: "private",
  doc: "A date moved by a year-month or calendar interval.",
  params: { start: DATE, interval: "any" },
  returns: DATE,
  compile(call) {
    if (call.args[1].type.kind === "yearMonthInterval") return monthsLater;
    const zone = sessionZone(call);
    return (start: number, interval: CalendarInterval) => {
      if (interval.micros === 0n) return exactDate(plusMonths(start, interval.months) + interval.days);
      if (!call.settings.ansi) {
        return wallTimeAt(exactLong(plusInterval(startOfDay(start, zone), interval, zone)), zone).days;
      }
      const detail = "A date cannot move by a part of a day. Cast it to a timestamp first.";
      throw illegalArgumentError("INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION", detail);
    };
  },
  lower: (args, call, native) =>
    call.args[1].type.kind === "yearMonthInterval" ? lowerMonthsLater(args, call, native) : undefined,
});

export const lastDay = scalar({
  name: "last_day",
  doc: "The last day of a date's month.",
  example: ["last_day(DATE '2024-02-10')", "2024-02-29"],
  params: { date: DATE },
  returns: DATE,
  evaluate(date: number) {
    const { year, month, day } = civilDate(date);
    return (date - day + monthLength(year, month)) | 0;
  },
  lower: ([date], call, native) => nativeIf([isOrdinaryDate(date)], sql`last_day(${date})`, call, native),
});

const WEEKDAYS_BY_NAME = new Map(
  WEEKDAY_NAMES.flatMap((name, weekday) =>
    [2, 3, name.length].map((length) => [name.slice(0, length).toUpperCase(), weekday] as const),
  ),
);

export const nextDay = scalar({
  name: "next_day",
  doc: "The first date after start that falls on a day of the week, named in full or by two or three letters.",
  example: ["next_day(DATE '2024-02-29', 'Mon')", "2024-03-04"],
  params: { start: DATE, dayOfWeek: STRING },
  returns: DATE,
  nullable: true,
  compile: (call) => (start: number, name: string) => {
    const weekday = WEEKDAYS_BY_NAME.get(name.toUpperCase());
    if (weekday !== undefined) return (start + 1 + floorMod(weekday - weekdayOf(start + 1), 7)) | 0;
    if (!call.settings.ansi) return null;
    throw illegalArgumentError("ILLEGAL_DAY_OF_WEEK", `'${name}' is not a day of the week.`, { string: name });
  },
});
