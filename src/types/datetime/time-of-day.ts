// The TIME type. Its values count nanoseconds, of which Spark fills only the microseconds.

import { analysisError, sparkException } from "../../errors/query-error.js";
import { containsType, type DataType, TIME, type TimeType } from "../data-type.js";
import { isEnabled, type Settings } from "../settings.js";
import { microsOfDay, splitMicros, timeOfDay } from "./micros.js";
import { patternParser } from "./patterns.js";
import { fractionText, trimControls, twoDigits } from "./text.js";

export const NANOS_PER_SECOND = 1_000_000_000n;
export const NANOS_PER_DAY = 86_400n * NANOS_PER_SECOND;

export function timeType(precision: number): TimeType {
  if (precision >= 0 && precision <= TIME.precision) return { kind: "time", precision };
  const detail = `A TIME has 0 to ${TIME.precision} digits after the point, not ${precision}.`;
  throw sparkException("UNSUPPORTED_TIME_PRECISION", detail, { precision: String(precision) });
}

export function requireTimeType(settings: Settings): void {
  if (isEnabled(settings, "spark.sql.timeType.enabled")) return;
  throw analysisError("UNSUPPORTED_TIME_TYPE", "The TIME type is off. Set spark.sql.timeType.enabled to true.");
}

export function requireTimeTypeFor(type: DataType, settings: Settings): void {
  if (containsType(type, ({ kind }) => kind === "time")) requireTimeType(settings);
}

export function timeOfMicros(micros: number): bigint {
  return BigInt(micros) * 1000n;
}

export function microsOfTime(nanos: bigint): number {
  return Number(nanos / 1000n);
}

export function truncateTime(nanos: bigint, precision: number): bigint {
  return nanos - (nanos % 10n ** BigInt(9 - precision));
}

const TIME_TEXT = /^(T?)(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d{0,6})\d*)?)?)?\s*([ap]m)?$/i;

/** Reads a time as a cast does, such as `7:05`, `T07` or `7:05:30.25 PM`; undefined if it is malformed. */
export function parseTime(text: string): bigint | undefined {
  const [, mark, hours, minute, second = 0, fraction = "", half] = TIME_TEXT.exec(trimControls(text)) ?? [];
  if (hours === undefined || (mark ? !text.startsWith("T") : minute === undefined)) return undefined;
  if ((half ? +hours < 1 || +hours > 12 : +hours > 23) || +minute > 59 || +second > 59) return undefined;
  const hour = half ? (+hours % 12) + (half.toUpperCase() === "PM" ? 12 : 0) : +hours;
  return timeOfMicros(microsOfDay(hour, +(minute ?? 0), +second, +fraction.padEnd(6, "0")));
}

export function formatTime(nanos: bigint): string {
  const { hour, minute, second, micro } = timeOfDay(microsOfTime(nanos));
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}${fractionText(micro)}`;
}

/** Reads times by one of Java's patterns. A date or a zone in the text is passed over. */
export function timePatternParser(pattern: string, settings: Settings): (text: string) => bigint | undefined {
  const parse = patternParser(pattern, "timestampNtz", settings);
  return (text) => {
    const read = parse(text);
    return read === undefined ? undefined : timeOfMicros(splitMicros(read).micros);
  };
}
