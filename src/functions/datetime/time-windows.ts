import { analysisError, illegalArgumentError, isDataError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { implicitCastTarget } from "../../types/coercion.js";
import {
  arrayType,
  CALENDAR_INTERVAL,
  DAY_TIME_INTERVAL,
  type DataType,
  field,
  INTEGER,
  isTimestamp,
  LONG,
  STRING,
  structType,
} from "../../types/data-type.js";
import { floorDivide, UNIT_MICROS } from "../../types/datetime/micros.js";
import { magnitude } from "../../types/decimal.js";
import { parseCalendarInterval } from "../../types/interval/text.js";
import { typeSql } from "../../types/type-names.js";
import type { CalendarInterval } from "../../types/value.js";
import { checkGeneratedLength } from "../collections/failures.js";
import { type Binder, type CallBinder, literalArgument, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { isOrdinaryTimestamp, nativeIf } from "./native-calendar.js";

// These give a row's own window. `analyzer/time-windows.ts` repeats rows for sliding windows and merges sessions.

/** The metadata that marks a window's column, by the function that made it. */
export const WINDOW_MARKS = { window: "spark.timeWindow", session_window: "spark.sessionWindow" };

function windowType([{ type }]: readonly Expression[]): DataType {
  return structType([field("start", type), field("end", type)]);
}

function isWindowType(type: DataType): boolean {
  const fields = type.kind === "struct" ? type.fields : [];
  return fields.map(({ name }) => name).join() === "start,end" && fields.every((bound) => isTimestamp(bound.type));
}

/** A window stands for its last instant, so that windows can be grouped into wider ones. */
function eventTime(time: Expression, binder: CallBinder): Expression {
  if (isWindowType(time.type)) return lastInstant(time, binder);
  const type = implicitCastTarget(time.type, "anyTimestamp", binder.settings.ansi);
  if (!type) throw binder.unexpectedType(0, "a timestamp or a window");
  return binder.cast(time, type);
}

function lastInstant(window: Expression, binder: Binder): Expression {
  const end = binder.call("get_struct_field", window, literal(1, INTEGER));
  return binder.call("-", end, literal(1n, DAY_TIME_INTERVAL));
}

export function intervalOf(text: string): CalendarInterval {
  try {
    return parseCalendarInterval(text);
  } catch (error) {
    if (!isDataError(error)) throw error;
    throw analysisError("CANNOT_PARSE_INTERVAL", `'${text}' is not an interval.`, { intervalString: `'${text}'` });
  }
}

function durationOf(duration: Expression): bigint {
  const value = duration.kind === "literal" ? duration.value : null;
  if (value !== null && (duration.type.kind === "integer" || duration.type.kind === "long"))
    return BigInt(String(value));
  if (typeof value !== "string") {
    throw analysisError("_LEGACY_ERROR_TEMP_1207", "A window's durations must be literal text, or microseconds.");
  }
  const { months, days, micros } = intervalOf(value);
  if (months === 0) return BigInt(days) * UNIT_MICROS.day + micros;
  throw illegalArgumentError("_LEGACY_ERROR_TEMP_3231", "A window cannot be counted in months.", { interval: value });
}

function windowArguments([time, ...durations]: readonly Expression[], binder: CallBinder): Expression[] {
  const [length, slide = length, offset = 0n] = durations.map(durationOf);
  const instant = eventTime(time, binder);
  for (const [name, value] of Object.entries({ window_duration: length, slide_duration: slide })) {
    if (value > 0n) continue;
    const parameters = { exprName: `\`${name}\``, valueRange: `(0, ${2n ** 63n - 1n}]`, currentValue: `${value}L` };
    throw binder.mismatch("VALUE_OUT_OF_RANGE", `${parameters.exprName} must be positive.`, parameters);
  }
  const violation = (left: string, leftValue: bigint, constraint: string, right: string, rightValue: bigint) =>
    binder.mismatch("PARAMETER_CONSTRAINT_VIOLATION", `It must hold that ${left} ${constraint} ${right}.`, {
      leftExprName: `\`${left}\``,
      leftExprValue: `${leftValue}L`,
      constraint,
      rightExprName: `\`${right}\``,
      rightExprValue: `${rightValue}L`,
    });
  if (slide > length) throw violation("slide_duration", slide, "<=", "window_duration", length);
  if (magnitude(offset) >= slide) throw violation("abs(start_time)", magnitude(offset), "<", "slide_duration", slide);
  return [instant, ...[length, slide, offset].map((micros) => literal(micros, LONG))];
}

function latestStart(time: bigint, slide: bigint, offset: bigint): bigint {
  return floorDivide(time - offset, slide) * slide + offset;
}

function bounds(start: bigint, length: bigint): bigint[] {
  return [BigInt.asIntN(64, start), BigInt.asIntN(64, start + length)];
}

export const window = scalar({
  name: "window",
  doc: "The windows of a fixed length that a time falls in, as a row each with a start and an end. Rows with no time are dropped.",
  example: ["window(TIMESTAMP '2024-02-29 08:40:00', '15 minutes')", "{2024-02-29 08:30:00, 2024-02-29 08:45:00}"],
  params: { time: "any", windowDuration: "any", slideDuration: optional("any"), startTime: optional("any") },
  coerce: windowArguments,
  returns: windowType,
  evaluate: (time: bigint, length: bigint, slide: bigint, offset: bigint) =>
    bounds(latestStart(time, slide, offset), length),
  lower([time, length, slide, offset], call, native) {
    if (Number(literalArgument(call, 1)) > 1e17) return undefined;
    const start = sql`epoch_us(${time}) - ((epoch_us(${time}) - ${offset}) % ${slide} + ${slide}) % ${slide}`;
    const struct = sql`{f0: make_timestamp(${start}), f1: make_timestamp(${start} + ${length})}`;
    return nativeIf([isOrdinaryTimestamp(time)], sql`CASE WHEN ${time} IS NOT NULL THEN ${struct} END`, call, native);
  },
});

export const slidingWindows = scalar({
  name: "sliding_windows",
  visibility: "private",
  doc: "A row for each window that a time falls in, latest first.",
  params: { time: "anyTimestamp", length: LONG, slide: LONG, offset: LONG },
  returns: (args) => arrayType(structType([field("window", windowType(args))]), false),
  evaluate(time: bigint, length: bigint, slide: bigint, offset: bigint) {
    checkGeneratedLength(length / slide, "window", "windowDuration");
    const rows = [];
    for (let start = latestStart(time, slide, offset); start + length > time; start -= slide)
      rows.push([bounds(start, length)]);
    return rows;
  },
});

export const sessionWindow = scalar({
  name: "session_window",
  doc: "The window from a time to the end of a gap after it. In GROUP BY, the windows of a group that touch are merged.",
  example: [
    "session_window(TIMESTAMP '2024-02-29 08:40:00', '5 minutes')",
    "{2024-02-29 08:40:00, 2024-02-29 08:45:00}",
  ],
  params: { time: "any", gapDuration: "any" },
  returns: windowType,
  rewrite([time, gap], binder) {
    const start = eventTime(time, binder);
    if (!["string", "calendarInterval", "null"].includes(gap.type.kind)) {
      const dt = typeSql(gap.type);
      throw analysisError("_LEGACY_ERROR_TEMP_1040", `A gap must be text or a calendar interval, not ${dt}.`, { dt });
    }
    const end = binder.call("+", start, binder.cast(gap, CALENDAR_INTERVAL));
    const bounded = binder.call("named_struct", literal("start", STRING), start, literal("end", STRING), end);
    return { ...bounded, type: windowType([start]) };
  },
});

export const windowTime = scalar({
  name: "window_time",
  doc: "The last instant of a column made by window or session_window.",
  example: [
    "SELECT window_time(window) FROM (SELECT window(TIMESTAMP '2024-02-29 08:40:00', '1 hour'))",
    "2024-02-29 08:59:59.999999",
  ],
  params: { window: "any" },
  returns: ([{ type }]) => type,
  rewrite([given], binder) {
    if (given.type.kind !== "struct" && given.type.kind !== "null") throw binder.unexpectedType(0, '"STRUCT"');
    const metadata = (given.kind === "column" && given.metadata) || "";
    if (Object.values(WINDOW_MARKS).some((mark) => metadata.includes(`"${mark}"`))) return lastInstant(given, binder);
    const parameters = { windowTime: `window_time(${given.display})` };
    throw analysisError("_LEGACY_ERROR_TEMP_3101", `${given.display} is not the column of a window.`, parameters);
  },
});
