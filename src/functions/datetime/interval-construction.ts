import { arithmeticError } from "../../errors/query-error.js";
import {
  CALENDAR_INTERVAL,
  DAY_TIME_INTERVAL,
  decimalType,
  INTEGER,
  YEAR_MONTH_INTERVAL,
} from "../../types/data-type.js";
import { fitsInt, fitsLong, UNIT_MICROS } from "../../types/datetime/micros.js";
import { intervalOverflow } from "../../types/datetime/overflow.js";
import { ANSI_CONFIG } from "../cast/casting.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { withDefault } from "../parameters.js";
import { nullableUnlessAnsi } from "./operands.js";

const COUNT = withDefault(INTEGER, 0, INTEGER);
const SECONDS = withDefault(decimalType(18, 6), 0n, decimalType(18, 6));

/** Undefined where Spark's arithmetic on ints overflows, which it may do before the sum does. */
function totalOf(large: number, size: number, small: number): number | undefined {
  return fitsInt(large * size) && fitsInt(large * size + small) ? large * size + small : undefined;
}

function microsOf(days: number, hours: number, minutes: number, micros: bigint): bigint | undefined {
  let total = micros;
  for (const part of [
    BigInt(days) * UNIT_MICROS.day,
    BigInt(hours) * UNIT_MICROS.hour,
    BigInt(minutes) * UNIT_MICROS.minute,
  ]) {
    total += part;
    if (!fitsLong(part) || !fitsLong(total)) return undefined;
  }
  return total;
}

function calendarIntervalMaker(name: string, onOverflow: string): ScalarFunction {
  const isTry = name.startsWith("try_");
  return scalar({
    name,
    doc: `A calendar interval of months, days and microseconds. Overflow ${onOverflow}.`,
    example: [`${name}(1, 2, 0, 3, 4)`, "1 years 2 months 3 days 4 hours"],
    params: {
      years: isTry ? INTEGER : COUNT,
      months: COUNT,
      weeks: COUNT,
      days: COUNT,
      hours: COUNT,
      mins: COUNT,
      secs: SECONDS,
    },
    returns: CALENDAR_INTERVAL,
    nullable: isTry || nullableUnlessAnsi,
    folds: isTry ? "replaced" : undefined,
    compile:
      (call) =>
      (years: number, extraMonths: number, weeks: number, extraDays: number, ...time: [number, number, bigint]) => {
        const [months, days, micros] = [
          totalOf(years, 12, extraMonths),
          totalOf(weeks, 7, extraDays),
          microsOf(0, ...time),
        ];
        if (months !== undefined && days !== undefined && micros !== undefined) return { months, days, micros };
        if (isTry || !call.settings.ansi) return null;
        throw arithmeticError(
          "ARITHMETIC_OVERFLOW",
          "The interval is too large. try_make_interval gives NULL instead.",
          {
            message: "overflow",
            alternative: "",
            config: ANSI_CONFIG,
          },
        );
      },
  });
}

export const makeInterval = calendarIntervalMaker("make_interval", "fails in ANSI mode and gives NULL otherwise");
export const tryMakeInterval = calendarIntervalMaker("try_make_interval", "gives NULL");

function fitting<T>(length: T | undefined): T {
  if (length === undefined) throw intervalOverflow();
  return length;
}

export const makeYearMonthInterval = scalar({
  name: "make_ym_interval",
  doc: "A year-month interval.",
  example: ["make_ym_interval(1, 14)", "INTERVAL '2-2' YEAR TO MONTH"],
  params: { years: COUNT, months: COUNT },
  returns: YEAR_MONTH_INTERVAL,
  evaluate: (years: number, months: number) => fitting(totalOf(years, 12, months)),
});

export const makeDayTimeInterval = scalar({
  name: "make_dt_interval",
  doc: "A day-time interval.",
  example: ["make_dt_interval(1, 2, 90, 0.5)", "INTERVAL '1 03:30:00.5' DAY TO SECOND"],
  params: { days: COUNT, hours: COUNT, mins: COUNT, secs: SECONDS },
  returns: DAY_TIME_INTERVAL,
  evaluate: (...fields: Parameters<typeof microsOf>) => fitting(microsOf(...fields)),
});
