import { QueryError, unsupported, upgradeError } from "../../../errors/query-error.js";
import { choiceOption } from "../../../functions/documents/options.js";
import type { ScanText } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { daysOf } from "../../../types/datetime/calendar.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, SECONDS_PER_DAY, splitMicros } from "../../../types/datetime/micros.js";
import { hostZone } from "../../../types/datetime/zones.js";
import type { Settings } from "../../../types/settings.js";
import { type AncientZone, FIRST_MODERN_SECOND, findAncientZone } from "./ancient-zones.js";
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

export const LEGACY_DATETIME_NOTE = "org.apache.spark.legacyDateTime";
export const ZONE_NOTE = "org.apache.spark.timeZone";
export const FIRST_GREGORIAN_DAY = daysOf(1582, 10, 15);
/** From the Julian 1 March of year 0 to 1970. */
const JULIAN_DAYS_TO_EPOCH = 719_470;

export function calendarsOf({ notes }: Footer, options: Options, settings: Settings): Calendars {
  const version = notes.get(VERSION_KEY);
  const calendar = (kind: string, note: string, firstVersion: string): Calendar => {
    if (version !== undefined) return version < firstVersion || notes.has(note) ? "LEGACY" : "CORRECTED";
    const name = `${kind}rebasemode`;
    const mode = options[name] ?? settings.overrides[`spark.sql.parquet.${kind}RebaseModeInRead`];
    return choiceOption({ [name]: mode }, `${kind}RebaseMode`, ["CORRECTED", "LEGACY", "EXCEPTION"]);
  };
  const datetime = calendar("datetime", LEGACY_DATETIME_NOTE, "3.0");
  const int96 = calendar("int96", "org.apache.spark.legacyINT96", "3.1");
  if (datetime !== "LEGACY" && int96 !== "LEGACY") return { datetime, int96 };
  return { datetime, int96, zone: notes.get(ZONE_NOTE) ?? hostZone() };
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
  return (instant) => {
    if (instant >= FIRST_MODERN_SECOND * MICROS_PER_SECOND) return instant;
    if (zone instanceof QueryError) throw zone;
    const { standard, offset } = zone.find(({ until }) => instant < microsOf(until)) ?? zone[zone.length - 1];
    return instant + microsOf(shiftOf(splitMicros(instant, standard).days) * SECONDS_PER_DAY + standard - offset);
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
): AncientZone | QueryError | undefined {
  const calendar = physical === "INT96" ? int96 : datetime;
  if (calendar !== "LEGACY") return calendar === "EXCEPTION" ? unknownCalendar() : undefined;
  return findAncientZone(zone) ?? unsupported(`times before 1900 in Parquet files that name the unknown zone ${zone}`);
}

export function microsOf(seconds: number): bigint {
  return BigInt(seconds) * BigInt(MICROS_PER_SECOND);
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

function rebasedSql(sql: string, zone: AncientZone): string {
  const instant = `epoch_us(${sql})`;
  const ofEra = (seconds: (era: AncientZone[number]) => number) =>
    `CASE ${zone.map((era) => `WHEN ${instant} < ${microsOf(era.until)} THEN ${microsOf(seconds(era))}`).join(" ")} END`;
  const days = `(CAST(make_timestamp(${instant} + ${ofEra(({ standard }) => standard)}) AS DATE) - DATE '1970-01-01')`;
  const lag = ofEra(({ standard, offset }) => standard - offset);
  return `make_timestamp(${instant} + CAST(${shiftSql(days)} AS BIGINT) * ${MICROS_PER_DAY} + ${lag})`;
}

function unknownCalendar(): QueryError {
  return upgradeError(
    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
    "A file holds a date before 1582 or a time before 1900, and does not say by which calendar. Set datetimeRebaseMode.",
    { format: "Parquet", config: '"spark.sql.parquet.datetimeRebaseModeInRead"', option: '"datetimeRebaseMode"' },
  );
}
