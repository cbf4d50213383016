// Functions of the TIME type. Each fails while that type is off.
import { dateTimeError, illegalArgumentError } from "../../errors/query-error.js";
import { type DataType, decimalType, INTEGER, LONG, STRING, TIME } from "../../types/data-type.js";
import { UNIT_MICROS } from "../../types/datetime/micros.js";
import {
  NANOS_PER_DAY,
  NANOS_PER_SECOND,
  parseTime,
  timeOfMicros,
  timePatternParser,
  timeType,
  truncateTime,
} from "../../types/datetime/time-of-day.js";
import { wallTimeAt } from "../../types/datetime/zones.js";
import { rescale } from "../../types/decimal.js";
import { quoteName } from "../../types/type-names.js";
import { explicitCast } from "../cast/cast-to.js";
import { orNull } from "../cast/from-text.js";
import { unexpectedNull } from "../collections/operands.js";
import { literalArgument, type ScalarFunction, scalar } from "../definition.js";
import { constant, optional, uncast, withDefault } from "../parameters.js";
import { preparing } from "../text/operands.js";
import { precisionOf, sessionZone, timeFunction } from "./operands.js";

function outOfBounds(rangeMessage: string) {
  return dateTimeError("DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION", `${rangeMessage}.`, { rangeMessage });
}

export const currentTime = scalar({
  name: "current_time",
  doc: "What the session's clocks showed when the query started, with so many digits of a second.",
  example: ["typeof(current_time(3))", "time(3)"],
  params: { precision: withDefault(constant(INTEGER), TIME.precision, INTEGER) },
  returns(args, binder) {
    const precision = literalArgument({ args }, 0);
    if (typeof precision !== "number") throw unexpectedNull("precision", binder);
    if (precision >= 0 && precision <= TIME.precision) return timeType(precision);
    const parameters = {
      exprName: "`precision`",
      valueRange: `[0, ${TIME.precision}]`,
      currentValue: String(precision),
    };
    throw binder.mismatch("VALUE_OUT_OF_RANGE", `The precision must be in ${parameters.valueRange}.`, parameters);
  },
  nullable: false,
  compile: (call, clock) => () =>
    truncateTime(timeOfMicros(wallTimeAt(clock.now, sessionZone(call)).micros), precisionOf(call)),
});

export const time = scalar({
  name: "time",
  doc: "Casts a value to time(6).",
  example: ["time('8:30')", "08:30:00"],
  params: { value: "any" },
  returns: TIME,
  display: ([value]) => value,
  rewrite: ([value], { settings }) => explicitCast(value, TIME, settings),
});

export const makeTime = timeFunction({
  name: "make_time",
  doc: "The time of day with these fields.",
  example: ["make_time(8, 30, 15.5)", "08:30:15.5"],
  params: { hour: INTEGER, minute: INTEGER, second: decimalType(16, 6) },
  returns: TIME,
  evaluate(hour: number, minute: number, micros: bigint) {
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || micros < 0n || micros >= UNIT_MICROS.minute)
      throw outOfBounds(`There is no time with hour ${hour}, minute ${minute} and second ${Number(micros) / 1e6}`);
    return (BigInt(hour * 60 + minute) * UNIT_MICROS.minute + micros) * 1000n;
  },
});

const TO_TIME: Pick<ScalarFunction, "params" | "returns"> = {
  params: { str: STRING, format: optional(STRING) },
  returns: TIME,
};

const timeReader: ScalarFunction["compile"] = ({ settings }) => {
  const parserFor = preparing((pattern) => timePatternParser(pattern, settings));
  return (text: string, pattern?: string) => {
    const read = pattern === undefined ? parseTime(text) : parserFor(pattern)(text);
    if (read !== undefined) return read;
    const [input, format] = [`'${text}'`, `'${pattern ?? "HH:mm:ss.SSSSSS"}'`];
    throw dateTimeError("CANNOT_PARSE_TIME", `${input} is no time of the form ${format}.`, { input, format });
  };
};

export const toTime = timeFunction({
  name: "to_time",
  doc: "Reads a time of day, by a pattern or as a cast does.",
  example: ["to_time('08.30 PM', 'hh.mm a')", "20:30:00"],
  ...TO_TIME,
  compile: timeReader,
});

