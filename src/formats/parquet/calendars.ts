import { QueryError, unsupported, upgradeError } from "../../errors/query-error.js";
import { choiceOption } from "../../functions/documents/options.js";
import type { ScanText } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import { daysOf } from "../../types/datetime/calendar.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, SECONDS_PER_DAY, splitMicros } from "../../types/datetime/micros.js";
import { findChange } from "../../types/datetime/region-offsets.js";
import { findZone, hostZone, instantOf, type Zone } from "../../types/datetime/zones.js";
import type { Settings } from "../../types/settings.js";
import { type Footer, VERSION_KEY } from "./footer.js";
import type { StoredLeaf } from "./stored-type.js";

// Spark 2 counted days before 1582 by the Julian calendar, and before 1900 gave each zone its present standard offset.
// Spark reads such a value as the one whose date and time are spelt the same.

/** How the writer counted: as now, as Spark 2 did, or in a way not known. */
type Calendar = "CORRECTED" | "LEGACY" | "EXCEPTION";

export interface Calendars {
  readonly datetime: Calendar;
  readonly int96: Calendar;
  /** The writer's time zone, where it matters. */
  readonly zone?: string;
}

const FIRST_GREGORIAN_DAY = daysOf(1582, 10, 15);
const FIRST_MODERN_SECOND = daysOf(1900, 1, 1) * SECONDS_PER_DAY;
/** From the Julian 1 March of year 0 to 1970. */
const JULIAN_DAYS_TO_EPOCH = 719_470;

/** Spark's offsets for these come from an old release of the time zone database. */
const REVISED_ZONES = new Set(
  `Africa/Blantyre Africa/Bujumbura Africa/Casablanca Africa/El_Aaiun Africa/Gaborone Africa/Harare
  Africa/Kigali Africa/Lubumbashi Africa/Lusaka Africa/Maputo America/Asuncion America/Chihuahua
  America/Godthab America/Matamoros America/Nipigon America/Nuuk America/Ojinaga America/Rainy_River
  America/Scoresbysund America/Thunder_Bay America/Yellowknife Antarctica/Casey Antarctica/Vostok Asia/Almaty
  Asia/Amman Asia/Choibalsan Asia/Damascus Asia/Manila Asia/Qostanay CET CST6CDT EET EST5EDT Europe/Uzhgorod
  Europe/Zaporozhye MET MST7MDT PST8PDT WET`.split(/\s+/),
);

export function calendarsOf({ notes }: Footer, options: Options, settings: Settings): Calendars {
  const version = notes.get(VERSION_KEY);
  const calendar = (kind: string, note: string, firstVersion: string): Calendar => {
    if (version !== undefined) return version < firstVersion || notes.has(note) ? "LEGACY" : "CORRECTED";
    const name = `${kind}rebasemode`;
    const mode = options[name] ?? settings.overrides[`spark.sql.parquet.${kind}RebaseModeInRead`];
    return choiceOption({ [name]: mode }, `${kind}RebaseMode`, ["CORRECTED", "LEGACY", "EXCEPTION"]);
  };
  const datetime = calendar("datetime", "org.apache.spark.legacyDateTime", "3.0");
  const int96 = calendar("int96", "org.apache.spark.legacyINT96", "3.1");
  if (datetime !== "LEGACY" && int96 !== "LEGACY") return { datetime, int96 };
  return { datetime, int96, zone: notes.get("org.apache.spark.timeZone") ?? hostZone() };
}

export function dateReader({ datetime }: Calendars): (days: number) => number {
  return (days) => {
    if (datetime === "CORRECTED" || days >= FIRST_GREGORIAN_DAY) return days;
    if (datetime === "EXCEPTION") throw unknownCalendar();
    return days + shiftOf(days);
  };
}

export function dateSql(sql: string, { datetime }: Calendars, text: ScanText): string {
  if (datetime === "CORRECTED") return sql;
  const ancient =
    datetime === "LEGACY" ? `${sql} + ${shiftSql(`(${sql} - DATE '1970-01-01')`)}` : text.raise(unknownCalendar());
  return `CASE WHEN ${sql} < DATE '1582-10-15' THEN ${ancient} ELSE ${sql} END`;
}

