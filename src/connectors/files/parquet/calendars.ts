import { QueryError, unsupported } from "../../../errors/query-error.js";
import { readingCalendar, rebaseModeInRead, unknownCalendar } from "../../../functions/documents/calendars.js";
import type { ScanText } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { type AncientZone, findAncientZone } from "../../../types/datetime/ancient-zones.js";
import { MICROS_PER_DAY } from "../../../types/datetime/micros.js";
import {
  FIRST_GREGORIAN_DAY,
  JULIAN_DAYS_TO_EPOCH,
  LEGACY_DATETIME_NOTE,
  microsOf,
  type RebaseMode,
  ZONE_NOTE,
} from "../../../types/datetime/rebase.js";
import { hostZone } from "../../../types/datetime/zones.js";
import type { Settings } from "../../../types/settings.js";
import { type Footer, VERSION_KEY } from "./footer.js";
import type { StoredLeaf } from "./stored-type.js";

/** How a file counts dates before 1582 and times before 1900. */
export interface Calendars {
  readonly datetime: RebaseMode;
  readonly int96: RebaseMode;
  /** The writer's time zone, where it matters. */
  readonly zone?: string;
}

export function calendarsOf({ notes }: Footer, options: Options, settings: Settings): Calendars {
  const version = notes.get(VERSION_KEY);
  const calendar = (kind: string, note: string, firstVersion: string): RebaseMode => {
    if (version !== undefined) return version < firstVersion || notes.has(note) ? "LEGACY" : "CORRECTED";
    return rebaseModeInRead("Parquet", kind, options, settings);
  };
  const datetime = calendar("datetime", LEGACY_DATETIME_NOTE, "3.0");
  const int96 = calendar("int96", "org.apache.spark.legacyINT96", "3.1");
  if (datetime !== "LEGACY" && int96 !== "LEGACY") return { datetime, int96 };
  return { datetime, int96, zone: notes.get(ZONE_NOTE) ?? hostZone() };
}

export function dateReader({ datetime }: Calendars): (days: number) => number {
  return readingCalendar({ format: "Parquet", mode: datetime, zone: "UTC" })?.days ?? ((days) => days);
}

export function dateSql(sql: string, { datetime }: Calendars, text: ScanText): string {
  if (datetime === "CORRECTED") return sql;
  const ancient =
    datetime === "LEGACY"
      ? `${sql} + ${shiftSql(`(${sql} - DATE '1970-01-01')`)}`
      : text.raise(unknownCalendar("Parquet"));
  return `CASE WHEN ${sql} < DATE '1582-10-15' THEN ${ancient} ELSE ${sql} END`;
}

export function timestampReader(stored: StoredLeaf, calendars: Calendars): (micros: bigint) => bigint {
  const mode = stored.physical === "INT96" ? calendars.int96 : calendars.datetime;
  return readingCalendar({ format: "Parquet", mode, zone: calendars.zone ?? "UTC" })?.micros ?? ((micros) => micros);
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
  if (calendar !== "LEGACY") return calendar === "EXCEPTION" ? unknownCalendar("Parquet") : undefined;
  return findAncientZone(zone) ?? unsupported(`times before 1900 in Parquet files that name the unknown zone ${zone}`);
}

/** The days to add to a Julian date. */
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
