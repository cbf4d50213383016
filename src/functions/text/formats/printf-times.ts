import { unsupported } from "../../../errors/query-error.js";
import {
  civilDate,
  dayOfYear,
  daysOf,
  MONTH_NAMES,
  WEEKDAY_NAMES,
  weekdayOf,
} from "../../../types/datetime/calendar.js";
import { FIRST_ZONED_YEAR } from "../../../types/datetime/legacy/pieces.js";
import { floorDivide, splitMicros, timeOfDay } from "../../../types/datetime/micros.js";
import { zoneName } from "../../../types/datetime/pattern/zone-names.js";
import { hostZone, zoneOf } from "../../../types/datetime/zones.js";

/** Letters that stand for several others, which are the letters here. */
const COMPOSITES: Readonly<Record<string, string | undefined>> = {
  R: "H:M",
  T: "H:M:S",
  r: "I:M:S P",
  D: "m/d/y",
  F: "Y-m-d",
  c: "a b d H:M:S Z Y",
};

const FIRST_GREGORIAN_DAY = daysOf(1582, 10, 15);
/** 1 March of the year 0 by the Julian calendar, in days since 1970. */
const JULIAN_ORIGIN = -719_470;

/** Java's `Calendar` is Julian before the reform of 1582, which left ten days out of that year. */
function calendarDate(days: number): { year: number; month: number; day: number; ordinal: number } {
  if (days >= FIRST_GREGORIAN_DAY) {
    const date = civilDate(days);
    return { ...date, ordinal: dayOfYear(days) - (date.year === 1582 ? 10 : 0) };
  }
  // Every four Julian years run like those from March 2000.
  const cycles = Math.floor((days - JULIAN_ORIGIN) / 1461);
  const alike = daysOf(2000, 3, 1) + days - JULIAN_ORIGIN - cycles * 1461;
  const date = civilDate(alike);
  return { ...date, year: date.year - 2000 + cycles * 4, ordinal: dayOfYear(alike) };
}

/** What `%t` and a letter print for milliseconds since 1970. Java uses the machine's zone, not the session's. */
export function writeTime(millis: bigint, letter: string): string {
  const zone = zoneOf(hostZone());
  const seconds = floorDivide(millis, 1000n);
  if (zone.id !== "UTC" && seconds < daysOf(FIRST_ZONED_YEAR, 1, 1) * 86_400) {
    throw unsupported(`%t of a time before ${FIRST_ZONED_YEAR} on a machine that does not keep UTC`);
  }
  const offset = zone.offsetAt(Number(seconds));
  const { days, micros } = splitMicros(millis * 1000n, offset);
  const [{ hour, minute, second, micro }, date] = [timeOfDay(micros), calendarDate(days)];
  const year = date.year > 0 ? date.year : 1 - date.year;
  const [month, weekday] = [MONTH_NAMES[date.month - 1], WEEKDAY_NAMES[weekdayOf(days)]];
  const padded = (value: number, width = 2) => String(Math.floor(value)).padStart(width, "0");
  const parts: Readonly<Record<string, string | number | bigint>> = {
    ...{
      H: padded(hour),
      I: padded(hour % 12 || 12),
      k: hour,
      l: hour % 12 || 12,
      M: padded(minute),
      S: padded(second),
    },
    ...{
      L: padded(micro / 1000, 3),
      N: padded(micro * 1000, 9),
      p: hour < 12 ? "am" : "pm",
      P: hour < 12 ? "AM" : "PM",
    },
    ...{
      s: millis / 1000n,
      Q: millis,
      B: month,
      b: month.slice(0, 3),
      h: month.slice(0, 3),
      A: weekday,
      a: weekday.slice(0, 3),
    },
    ...{ C: padded(year / 100), Y: padded(year, 4), y: padded(year % 100), j: padded(date.ordinal, 3) },
    ...{ m: padded(date.month), d: padded(date.day), e: date.day },
    z: (offset < 0 ? "-" : "+") + padded(Math.abs(offset) / 3600) + padded((Math.abs(offset) / 60) % 60),
  };
  return (COMPOSITES[letter] ?? letter).replace(/\w/g, (part) =>
    part === "Z" ? zoneName(zone, offset, false) : String(parts[part]),
  );
}
