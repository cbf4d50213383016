import { dateTimeError } from "../../errors/query-error.js";
import { findHostZone } from "./host-zone.js";
import { epochSeconds, joinMicros, MICROS_PER_SECOND, SECONDS_PER_DAY, splitMicros, type WallTime } from "./micros.js";
import { findChange, regionOffsets } from "./region-offsets.js";

/** A time zone with Java's rules. Offsets are seconds ahead of UTC. */
export interface Zone {
  /** The name as Java normalises it. */
  readonly id: string;
  /** Set where the name itself says that the offset never changes. */
  readonly fixedOffset: number | undefined;
  offsetAt(epochSeconds: number): number;
}

export const UTC: Zone = fixedZone("UTC", 0);
export const MAX_OFFSET_SECONDS = 18 * 3600;

const SHORT_IDS: Readonly<Record<string, string>> = {
  ACT: "Australia/Darwin",
  AET: "Australia/Sydney",
  AGT: "America/Argentina/Buenos_Aires",
  ART: "Africa/Cairo",
  AST: "America/Anchorage",
  BET: "America/Sao_Paulo",
  BST: "Asia/Dhaka",
  CAT: "Africa/Harare",
  CNT: "America/St_Johns",
  CST: "America/Chicago",
  CTT: "Asia/Shanghai",
  EAT: "Africa/Addis_Ababa",
  ECT: "Europe/Paris",
  EST: "-05:00",
  HST: "-10:00",
  IET: "America/Indiana/Indianapolis",
  IST: "Asia/Kolkata",
  JST: "Asia/Tokyo",
  MIT: "Pacific/Apia",
  MST: "-07:00",
  NET: "Asia/Yerevan",
  NST: "Pacific/Auckland",
  PLT: "Asia/Karachi",
  PNT: "America/Phoenix",
  PRT: "America/Puerto_Rico",
  PST: "America/Los_Angeles",
  SST: "Pacific/Guadalcanal",
  VST: "Asia/Ho_Chi_Minh",
};

/** Names come from data too, so the cache is bounded. It has room for every region. */
const MAX_CACHED_NAMES = 4096;
const zonesByName = new Map<string, Zone | undefined>();

export function findZone(name: string): Zone | undefined {
  const known = zonesByName.get(name);
  if (known || zonesByName.has(name)) return known;
  if (zonesByName.size >= MAX_CACHED_NAMES) zonesByName.clear();
  // Spark lets the hours and the minutes of an offset have one digit.
  const padded = name.replace(/([+-])(\d):/, "$10$2:").replace(/([+-]\d\d):(\d)$/, "$1:0$2");
  const zone = zoneWithId(Object.hasOwn(SHORT_IDS, padded) ? SHORT_IDS[padded] : padded);
  zonesByName.set(name, zone);
  return zone;
}

export function isValidZone(name: string): boolean {
  return findZone(name) !== undefined;
}

export function zoneOf(name: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  const detail = `${name} is not a time zone. Name a region, like Europe/Paris, or an offset, like +01:00.`;
  throw dateTimeError("INVALID_TIMEZONE", detail, { timeZone: name });
}

/** As `findZone`, but without the three-letter short ids. */
export function findRegion(name: string): Zone | undefined {
  return Object.hasOwn(SHORT_IDS, name) ? undefined : findZone(name);
}

function zoneWithId(id: string): Zone | undefined {
  if (/^(?:Z|UTC?|GMT|Etc\/(?:UTC|GMT))$/.test(id)) return fixedZone(id, 0);
  const match = /^(UTC?|GMT|)([+-])(?:(\d)|(\d\d)(?:(:?)(\d\d)(?:\5(\d\d))?)?)$/.exec(id);
  if (!match) {
    const offsetAt = /^[A-Za-z][\w/+-]+$/.test(id) ? regionOffsets(id) : undefined;
    return offsetAt && { id, fixedOffset: undefined, offsetAt };
  }
  const [, prefix, sign, digit, hours = digit, , minutes = 0, seconds = 0] = match;
  const size = +hours * 3600 + +minutes * 60 + +seconds;
  if (+minutes > 59 || +seconds > 59 || size > MAX_OFFSET_SECONDS) return undefined;
  return offsetZone(sign === "-" ? 0 - size : size, prefix);
}

export function offsetZone(offset: number, prefix = ""): Zone {
  return fixedZone(offset === 0 ? prefix || "Z" : prefix + formatOffset(offset), offset);
}

/** `+01:00`, with seconds only if there are any. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? "-" : "+") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}

function fixedZone(id: string, offset: number): Zone {
  return { id, fixedOffset: offset, offsetAt: () => offset };
}

export function offsetOf(instant: bigint, zone: Zone): number {
  return zone.fixedOffset ?? zone.offsetAt(epochSeconds(instant));
}

export function wallTimeAt(instant: bigint, zone: Zone): WallTime {
  return splitMicros(instant, offsetOf(instant, zone));
}

/**
 * When the zone's clocks show this time. A time that they skip moves later by the length of the gap. Of a time that they
 * show twice the first is taken, unless `preferred` is the offset of the second. The result may not fit a timestamp.
 */
export function instantOf(days: number, micros: number, zone: Zone, preferred?: number): bigint {
  const offset =
    zone.fixedOffset ?? localOffset(days * SECONDS_PER_DAY + Math.floor(micros / MICROS_PER_SECOND), zone, preferred);
  return joinMicros(days, micros - offset * MICROS_PER_SECOND);
}

function localOffset(local: number, zone: Zone, preferred?: number): number {
  const before = zone.offsetAt(local - SECONDS_PER_DAY);
  const after = zone.offsetAt(local + SECONDS_PER_DAY);
  if (before === after || zone.offsetAt(local - after) !== after) return before;
  return preferred === after || zone.offsetAt(local - before) !== before ? after : before;
}

/** The first instant of a date: midnight, or the end of a gap that swallows it. */
export function startOfDay(days: number, zone: Zone): bigint {
  const midnight = days * SECONDS_PER_DAY;
  const offset = zone.fixedOffset ?? localOffset(midnight, zone);
  const seconds = midnight - offset;
  if (zone.offsetAt(seconds) === offset) return joinMicros(days, -offset * MICROS_PER_SECOND);
  return joinMicros(
    days,
    (findChange(zone.offsetAt, seconds - SECONDS_PER_DAY, seconds) - midnight) * MICROS_PER_SECOND,
  );
}

/** What the zone's clocks show at an instant, as a timestamp without zone. */
export function toLocal(instant: bigint, zone: string): bigint {
  const offset = offsetOf(instant, zoneOf(zone));
  return offset === 0 ? instant : instant + BigInt(offset * MICROS_PER_SECOND);
}

export function fromLocal(local: bigint, zone: string): bigint {
  const { days, micros } = splitMicros(local);
  return instantOf(days, micros, zoneOf(zone));
}

let cachedHostZone: string | undefined;

/** The name of this machine's zone. */
export function hostZone(): string {
  cachedHostZone ??= findHostZone(isValidZone);
  return cachedHostZone;
}
