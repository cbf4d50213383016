import { illegalArgumentError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import { arrayType, type DataType, isAnsiInterval, isIntegral, isTimestamp } from "../../types/data-type.js";
import { asCalendarInterval, plusInterval } from "../../types/datetime/arithmetic.js";
import { UNIT_MICROS } from "../../types/datetime/micros.js";
import { startOfDay, UTC, wallTimeAt, type Zone, zoneOf } from "../../types/datetime/zones.js";
import { typeName } from "../../types/type-names.js";
import type { CalendarInterval } from "../../types/value.js";
import { type CallBinder, type Implementation, scalar } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { checkGeneratedLength } from "./failures.js";
import { unified } from "./operands.js";

type Step = number | bigint | CalendarInterval;

const isInterval = (type: DataType) => isAnsiInterval(type) || type.kind === "calendarInterval";

function sequenceArguments(args: readonly Expression[], binder: CallBinder): Expression[] {
  const intervals = args.slice(2).filter(({ type }) => isInterval(type));
  const rest = unified(args.slice(0, args.length - intervals.length), binder);
  if (rest) {
    const [{ type }] = rest;
    const isTemporal = type.kind === "date" || isTimestamp(type);
    if (isIntegral(type) ? intervals.length === 0 : isTemporal && rest.length === 2) return [...rest, ...intervals];
  }
  const detail = "A sequence runs between integers by an integer, or between dates or timestamps by an interval.";
  throw binder.mismatch("SEQUENCE_WRONG_INPUT_TYPES", detail, {
    functionName: "`sequence`",
    startType: '("TIMESTAMP" or "TIMESTAMP_NTZ" or "DATE")',
    stepType: '("INTERVAL" or "INTERVAL YEAR TO MONTH" or "INTERVAL DAY TO SECOND")',
    otherStartType: '"INTEGRAL"',
  });
}

/** The engine does not count the lists of a batch against its memory limit. */
const MOST_NATIVE_ELEMENTS = 1000;

function lengthOf(start: bigint, stop: bigint, step: bigint): number {
  if (start === stop) return 1;
  if (step === 0n || step > 0n !== stop > start) {
    const parameters = { start: String(start), stop: String(stop), step: String(step) };
    throw illegalArgumentError(
      "_LEGACY_ERROR_TEMP_3243",
      `Steps of ${step} never get from ${start} to ${stop}.`,
      parameters,
    );
  }
  const length = 1n + (stop - start) / step;
  checkGeneratedLength(length, "sequence", "count");
  return Number(length);
}

function longs(start: bigint, stop: bigint, step = start <= stop ? 1n : -1n): bigint[] {
  return Array.from({ length: lengthOf(start, stop, step) }, (_, i) => start + BigInt(i) * step);
}

function integers(start: number, stop: number, step = start <= stop ? 1 : -1): number[] {
  return Array.from({ length: lengthOf(BigInt(start), BigInt(stop), BigInt(step)) }, (_, i) => start + i * step);
}

function asInterval(step: Step | undefined, ascending: boolean): CalendarInterval {
  return step === undefined ? { months: 0, days: ascending ? 1 : -1, micros: 0n } : asCalendarInterval(step);
}

/** Each instant is a multiple of the step from the start, so that the 31st comes back after a short month. */
function instants(start: bigint, stop: bigint, { months, days, micros }: CalendarInterval, zone: Zone): bigint[] {
  if (months === 0 && days === 0) return longs(start, stop, micros);
  const shortestStep = BigInt(months * 28 + days) * UNIT_MICROS.day + micros;
  lengthOf(start, stop, shortestStep);
  const found: bigint[] = [];
  for (let next = start; shortestStep > 0n ? next <= stop : next >= stop; ) {
    const steps = found.push(next);
    if (shortestStep === 0n) break;
    next = plusInterval(start, { months: months * steps, days: days * steps, micros: micros * BigInt(steps) }, zone);
  }
  return found;
}

function dates(call: Call): Implementation {
  const zone = zoneOf(call.settings.timeZone);
  return (start: number, stop: number, given?: Step) => {
    const step = asInterval(given, start <= stop);
    if (step.months === 0 && step.days === 0) {
      const intervalType = typeName(call.args[2].type);
      throw illegalArgumentError("_LEGACY_ERROR_TEMP_3242", "Dates need a step of at least a day.", { intervalType });
    }
    if (step.months === 0 && step.micros === 0n) return integers(start, stop, step.days);
    return instants(startOfDay(start, zone), startOfDay(stop, zone), step, zone).map(
      (instant) => wallTimeAt(instant, zone).days,
    );
  };
}

export const sequence = scalar({
  name: "sequence",
  doc: "The integers, dates or timestamps from start to stop, both included. The step is 1 or a day unless given.",
  example: ["sequence(1, 7, 3)", "[1, 4, 7]"],
  params: { start: "any", stop: "any", step: optional("any") },
  coerce: sequenceArguments,
  foldsNullAt: [],
  unbounded: true,
  returns: ([{ type }]) => arrayType(type, false),
  compile(call) {
    const { type } = call.args[0];
    if (type.kind === "date") return dates(call);
    if (!isTimestamp(type)) return type.kind === "long" ? longs : integers;
    const zone = type.kind === "timestamp" ? zoneOf(call.settings.timeZone) : UTC;
    return (start: bigint, stop: bigint, step?: Step) => instants(start, stop, asInterval(step, start <= stop), zone);
  },
  lower([start, stop], { args, type }, native) {
    if (args.length > 2 || !isIntegral(args[0].type)) return undefined;
    const isShort = sql`abs(CAST(${stop} AS HUGEINT) - ${start}) < ${MOST_NATIVE_ELEMENTS} AND abs(CAST(${stop} AS DOUBLE)) < 1e18`;
    const series = sql`generate_series(${start}, ${stop}, CASE WHEN ${start} <= ${stop} THEN 1 ELSE -1 END)`;
    return nativeWhen(isShort, sql`CAST(${series} AS ${native.type(type)})`, native);
  },
});
