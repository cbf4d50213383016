import type { Expression } from "../../plan/expression.js";
import { isDatetime } from "../../types/cast-rules.js";
import {
  DATE,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  isAnsiInterval,
  isTimestamp,
  TIMESTAMP,
} from "../../types/data-type.js";
import { explicitCast } from "../cast/cast-to.js";
import type { Binder } from "../definition.js";

/**
 * Binds an operator whose operands make it date, timestamp or interval arithmetic; undefined for any other.
 * The operator is `+`, `-`, `*`, `/`, `div` or `abs`; `-` with one argument negates.
 */
export function redirectTemporal(
  operator: string,
  args: readonly Expression[],
  binder: Binder,
): Expression | undefined {
  const [left, right] = args;
  if (args.length === 1) {
    if (operator === "abs" && isAnsiInterval(left.type)) return binder.call("interval_abs", left);
    return operator === "-" && isInterval(left.type) ? binder.call("interval_negate", left) : undefined;
  }
  if (args.length !== 2) return undefined;
  switch (operator) {
    case "+":
      return ofOneKind("interval_add", left, right, binder) ?? sum(left, right, binder);
    case "-":
      if (left.type.kind === "calendarInterval" && right.type.kind === "null") {
        return binder.call("interval_subtract", left, binder.cast(right, left.type));
      }
      return ofOneKind("interval_subtract", left, right, binder) ?? difference(left, right, binder);
    case "*":
      return scaled("multiply", left, right, binder) ?? scaled("multiply", right, left, binder);
    case "/":
      return scaled("divide", left, right, binder);
    case "div":
      return args.some(({ type }) => isAnsiInterval(type)) ? ofOneKind("interval_div", left, right, binder) : undefined;
    default:
      return undefined;
  }
}

function isInterval(type: DataType): boolean {
  return isAnsiInterval(type) || type.kind === "calendarInterval";
}

/** Whether it can be added to text, which is then read as a timestamp. A year-month interval cannot. */
function hasClockPart({ type }: Expression): boolean {
  return type.kind === "dayTimeInterval" || type.kind === "calendarInterval";
}

function ofOneKind(name: string, left: Expression, right: Expression, binder: Binder): Expression | undefined {
  const typed = (operand: Expression, other: Expression) =>
    operand.type.kind === "null" && isAnsiInterval(other.type) ? binder.cast(operand, other.type) : operand;
  const [a, b] = [typed(left, right), typed(right, left)];
  return isInterval(a.type) && a.type.kind === b.type.kind ? binder.call(name, a, b) : undefined;
}

function scaled(how: string, interval: Expression, factor: Expression, binder: Binder): Expression | undefined {
  if (interval.type.kind === "calendarInterval") return binder.call(`${how}_interval`, interval, factor);
  return isAnsiInterval(interval.type) ? binder.call(`interval_${how}`, interval, factor) : undefined;
}

function sum(left: Expression, right: Expression, binder: Binder): Expression | undefined {
  const moveBy = (start: Expression, step: Expression) =>
    move(
      start,
      "+",
      (isDatetime(start.type) || start.type.kind === "time") && step.type.kind === "null"
        ? binder.cast(step, DAY_TIME_INTERVAL)
        : step,
      binder,
    );
  const moved = moveBy(left, right) ?? moveBy(right, left);
  if (moved || (left.type.kind !== "date" && right.type.kind !== "date")) return moved;
  const [date, days] = left.type.kind === "date" ? [left, right] : [right, left];
  return binder.call("date_add", date, promoted(days, binder));
}

function difference(left: Expression, right: Expression, binder: Binder): Expression | undefined {
  const moved = move(left, "-", right, binder);
  if (moved) return moved;
  if (isTimestamp(left.type) || isTimestamp(right.type)) return binder.call("subtract_timestamps", left, right);
  if (left.type.kind === "time" && ["time", "null", "string"].includes(right.type.kind))
    return binder.call("subtract_times", left, right);
  if (right.type.kind === "date") return binder.call("subtract_dates", left, right);
  if (left.type.kind !== "date") return undefined;
  const other = promoted(right, binder);
  return binder.call(
    other.type.kind === "date" || other.type.kind === "null" ? "subtract_dates" : "date_sub",
    left,
    other,
  );
}

/** Text beside a date is a date in ANSI mode, and otherwise a number, as in any other arithmetic. */
function promoted(operand: Expression, binder: Binder): Expression {
  return operand.type.kind === "string" ? binder.cast(operand, binder.settings.ansi ? DATE : DOUBLE) : operand;
}

/** Moves a date, a time, a timestamp or text by an interval. */
function move(start: Expression, sign: "+" | "-", interval: Expression, binder: Binder): Expression | undefined {
  const [from, by] = [start.type, interval.type];
  if (!hasClockPart(interval) && !(isDatetime(from) && isInterval(by))) return undefined;
  if (from.kind === "date" && by.kind === "dayTimeInterval" && by.end === "day") {
    const days = binder.call("extractansiintervaldays", interval);
    return binder.call("date_add", start, sign === "+" ? days : binder.call("-", days));
  }
  const step = sign === "+" ? interval : binder.call("interval_negate", interval);
  const written = {
    display: `${start.display} ${sign} ${interval.display}`,
    folds: sign === "-" ? ("replaced" as const) : undefined,
  };
  if (from.kind === "time") return { ...binder.call("time_add_interval", start, step), ...written };
  if (from.kind === "date" && by.kind !== "dayTimeInterval") {
    return { ...binder.call("date_add_interval", start, step), ...written };
  }
  // Spark casts the result back to the type of the start, which it cannot do for an untyped NULL.
  if (from.kind === "null") return explicitCast(binder.cast(start, TIMESTAMP), from, binder.settings);
  const isConverted = from.kind === "date" || from.kind === "string";
  const moved = binder.call("timestamp_add_interval", isConverted ? binder.cast(start, TIMESTAMP) : start, step);
  return { ...(from.kind === "string" ? binder.cast(moved, from) : moved), ...written };
}