export const tryToTime = timeFunction({
  name: "try_to_time",
  doc: "As `to_time`, but NULL for text that does not fit.",
  example: ["try_to_time('25:00')", "NULL"],
  ...TO_TIME,
  display: (args) => `try_to_time(to_time(${args.join(", ")}))`,
  compile: (...given) => orNull(timeReader(...given)),
});

const UNIT_NANOS = new Map([
  ["HOUR", 3600n * NANOS_PER_SECOND],
  ["MINUTE", 60n * NANOS_PER_SECOND],
  ["SECOND", NANOS_PER_SECOND],
  ["MILLISECOND", 1_000_000n],
  ["MICROSECOND", 1000n],
]);

function nanosOf(unit: string, name: string): bigint {
  const nanos = UNIT_NANOS.get(unit.toUpperCase());
  if (nanos) return nanos;
  const parameters = { functionName: quoteName(name), parameter: "`unit`", invalidValue: `'${unit}'` };
  const detail = `'${unit}' is not one of ${[...UNIT_NANOS.keys()].join(", ")}.`;
  throw illegalArgumentError("INVALID_PARAMETER_VALUE.TIME_UNIT", detail, parameters);
}

export const timeTrunc = timeFunction({
  name: "time_trunc",
  doc: "Rounds a time down to an HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND.",
  example: ["time_trunc('HOUR', TIME '08:30')", "08:00:00"],
  params: { unit: STRING, time: "time" },
  returns: ([, value]) => value.type,
  evaluate: (unit: string, nanos: bigint) => nanos - (nanos % nanosOf(unit, "time_trunc")),
});

export const timeDiff = timeFunction({
  name: "time_diff",
  doc: "The whole units from one time to another. The units are those of `time_trunc`.",
  example: ["time_diff('MINUTE', TIME '08:30', TIME '10:00')", "90"],
  params: { unit: STRING, start: "time", end: "time" },
  returns: LONG,
  evaluate: (unit: string, start: bigint, end: bigint) => (end - start) / nanosOf(unit, "time_diff"),
});

function withinDay(nanos: bigint): bigint {
  if (nanos >= 0n && nanos < NANOS_PER_DAY) return nanos;
  throw outOfBounds(`${nanos} nanoseconds from midnight is no time of day`);
}

export const timeFromSeconds = timeFunction({
  name: "time_from_seconds",
  doc: "The time so many seconds after midnight.",
  example: ["time_from_seconds(90.5)", "00:01:30.5"],
  params: { seconds: uncast("numeric") },
  returns: TIME,
  compile({ args: [{ type }] }) {
    const scale = type.kind === "decimal" ? type.scale : 0;
    return (seconds: number | bigint) => {
      if (typeof seconds === "bigint") return withinDay(rescale(seconds, scale, 9, "down"));
      if (!Number.isFinite(seconds * 1e9)) throw outOfBounds(`${seconds} seconds from midnight is no time of day`);
      return withinDay(BigInt(Math.trunc(seconds * 1e9)));
    };
  },
});

function fromCount(unit: string, name: string, nanos: bigint, result: string): ScalarFunction {
  return timeFunction({
    name,
    doc: `The time so many ${unit} after midnight.`,
    example: [`${name}(1500)`, result],
    params: { count: uncast("integral") },
    returns: TIME,
    evaluate: (count: number | bigint) => withinDay(BigInt(count) * nanos),
  });
}

export const timeFromMillis = fromCount("milliseconds", "time_from_millis", 1_000_000n, "00:00:01.5");
export const timeFromMicros = fromCount("microseconds", "time_from_micros", 1000n, "00:00:00.0015");

function toCount(unit: string, name: string, returns: DataType, nanos: bigint, result: string): ScalarFunction {
  return timeFunction({
    name,
    doc: `The ${unit} from midnight to a time.`,
    example: [`${name}(TIME '00:01:30.5')`, result],
    params: { time: uncast("time") },
    returns,
    canFail: false,
    evaluate: (value: bigint) => value / nanos,
  });
}

export const timeToSeconds = toCount("seconds", "time_to_seconds", decimalType(14, 6), 1000n, "90.500000");
export const timeToMillis = toCount("milliseconds", "time_to_millis", LONG, 1_000_000n, "90500");
export const timeToMicros = toCount("microseconds", "time_to_micros", LONG, 1000n, "90500000");
