// Regular expressions for dates and times that exist, in the years 1000 to 9999. The rules of values.ts hold here too.
import type { DataType } from "../../../types/data-type.js";

const YEAR = String.raw`[1-9]\d\d\d`;
const LEAP_YEAR = String.raw`[1-9]\d(?:0[48]|[2468][048]|[13579][26])|(?:[2468][048]|[13579][26])00`;
const [HOUR, SIXTY] = [String.raw`[01]\d|2[0-3]`, String.raw`[0-5]\d`];
const OFFSET_HOUR = String.raw`[+-](?:0\d|1[0-7])`;

/** The years, months and days that go together. A `0?` stands for the padding. */
const DAYS = [
  { y: YEAR, M: "0?[1-9]|1[0-2]", d: String.raw`0?[1-9]|1\d|2[0-8]` },
  { y: YEAR, M: "0?[13-9]|1[0-2]", d: "29|30" },
  { y: YEAR, M: "0?[13578]|1[02]", d: "31" },
  { y: LEAP_YEAR, M: "0?2", d: "29" },
];
const padded = (pattern: string) => pattern.replaceAll("0?", "0");

const DAY_OF_YEAR = DAYS.slice(0, -1).map(({ M, d }) => padded(`(?:${M})-(?:${d})`));
export const ISO_DATE = `(?:${YEAR}-(?:${DAY_OF_YEAR.join("|")})|(?:${LEAP_YEAR})-02-29)`;
export const ISO_TIMESTAMP = String.raw`${ISO_DATE}[ T](?:${HOUR}):${SIXTY}:${SIXTY}(?:\.\d{1,6})?`;
export const ISO_OFFSET = `Z|${OFFSET_HOUR}(?::${SIXTY})?`;

/** A field of one letter has one digit or two, so it needs separators. */
const DATE_FORMAT = "(?:yyyy|MM|dd){3}|(?:yyyy|MM?|dd?)(?:[-/. _](?:yyyy|MM?|dd?)){2}";
const TIME_FORMAT = String.raw`(?:[ _]|'T')(?:HH?:mm(?::ss(?:\.S{1,6})?)?|HHmmss)|(?<=MM|dd|yyyy)HHmmss`;
const FORMATS: Partial<Record<DataType["kind"], RegExp>> = {
  date: new RegExp(`^(?:${DATE_FORMAT})$`),
  timestampNtz: new RegExp(`^(?:${DATE_FORMAT})(?:${TIME_FORMAT})?$`),
  timestamp: new RegExp(`^(?:${DATE_FORMAT})(?:(?:${TIME_FORMAT})(?:XXX|'Z')?)?$`),
};

/** For a datetime pattern of Java's that has only numbers, such as `M/d/yyyy HH:mm`. */
export function formatPattern(format: string, kind: DataType["kind"]): string | undefined {
  if (!FORMATS[kind]?.test(format) || !["y", "M", "d"].every((letter) => format.includes(letter))) return undefined;
  const spellings = DAYS.map(({ y, M, d }) => {
    const pieces: Partial<Record<string, string>> = {
      ...{ yyyy: y, M, MM: padded(M), d, dd: padded(d), H: String.raw`[01]?\d|2[0-3]`, HH: HOUR, mm: SIXTY, ss: SIXTY },
      ...{ XXX: `Z|${OFFSET_HOUR}:${SIXTY}`, "'T'": "T", "'Z'": "Z", ".": String.raw`\.` },
    };
    return format.replace(/'.'|\.|([a-zA-Z])\1*/g, (piece) => `(?:${pieces[piece] ?? "\\d".repeat(piece.length)})`);
  });
  return `(?:${spellings.join("|")})`;
}
