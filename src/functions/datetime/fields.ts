import { DATE, type DataType, decimalType, INTEGER, STRING } from "../../types/data-type.js";
import {
  civilDate,
  dayOfYear,
  MONTH_NAMES,
  quarterOf,
  WEEKDAY_NAMES,
  weekdayOf,
} from "../../types/datetime/calendar.js";
import { MICROS_PER_MINUTE, timeOfDay } from "../../types/datetime/micros.js";
import { wallTimeAt } from "../../types/datetime/zones.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { type Sql, sql } from "../sql.js";
import { isOrdinaryDate, isOrdinaryTimestamp, nativeIf, wallTimeSql } from "./native-calendar.js";
import { zoneOfArgument } from "./operands.js";

interface DateField extends Pick<ScalarFunction, "name" | "aliases" | "doc" | "canFail" | "visibility"> {
  /** The result for 2024-02-29. */
  readonly sample?: string;
  readonly returns?: DataType;
  readonly evaluate: (date: number) => number | string;
  readonly lower: (date: Sql) => Sql;
}

function dateField({ sample, lower, ...definition }: DateField): ScalarFunction {
  return scalar({
    example: sample ? [`${definition.name}(DATE '2024-02-29')`, sample] : undefined,
    params: { date: DATE },
    returns: INTEGER,
    lower: ([date], call, native) => nativeIf([isOrdinaryDate(date)], lower(date), call, native),
    ...definition,
  });
}

/** An ISO week belongs to the year of its Thursday. */
const thursdayOfWeek = (date: number) => date - weekdayOf(date) + 3;

export const year = dateField({
  name: "year",
  doc: "The year of a date.",
  sample: "2024",
  canFail: false,
  evaluate: (date) => civilDate(date).year,
  lower: (date) => sql`year(${date})`,
});

export const quarter = dateField({
  name: "quarter",
  doc: "The quarter of the year, from 1 to 4.",
  sample: "1",
  evaluate: (date) => quarterOf(civilDate(date).month),
  lower: (date) => sql`quarter(${date})`,
});

export const month = dateField({
  name: "month",
  doc: "The month of the year, from 1 to 12.",
  sample: "2",
  canFail: false,
  evaluate: (date) => civilDate(date).month,
  lower: (date) => sql`month(${date})`,
});

export const dayofmonth = dateField({
  name: "dayofmonth",
  aliases: ["day"],
  doc: "The day of the month, from 1 to 31.",
  sample: "29",
  evaluate: (date) => civilDate(date).day,
  lower: (date) => sql`day(${date})`,
});

export const dayofyear = dateField({
  name: "dayofyear",
  doc: "The day of the year, from 1 to 366.",
  sample: "60",
  evaluate: dayOfYear,
  lower: (date) => sql`dayofyear(${date})`,
});

export const dayofweek = dateField({
  name: "dayofweek",
  doc: "The day of the week, from 1 for Sunday to 7 for Saturday.",
  sample: "5",
  evaluate: (date) => weekdayOf(date + 1) + 1,
  lower: (date) => sql`dayofweek(${date}) + 1`,
});

export const weekday = dateField({
  name: "weekday",
  doc: "The day of the week, from 0 for Monday to 6 for Sunday.",
  sample: "3",
  evaluate: weekdayOf,
  lower: (date) => sql`isodow(${date}) - 1`,
});

export const isoWeekday = dateField({
  name: "iso_weekday",
  visibility: "private",
  doc: "The day of the week, from 1 for Monday to 7 for Sunday.",
  evaluate: (date) => weekdayOf(date) + 1,
  lower: (date) => sql`isodow(${date})`,
});

export const weekofyear = dateField({
  name: "weekofyear",
  doc: "The ISO week of the year. Weeks start on Monday, and week 1 is the first with four days in the year.",
  sample: "9",
  evaluate: (date) => Math.ceil(dayOfYear(thursdayOfWeek(date)) / 7),
  lower: (date) => sql`week(${date})`,
});

export const yearofweek = dateField({
  name: "yearofweek",
  visibility: "private",
  doc: "The year that a date's ISO week belongs to.",
  evaluate: (date) => civilDate(thursdayOfWeek(date)).year,
  lower: (date) => sql`isoyear(${date})`,
});

export const monthname = dateField({
  name: "monthname",
  doc: "The first three letters of the month's English name.",
  sample: "Feb",
  returns: STRING,
  evaluate: (date) => MONTH_NAMES[civilDate(date).month - 1].slice(0, 3),
  lower: (date) => sql`strftime(${date}, '%b')`,
});

export const dayname = dateField({
  name: "dayname",
  doc: "The first three letters of the English name of the day of the week.",
  sample: "Thu",
  returns: STRING,
  evaluate: (date) => WEEKDAY_NAMES[weekdayOf(date)].slice(0, 3),
  lower: (date) => sql`strftime(${date}, '%a')`,
});

function clockField(name: "hour" | "minute" | "second", sample: string): ScalarFunction {
  return scalar({
    name,
    doc: `The ${name} that the session's clocks show at a timestamp, or that of a time.`,
    example: [`${name}(TIMESTAMP '2024-02-29 08:30:15.5')`, sample],
    redirect: (args, binder) =>
      args.length === 1 && args[0].type.kind === "time" ? binder.call(`${name}_of_time`, args[0]) : undefined,
    params: { timestamp: "anyTimestamp" },
    returns: INTEGER,
    compile(call) {
      const zone = zoneOfArgument(call, 0);
      return (instant: bigint) => timeOfDay(wallTimeAt(instant, zone).micros)[name];
    },
    lower([timestamp], call, native) {
      return nativeIf(
        [isOrdinaryTimestamp(timestamp)],
        sql`${sql.raw(name)}(${wallTimeSql(timestamp, zoneOfArgument(call, 0), native)})`,
        call,
        native,
      );
    },
  });
}

export const hour = clockField("hour", "8");
export const minute = clockField("minute", "30");
export const second = clockField("second", "15");

export const secondWithFraction = scalar({
  name: "secondwithfraction",
  visibility: "private",
  doc: "The seconds of the minute, with their fraction.",
  params: { timestamp: "anyTimestamp" },
  returns: decimalType(8, 6),
  compile(call) {
    const zone = zoneOfArgument(call, 0);
    return (instant: bigint) => BigInt(wallTimeAt(instant, zone).micros % MICROS_PER_MINUTE);
  },
});