export function timestampReader(stored: StoredLeaf, calendars: Calendars): (micros: bigint) => bigint {
  const zone = ancientZone(stored, calendars);
  if (!zone) return (micros) => micros;
  const standard = zone instanceof QueryError ? 0 : standardOffset(zone);
  return (instant) => {
    if (instant >= FIRST_MODERN_SECOND * MICROS_PER_SECOND) return instant;
    if (zone instanceof QueryError) throw zone;
    const { days, micros } = splitMicros(instant, standard);
    const day = days + shiftOf(days);
    // Of a time that the clocks show twice, Spark takes the second here.
    return instantOf(day, micros, zone, zone.offsetAt((day + 2) * SECONDS_PER_DAY));
  };
}

export function timestampSql(sql: string, stored: StoredLeaf, calendars: Calendars, text: ScanText): string {
  const zone = ancientZone(stored, calendars);
  if (!zone) return sql;
  const ancient = zone instanceof QueryError ? text.raise(zone) : rebasedSql(sql, zone);
  return `CASE WHEN ${sql} < TIMESTAMP '1900-01-01' THEN ${ancient} ELSE ${sql} END`;
}

/** The zone by which to read times before 1900, or why they cannot be read. Undefined if they stand as they are. */
function ancientZone(
  { physical }: StoredLeaf,
  { datetime, int96, zone = "UTC" }: Calendars,
): Zone | QueryError | undefined {
  const calendar = physical === "INT96" ? int96 : datetime;
  if (calendar !== "LEGACY") return calendar === "EXCEPTION" ? unknownCalendar() : undefined;
  const found = REVISED_ZONES.has(zone) ? undefined : findZone(zone);
  return found ?? unsupported(`times before 1900 in Parquet files that use Spark 2's calendar in the zone ${zone}`);
}

/** The days to add to a Julian date, which gains a leap day in three of every four centuries. */
function shiftOf(days: number): number {
  const century = Math.floor((4 * (days + JULIAN_DAYS_TO_EPOCH) + 3) / 146_100);
  return days < FIRST_GREGORIAN_DAY ? 2 - century + Math.floor(century / 4) : 0;
}

function shiftSql(days: string): string {
  const century = `floor((4 * (${days} + ${JULIAN_DAYS_TO_EPOCH}) + 3) / 146100)`;
  return `CAST(CASE WHEN ${days} < ${FIRST_GREGORIAN_DAY} THEN 2 - ${century} + floor(${century} / 4) ELSE 0 END AS INTEGER)`;
}

function rebasedSql(sql: string, zone: Zone): string {
  const micros = (seconds: number) => `(${BigInt(seconds) * BigInt(MICROS_PER_SECOND)})`;
  const local = `(epoch_us(${sql}) + ${micros(standardOffset(zone))})`;
  const days = `(CAST(make_timestamp(${local}) AS DATE) - DATE '1970-01-01')`;
  const last = FIRST_MODERN_SECOND + 2 * SECONDS_PER_DAY;
  // No zone changed its offset before 1800, so the shift of days has no bearing on which applies.
  const earlier = changesUpTo(last, zone).map((change) => {
    const [before, after] = [zone.offsetAt(change - 1), zone.offsetAt(change)];
    return `WHEN ${local} < ${micros(change + after)} THEN ${micros(before)}`;
  });
  const offset = `CASE ${earlier.join(" ")} WHEN true THEN ${micros(zone.offsetAt(last))} END`;
  return `make_timestamp(${local} + CAST(${shiftSql(days)} AS BIGINT) * ${MICROS_PER_DAY} - ${offset})`;
}

function changesUpTo(last: number, zone: Zone): number[] {
  const changes: number[] = [];
  for (let from = daysOf(1800, 1, 1) * SECONDS_PER_DAY; from < last; ) {
    const to = Math.min(last, from + 365 * SECONDS_PER_DAY);
    const hasChange = zone.offsetAt(from) !== zone.offsetAt(to);
    from = hasChange ? findChange(zone.offsetAt, from, to) : to;
    if (hasChange) changes.push(from);
  }
  return changes;
}

function standardOffset(zone: Zone): number {
  return Math.min(...[1, 7].map((month) => zone.offsetAt(daysOf(2025, month, 1) * SECONDS_PER_DAY)));
}

function unknownCalendar(): QueryError {
  return upgradeError(
    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
    "A file holds a date before 1582 or a time before 1900, and does not say by which calendar. Set datetimeRebaseMode.",
    { format: "Parquet", config: '"spark.sql.parquet.datetimeRebaseModeInRead"', option: '"datetimeRebaseMode"' },
  );
}
