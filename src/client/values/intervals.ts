import { DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL } from "../../types/data-type.js";
import { formatCalendarInterval, formatDayTimeInterval, formatYearMonthInterval } from "../../types/interval/text.js";
import { checkedInt, checkedLong, ExactValue, ordered } from "./exact-value.js";

/** An INTERVAL YEAR TO MONTH, or one of its narrower forms. */
export class YearMonthInterval extends ExactValue {
  readonly totalMonths: number;

  constructor(totalMonths: number) {
    super();
    this.totalMonths = checkedInt(totalMonths, "An interval's months");
  }

  /** -1 if this is less than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: YearMonthInterval): -1 | 0 | 1 {
    return ordered<YearMonthInterval>(this, other, (value) => value.totalMonths);
  }

  override toString(): string {
    return formatYearMonthInterval(this.totalMonths, YEAR_MONTH_INTERVAL);
  }
}

/** An INTERVAL DAY TO SECOND, or one of its narrower forms. */
export class DayTimeInterval extends ExactValue {
  readonly totalMicros: bigint;

  constructor(totalMicros: bigint) {
    super();
    this.totalMicros = checkedLong(totalMicros, "An interval's microseconds");
  }

  /** -1 if this is less than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: DayTimeInterval): -1 | 0 | 1 {
    return ordered<DayTimeInterval>(this, other, (value) => value.totalMicros);
  }

  override toString(): string {
    return formatDayTimeInterval(this.totalMicros, DAY_TIME_INTERVAL);
  }
}

/** An INTERVAL that keeps months, days and time apart, as `make_interval` gives. */
export class CalendarInterval extends ExactValue {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;

  constructor(months: number, days: number, micros: bigint) {
    super();
    this.months = checkedInt(months, "An interval's months");
    this.days = checkedInt(days, "An interval's days");
    this.micros = checkedLong(micros, "An interval's microseconds");
  }

  override toString(): string {
    return formatCalendarInterval(this);
  }
}
