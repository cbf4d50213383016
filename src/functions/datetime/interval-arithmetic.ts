import { arithmeticError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import { tightestCommonType } from "../../types/coercion.js";
import { LONG } from "../../types/data-type.js";
import { fitsInt, fitsLong } from "../../types/datetime/micros.js";
import { exactInt, exactLong, intervalOverflow } from "../../types/datetime/overflow.js";
import { magnitude } from "../../types/decimal.js";
import type { CalendarInterval } from "../../types/value.js";
import { secondFirst } from "../argument-order.js";
import { ANSI_CONFIG } from "../cast/casting.js";
import { type CallBinder, type Implementation, type ScalarFunction, scalar } from "../definition.js";

function checkedMonths(months: number, tryForm?: string): number {
  if (fitsInt(months)) return months | 0;
  throw intervalOverflow(tryForm);
}

function checkedMicros(micros: bigint, tryForm?: string): bigint {
  if (fitsLong(micros)) return micros;
  throw intervalOverflow(tryForm);
}

/** Unlike the other two kinds, a calendar interval wraps around with ANSI mode off. */
function calendarInterval(months: number, days: number, micros: bigint, { settings }: Call): CalendarInterval {
  if (settings.ansi) return { months: exactInt(months), days: exactInt(days), micros: exactLong(micros) };
  return { months: months | 0, days: days | 0, micros: BigInt.asIntN(64, micros) };
}

function widerType([left, right]: readonly Expression[], { settings }: CallBinder) {
  return tightestCommonType(left.type, right.type, settings.ansi) ?? left.type;
}

function combining(verb: "add" | "subtract", symbol: string, sign: number): ScalarFunction {
  const [tryForm, longSign] = [`try_${verb}`, BigInt(sign)];
  return scalar({
    name: `interval_${verb}`,
    visibility: "private",
    doc: `The ${symbol} operator on two intervals of one kind.`,
    params: { left: "any", right: "any" },
    returns: widerType,
    display: ([left, right]) => `(${left} ${symbol} ${right})`,
    compile(call): Implementation {
      if (call.type.kind === "yearMonthInterval") return (a: number, b: number) => checkedMonths(a + sign * b, tryForm);
      if (call.type.kind === "dayTimeInterval") {
        return (a: bigint, b: bigint) => checkedMicros(a + longSign * b, tryForm);
      }
      return (a: CalendarInterval, b: CalendarInterval) =>
        calendarInterval(a.months + sign * b.months, a.days + sign * b.days, a.micros + longSign * b.micros, call);
    },
  });
}

export const intervalAdd = combining("add", "+", 1);
export const intervalSubtract = combining("subtract", "-", -1);

export const intervalNegate = scalar({
  name: "interval_negate",
  visibility: "private",
  doc: "The same interval in the other direction.",
  params: { interval: "any" },
  returns: ([{ type }]) => type,
  display: ([interval]) => `(- ${interval})`,
  compile(call): Implementation {
    if (call.type.kind === "yearMonthInterval") return (months: number) => checkedMonths(-months);
    if (call.type.kind === "dayTimeInterval") return (micros: bigint) => checkedMicros(-micros);
    return ({ months, days, micros }: CalendarInterval) => calendarInterval(-months, -days, -micros, call);
  },
});

export const intervalAbs = scalar({
  name: "interval_abs",
  display: "abs",
  visibility: "private",
  doc: "The length of an interval, without its sign.",
  params: { interval: "any" },
  returns: ([{ type }]) => type,
  evaluate: (length: number | bigint) =>
    typeof length === "number" ? checkedMonths(Math.abs(length)) : checkedMicros(magnitude(length)),
});

export const intervalDiv = scalar({
  name: "interval_div",
  visibility: "private",
  doc: "How many whole times one interval goes into another.",
  params: { dividend: "any", divisor: "any" },
  returns: LONG,
  nullable: true,
  display: ([dividend, divisor]) => `(${dividend} div ${divisor})`,
  order: secondFirst,
  compile:
    ({ settings }) =>
    (dividend: number | bigint, divisor: number | bigint) => {
      if (Number(divisor) !== 0) {
        const quotient = BigInt(dividend) / BigInt(divisor);
        return typeof dividend === "number" ? BigInt.asIntN(32, quotient) : BigInt.asIntN(64, quotient);
      }
      if (!settings.ansi) return null;
      throw arithmeticError("DIVIDE_BY_ZERO", "The divisor is an empty interval.", { config: ANSI_CONFIG });
    },
});
