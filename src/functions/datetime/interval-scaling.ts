import { arithmeticError, type QueryError, unclassifiedError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import {
  CALENDAR_INTERVAL,
  DAY_TIME_INTERVAL,
  DOUBLE,
  isFloating,
  isIntegral,
  YEAR_MONTH_INTERVAL,
} from "../../types/data-type.js";
import { fitsInt, fitsLong, MICROS_PER_DAY } from "../../types/datetime/micros.js";
import { exactInt, exactLong, intervalOverflow } from "../../types/datetime/overflow.js";
import { divideRounding, powerOfTen } from "../../types/decimal.js";
import { doubleToInt, doubleToLong } from "../../types/integers.js";
import type { CalendarInterval } from "../../types/value.js";
import { scalar } from "../definition.js";
import { arithmeticOverflow } from "../operators/failures.js";

/** Months or microseconds, or the number they are scaled by. */
type Amount = number | bigint;

function dividedByZero(): QueryError {
  return arithmeticError("INTERVAL_DIVIDED_BY_ZERO", "An interval is divided by zero. try_divide gives NULL instead.");
}

function fullType([{ type }]: readonly Expression[]) {
  return type.kind === "yearMonthInterval" ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL;
}

function lengthChecker({ type }: Call): (length: bigint) => Amount {
  return type.kind === "yearMonthInterval" ? (months) => exactInt(Number(months)) : exactLong;
}

/** What a count of the factor's digits must be divided by. */
function factorUnit({ args: [, { type }] }: Call): bigint {
  return powerOfTen(type.kind === "decimal" ? type.scale : 0);
}

function roundedHalfUp(length: number): bigint {
  if (!Number.isFinite(length)) throw unclassifiedError("ArithmeticException", "input is infinite or NaN");
  return BigInt(Math.sign(length) * Math.round(Math.abs(length)));
}

export const intervalMultiply = scalar({
  name: "interval_multiply",
  visibility: "private",
  doc: "An interval times a number, rounded half up to a month or a microsecond.",
  params: { interval: "any", factor: "numeric" },
  returns: fullType,
  display: ([interval, factor]) => `(${interval} * ${factor})`,
  compile(call) {
    const [checked, unit] = [lengthChecker(call), factorUnit(call)];
    return isFloating(call.args[1].type)
      ? (length: Amount, factor: number) => checked(roundedHalfUp(Number(length) * factor))
      : (length: Amount, factor: Amount) => checked(divideRounding(BigInt(length) * BigInt(factor), unit));
  },
});

export const intervalDivide = scalar({
  name: "interval_divide",
  visibility: "private",
  doc: "An interval over a number, rounded half up to a month or a microsecond.",
  params: { interval: "any", divisor: "numeric" },
  returns: fullType,
  display: ([interval, divisor]) => `(${interval} / ${divisor})`,
  compile(call) {
    const [checked, unit, { type }] = [lengthChecker(call), factorUnit(call), call.args[1]];
    return (length: Amount, divisor: Amount) => {
      if (Number(divisor) === 0) throw dividedByZero();
      if (isFloating(type)) return checked(roundedHalfUp(Number(length) / Number(divisor)));
      const quotient = divideRounding(BigInt(length) * unit, BigInt(divisor));
      const fits = typeof length === "number" ? fitsInt(Number(quotient)) : fitsLong(quotient);
      if (!fits && isIntegral(type)) throw intervalOverflow("try_divide");
      return checked(quotient);
    };
  },
});

/** A fraction of a month is dropped, and a fraction of a day becomes microseconds. */
function scaleFields(interval: CalendarInterval, scale: (field: number) => number, ansi: boolean): CalendarInterval {
  const whole = (value: number) => {
    if (ansi && !fitsInt(Number(doubleToLong(value)))) throw arithmeticOverflow("overflow");
    return doubleToInt(value);
  };
  const [months, days] = [whole(scale(interval.months)), whole(scale(interval.days))];
  const micros = scale(Number(interval.micros)) + MICROS_PER_DAY * (scale(interval.days) - days);
  return { months, days, micros: doubleToLong(Math.round(micros)) };
}

export const multiplyCalendarInterval = scalar({
  name: "multiply_interval",
  visibility: "private",
  doc: "A calendar interval times a number.",
  params: { interval: CALENDAR_INTERVAL, factor: DOUBLE },
  returns: CALENDAR_INTERVAL,
  nullable: true,
  compile: (call) => (interval: CalendarInterval, factor: number) =>
    scaleFields(interval, (field) => field * factor, call.settings.ansi),
});

export const divideCalendarInterval = scalar({
  name: "divide_interval",
  visibility: "private",
  doc: "A calendar interval over a number.",
  params: { interval: CALENDAR_INTERVAL, divisor: DOUBLE },
  returns: CALENDAR_INTERVAL,
  nullable: true,
  compile: (call) => (interval: CalendarInterval, divisor: number) => {
    if (divisor !== 0) return scaleFields(interval, (field) => field / divisor, call.settings.ansi);
    if (call.settings.ansi) throw dividedByZero();
    return null;
  },
});
