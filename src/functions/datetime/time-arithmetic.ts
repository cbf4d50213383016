// What `+`, `-` and the fields of a clock do with a TIME.
import { arithmeticError } from "../../errors/query-error.js";
import { decimalType, INTEGER, TIME } from "../../types/data-type.js";
import { formatTime, NANOS_PER_DAY, NANOS_PER_SECOND, truncateTime } from "../../types/datetime/time-of-day.js";
import { sql } from "../sql.js";
import { precisionOf, timeFunction } from "./operands.js";

export const timeAddInterval = timeFunction({
  name: "time_add_interval",
  visibility: "private",
  doc: "Moves a time by an interval, within its day.",
  params: { time: "time", interval: "dayTimeInterval" },
  returns: ([time, { type }]) => (type.kind === "dayTimeInterval" && type.end === "second" ? TIME : time.type),
  compile: (call) => (nanos: bigint, micros: bigint) => {
    const moved = nanos + micros * 1000n;
    if (moved >= 0n && moved < NANOS_PER_DAY) return truncateTime(moved, precisionOf(call));
    const operation = `move the time ${formatTime(nanos)} out of its day`;
    throw arithmeticError("DATETIME_OVERFLOW", `An interval cannot ${operation}.`, { operation });
  },
});

export const subtractTimes = timeFunction({
  name: "subtract_times",
  visibility: "private",
  doc: "The interval from the second time to the first.",
  params: { end: "time", start: "time" },
  returns: { kind: "dayTimeInterval", start: "hour", end: "second" },
  display: ([end, start]) => `${end} - ${start}`,
  canFail: false,
  evaluate: (end: bigint, start: bigint) => (end - start) / 1000n,
});

function timeField(name: string, seconds: bigint) {
  const unit = seconds * NANOS_PER_SECOND;
  return timeFunction({
    name: `${name}_of_time`,
    visibility: "private",
    doc: `The ${name} of a time.`,
    params: { time: "time" },
    returns: INTEGER,
    display: name,
    canFail: false,
    evaluate: (nanos: bigint) => Number((nanos / unit) % 60n),
    lower: ([nanos]) => sql`CAST(${nanos} // ${unit} % 60 AS INTEGER)`,
  });
}

export const hourOfTime = timeField("hour", 3600n);
export const minuteOfTime = timeField("minute", 60n);
export const secondOfTime = timeField("second", 1n);

export const secondOfTimeWithFraction = timeFunction({
  name: "secondwithfraction_of_time",
  visibility: "private",
  doc: "The seconds of a time's minute, with the digits that its type has.",
  params: { time: "time" },
  returns: decimalType(8, 6),
  canFail: false,
  compile:
    ({ args }) =>
    (nanos: bigint) =>
      truncateTime(nanos % (60n * NANOS_PER_SECOND), precisionOf(args[0])) / 1000n,
});
