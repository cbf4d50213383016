import type { Decimal } from "./decimal.js";
import type { CalendarInterval, DayTimeInterval, YearMonthInterval } from "./intervals.js";
import type { LocalDate, LocalDateTime, LocalTime, Timestamp } from "./temporal.js";

/** The values that come back just as they were sent. */
export type Scalar =
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Decimal
  | LocalDate
  | LocalTime
  | Timestamp
  | LocalDateTime
  | YearMonthInterval
  | DayTimeInterval
  | CalendarInterval;

/** A value that can stand in a query. A `Date` is a timestamp, and a plain object a struct. */
export type Literal =
  null | Scalar | Date | readonly Literal[] | ReadonlyMap<Literal, Literal> | { readonly [field: string]: Literal };

/** @internal */
export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Names a value in an error without showing it, since it may be long or secret.
 * @internal
 */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  return `a value of type ${typeof value === "object" ? (value.constructor?.name ?? "Object") : typeof value}`;
}
