import { floorDivide } from "../../types/datetime/micros.js";
import {
  formatDate,
  formatTimestamp,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
} from "../../types/datetime/text.js";
import { formatTime, NANOS_PER_DAY, parseTime } from "../../types/datetime/time-of-day.js";
import { checkedInt, checkedLong, ExactValue, ordered, parsed } from "./exact-value.js";

/** A DATE: a day of the calendar, with no time and no zone. */
export class LocalDate extends ExactValue {
  /** Days since 1970-01-01. */
  readonly epochDays: number;

  constructor(epochDays: number) {
    super();
    this.epochDays = checkedInt(epochDays, "A date's days");
  }

  /** Reads `2024-02-29`. */
  static parse(text: string): LocalDate {
    return new LocalDate(parsed(parseDate(text), text, "a date"));
  }

  /** -1 if this is earlier than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: LocalDate): -1 | 0 | 1 {
    return ordered<LocalDate>(this, other, (value) => value.epochDays);
  }

  override toString(): string {
    return formatDate(this.epochDays);
  }
}

/** A TIME: a time of day, with no date and no zone. */
export class LocalTime extends ExactValue {
  /** Nanoseconds since midnight. Spark keeps whole microseconds. */
  readonly nanoOfDay: bigint;

  constructor(nanoOfDay: bigint) {
    super();
    if (nanoOfDay < 0n || nanoOfDay >= NANOS_PER_DAY) throw new RangeError(`A day has no nanosecond ${nanoOfDay}.`);
    this.nanoOfDay = nanoOfDay;
  }

  /** Reads `12:00:00.123456`. */
  static parse(text: string): LocalTime {
    return new LocalTime(parsed(parseTime(text), text, "a time of day"));
  }

  /** -1 if this is earlier than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: LocalTime): -1 | 0 | 1 {
    return ordered<LocalTime>(this, other, (value) => value.nanoOfDay);
  }

  /** Its text leaves out the nanoseconds, which count here. */
  override equals(other: unknown): boolean {
    return other instanceof LocalTime && other.nanoOfDay === this.nanoOfDay;
  }

  override toString(): string {
    return formatTime(this.nanoOfDay);
  }
}

/** A TIMESTAMP: an instant, to the microsecond. It prints in UTC. */
export class Timestamp extends ExactValue {
  /** Microseconds since 1970-01-01T00:00:00Z. */
  readonly epochMicros: bigint;

  constructor(epochMicros: bigint) {
    super();
    this.epochMicros = checkedLong(epochMicros, "A timestamp's microseconds");
  }

  /** Reads `2024-02-29T12:00:00.123456+01:00`. Text that names no zone is in UTC. */
  static parse(text: string): Timestamp {
    return new Timestamp(parsed(parseTimestamp(text, "UTC"), text, "a timestamp"));
  }

  static fromDate(date: Date): Timestamp {
    if (Number.isNaN(date.getTime())) throw new RangeError("An invalid Date is not a timestamp.");
    return new Timestamp(BigInt(date.getTime()) * 1000n);
  }

  /** Rounds down to the millisecond. */
  toDate(): Date {
    return new Date(Number(floorDivide(this.epochMicros, 1000n)));
  }

  /** -1 if this is earlier than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: Timestamp): -1 | 0 | 1 {
    return ordered<Timestamp>(this, other, (value) => value.epochMicros);
  }

  override toString(): string {
    return `${isoText(this.epochMicros)}Z`;
  }
}

/** A TIMESTAMP_NTZ: a reading of a calendar and a clock, to the microsecond, in no zone. */
export class LocalDateTime extends ExactValue {
  /** Microseconds since 1970-01-01T00:00:00 on the same clock. */
  readonly localMicros: bigint;

  constructor(localMicros: bigint) {
    super();
    this.localMicros = checkedLong(localMicros, "A timestamp's microseconds");
  }

  /** Reads `2024-02-29T12:00:00.123456`. */
  static parse(text: string): LocalDateTime {
    return new LocalDateTime(parsed(parseTimestampNtz(text, false), text, "a date and time without a zone"));
  }

  /** -1 if this is earlier than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: LocalDateTime): -1 | 0 | 1 {
    return ordered<LocalDateTime>(this, other, (value) => value.localMicros);
  }

  override toString(): string {
    return isoText(this.localMicros);
  }
}

function isoText(micros: bigint): string {
  return formatTimestamp(micros).replace(" ", "T");
}
