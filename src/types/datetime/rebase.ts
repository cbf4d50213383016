// Spark 2 counted days before 1582 by the Julian calendar, and before 1900 gave each zone its present standard offset.
// To rebase a value is to find the one whose date and time are spelt the same by the other way of counting.
import { type AncientZone, FIRST_MODERN_SECOND } from "./ancient-zones.js";
import { daysOf } from "./calendar.js";
import { MICROS_PER_SECOND, SECONDS_PER_DAY, splitMicros } from "./micros.js";

/** How a writer counted: as now, as Spark 2 did, or in a way not known. */
export const REBASE_MODES = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;
export type RebaseMode = (typeof REBASE_MODES)[number];

/** The keys under which Spark notes in a file how it counted. */
export const LEGACY_DATETIME_NOTE = "org.apache.spark.legacyDateTime";
export const ZONE_NOTE = "org.apache.spark.timeZone";
export const VERSION_NOTE = "org.apache.spark.version";

export const FIRST_GREGORIAN_DAY = daysOf(1582, 10, 15);
export const FIRST_MODERN_MICROS = microsOf(FIRST_MODERN_SECOND);
/** From 1 March of year 0 to 1970, in each calendar. */
export const JULIAN_DAYS_TO_EPOCH = 719_470;
export const GREGORIAN_DAYS_TO_EPOCH = 719_468;

export function microsOf(seconds: number): bigint {
  return BigInt(seconds) * BigInt(MICROS_PER_SECOND);
}

/** A Julian date gains a leap day in three of every four centuries. */
export function fromJulianDays(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const century = Math.floor((4 * (days + JULIAN_DAYS_TO_EPOCH) + 3) / 146_100);
  return days + 2 - century + Math.floor(century / 4);
}

/** The ten days that 1582 skipped become 15 October. */
export function toJulianDays(days: number): number {
  if (days >= FIRST_GREGORIAN_DAY) return days;
  const century = Math.floor((4 * (days + GREGORIAN_DAYS_TO_EPOCH) + 3) / 146_097);
  return Math.min(days + century - Math.floor(century / 4) - 2, FIRST_GREGORIAN_DAY);
}

export function fromJulianMicros(instant: bigint, zone: AncientZone): bigint {
  if (instant >= FIRST_MODERN_MICROS) return instant;
  const { standard, offset } = zone.find(({ until }) => instant < microsOf(until)) ?? zone[zone.length - 1];
  const { days } = splitMicros(instant, standard);
  return instant + microsOf((fromJulianDays(days) - days) * SECONDS_PER_DAY + standard - offset);
}

export function toJulianMicros(instant: bigint, zone: AncientZone): bigint {
  if (instant >= FIRST_MODERN_MICROS) return instant;
  const { standard, offset } = zone.find((_, i) => instant < microsOf(endOfEra(zone, i))) ?? zone[zone.length - 1];
  const { days } = splitMicros(instant, offset);
  return instant + microsOf((toJulianDays(days) - days) * SECONDS_PER_DAY + offset - standard);
}

/** The second, as Spark counts now, at which a stretch of a zone's time ends. */
export function endOfEra(zone: AncientZone, index: number): number {
  const era = zone[index];
  return era.until + era.standard - (zone[index + 1] ?? era).offset;
}
