import { civilDate, dayOfYear, daysOf, isValidDate } from "../calendar.js";
import { microsOfDay } from "../micros.js";
import { MAX_OFFSET_SECONDS, offsetZone, type Zone } from "../zones.js";
import { JULIAN_DAY_OF_1970 } from "./printing.js";
import type { Fields } from "./scanning.js";

const MAX_YEAR = 999_999_999;

export interface Resolved {
  readonly days: number;
  readonly micros: number;
  readonly zone: Zone | undefined;
}

/** Fills in what is missing from 1970-01-01 00:00:00. Undefined if a field is out of range or contradicts another. */
export function resolveFields(fields: Fields): Resolved | undefined {
  const days = resolveDays(fields);
  const hour = resolveHour(fields);
  const { minute = 0, second = 0, micro = 0, offset } = fields;
  if (days === undefined || hour === undefined || !inRange(minute, 0, 59) || !inRange(second, 0, 59)) return undefined;
  if (!inRange(offset, -MAX_OFFSET_SECONDS, MAX_OFFSET_SECONDS)) return undefined;
  const zone = fields.zone ?? (offset === undefined ? undefined : offsetZone(offset));
  return { days, micros: microsOfDay(hour, minute, second, micro), zone };
}

function resolveDays(fields: Fields): number | undefined {
  const { era, yearOfEra, month, day, julianDay } = fields;
  if (!inRange(yearOfEra, 1, MAX_YEAR)) return undefined;
  const year = yearOfEra === undefined || era === undefined ? fields.year : era === 1 ? yearOfEra : 1 - yearOfEra;
  if (!inRange(year, -MAX_YEAR, MAX_YEAR)) return undefined;
  if (julianDay === undefined && fields.dayOfYear === undefined) {
    return isValidDate(year ?? 1970, month ?? 1, day ?? 1) ? daysOf(year ?? 1970, month ?? 1, day ?? 1) : undefined;
  }
  const days =
    julianDay === undefined ? daysOf(year ?? 1970, 1, fields.dayOfYear ?? 1) : julianDay - JULIAN_DAY_OF_1970;
  const date = civilDate(days);
  const fits = agrees(year, date.year) && agrees(month, date.month) && agrees(day, date.day);
  return fits && agrees(fields.dayOfYear, dayOfYear(days)) ? days : undefined;
}

function resolveHour({ hour, hourFrom1, halfDay, halfDayHour, halfDayHourFrom1 }: Fields): number | undefined {
  const valid = inRange(hour, 0, 23) && inRange(hourFrom1, 1, 24) && inRange(halfDayHour, 0, 11);
  if (!valid || !inRange(halfDayHourFrom1, 1, 12)) return undefined;
  const ofDay = hourFrom1 === undefined ? undefined : hourFrom1 % 24;
  const ofHalf = halfDayHourFrom1 === undefined ? undefined : halfDayHourFrom1 % 12;
  const result = hour ?? ofDay ?? (halfDay ?? 0) * 12 + (halfDayHour ?? ofHalf ?? 0);
  const fits = agrees(ofDay, result) && agrees(ofHalf, result % 12) && agrees(halfDayHour, result % 12);
  return fits && agrees(halfDay, result < 12 ? 0 : 1) ? result : undefined;
}

function inRange(value: number | undefined, least: number, most: number): boolean {
  return value === undefined || (value >= least && value <= most);
}

function agrees(written: number | undefined, actual: number): boolean {
  return written === undefined || written === actual;
}
