import type { Expression } from "../../plan/expression.js";
import {
  BOOLEAN,
  CALENDAR_INTERVAL,
  DAY_TIME_INTERVAL,
  DOUBLE,
  isTimestamp,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../types/data-type.js";
import { asCalendarInterval, plusInterval } from "../../types/datetime/arithmetic.js";
import { civilDate, monthLength } from "../../types/datetime/calendar.js";
import { SECONDS_PER_DAY, UNIT_MICROS } from "../../types/datetime/micros.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { startOfDay, toLocal, wallTimeAt, type Zone } from "../../types/datetime/zones.js";
import { usesLegacyIntervals } from "../../types/interval/literal.js";
import type { CalendarInterval } from "../../types/value.js";
import { type CallBinder, scalar } from "../definition.js";
import { uncast, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { fixedOffsetOf, isOrdinaryTimestamp, isWithin, nativeIf, shifted } from "./native-calendar.js";
import { exactly, sessionZone, zoneOfArgument } from "./operands.js";

export const timestampAddInterval = scalar({
  name: "timestamp_add_interval",
  visibility: "private",
  doc: "A timestamp moved by an interval of any kind.",
  params: { start: uncast("anyTimestamp"), interval: "any" },
  returns: ([start]) => start.type,
  compile(call) {
    const zone = zoneOfArgument(call, 0);
    return (start: bigint, interval: number | bigint | CalendarInterval) =>
      exactLong(plusInterval(start, asCalendarInterval(interval), zone));
  },
  lower([start, interval], call, native) {
    const [offset, { kind }] = [fixedOffsetOf(call, 0), call.args[1].type];
    if (offset === undefined || kind === "calendarInterval") return undefined;
    const [limit, step] =
      kind === "yearMonthInterval" ? [1_000_000n, sql`to_months`] : [10n ** 18n, sql`to_microseconds`];
    const moved = shifted(sql`(${shifted(start, offset)} + ${step}(${interval}))`, -offset);
    return nativeIf([isOrdinaryTimestamp(start), isWithin(interval, limit)], moved, call, native);
  },
});

/** A date, or in ANSI mode text, takes the other side's type. Of the two kinds of timestamp the one without zone wins. */
function ofOneTimestampType(args: readonly Expression[], binder: CallBinder): Expression[] {
  const type = args.some((arg) => arg.type.kind === "timestampNtz") ? TIMESTAMP_NTZ : TIMESTAMP;
  const converts = ({ type }: Expression) =>
    isTimestamp(type) ||
    type.kind === "date" ||
    type.kind === "null" ||
    (type.kind === "string" && binder.settings.ansi);
  const converted = args.map((arg) => (converts(arg) ? binder.cast(arg, type) : arg));
  return exactly("anyTimestamp", "anyTimestamp")(converted, binder);
}

export const subtractTimestamps = scalar({
  name: "subtract_timestamps",
  visibility: "private",
  doc: "The interval from start to end, as the session's clocks show them.",
  params: { end: "any", start: "any" },
  coerce: ofOneTimestampType,
  returns: (_, { settings }) => (usesLegacyIntervals(settings) ? CALENDAR_INTERVAL : DAY_TIME_INTERVAL),
  display: ([end, start]) => `(${end} - ${start})`,
  compile(call) {
    if (call.type.kind === "calendarInterval") {
      return (end: bigint, start: bigint) => ({ months: 0, days: 0, micros: BigInt.asIntN(64, end - start) });
    }
    const zone = zoneOfArgument(call, 0).id;
    return (end: bigint, start: bigint) => exactLong(toLocal(end, zone) - toLocal(start, zone));
  },
  lower: ([end, start], call, native) =>
    call.type.kind === "dayTimeInterval" && fixedOffsetOf(call, 0) !== undefined
      ? nativeIf([end, start].map(isOrdinaryTimestamp), sql`epoch_us(${end}) - epoch_us(${start})`, call, native)
      : undefined,
});

function placeInMonth(instant: bigint, zone: Zone) {
  const { days } = wallTimeAt(instant, zone);
  const { year, month, day } = civilDate(days);
  const seconds = day * SECONDS_PER_DAY + Number((instant - startOfDay(days, zone)) / UNIT_MICROS.second);
  return { months: year * 12 + month, day, isLastDay: day === monthLength(year, month), seconds };
}

export const monthsBetween = scalar({
  name: "months_between",
  doc: "The months from start to end. A part of a month counts in 31sts, and is rounded to 8 digits by default.",
  example: ["months_between(DATE '2024-03-16', DATE '2024-01-01')", "2.48387097"],
  params: { end: TIMESTAMP, start: TIMESTAMP, roundOff: withDefault(BOOLEAN, true, BOOLEAN) },
  returns: DOUBLE,
  compile(call) {
    const zone = sessionZone(call);
    return (end: bigint, start: bigint, roundOff: boolean) => {
      const [to, from] = [placeInMonth(end, zone), placeInMonth(start, zone)];
      const whole = to.months - from.months;
      if (to.day === from.day || (to.isLastDay && from.isLastDay)) return whole;
      const months = whole + (to.seconds - from.seconds) / (31 * SECONDS_PER_DAY);
      return roundOff ? (Math.round(months * 1e8) + 0) / 1e8 : months;
    };
  },
});
