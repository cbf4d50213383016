// An ORC timestamp is the seconds since 2015 began in the writer's time zone, and the nanoseconds after them.
// Spark reads it as the same date and time in the zone of its machine, whatever the session's is.
import { FIRST_MODERN_SECOND, findAncientZone } from "../../../types/datetime/ancient-zones.js";
import { daysOf } from "../../../types/datetime/calendar.js";
import { startOfDay, type Zone, zoneOf } from "../../../types/datetime/zones.js";
import { damaged } from "./protobuf.js";

const NANOS_PER_MILLI = 1_000_000;
const ZERO_FACTORS = [1, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

export function firstSecondIn(zone: string): number {
  return Number(startOfDay(daysOf(2015, 1, 1), zoneOf(zone)) / 1_000_000n);
}

/** The lowest three bits say how many zeros were dropped from the end. */
export function decodeNanos(stored: number): number {
  const nanos = Math.floor(stored / 8) * ZERO_FACTORS[stored & 7];
  if (nanos < 0 || nanos > 999_999_999) throw damaged("the fraction of a second is out of range");
  return nanos;
}

export function encodeNanos(nanos: number): number {
  const zeros = nanos === 0 ? 0 : ZERO_FACTORS.findLastIndex((factor) => nanos % factor === 0);
  return (nanos / ZERO_FACTORS[zeros]) * 8 + zeros;
}

/** Whether the stored second is one after the true one: Java divides milliseconds, and so rounds up before 1970. */
export function isRoundedUp(seconds: number, nanos: number): boolean {
  return seconds < 0 && nanos >= NANOS_PER_MILLI;
}

/** Gives the second at which the reader's clocks show what the writer's did. Undefined if the zones are the same. */
export function zoneShift(writer: string, reader: string): ((seconds: number) => number) | undefined {
  const [from, to] = [zoneOf(writer), zoneOf(reader)];
  if (from === to || (from.fixedOffset !== undefined && from.fixedOffset === to.fixedOffset)) return undefined;
  const [writerOffset, readerOffset] = [javaOffsets(from), javaOffsets(to)];
  return (seconds) => {
    const local = seconds + writerOffset(seconds);
    return local - readerOffset(local - readerOffset(seconds));
  };
}

/** Java's older classes know no offsets before 1900. */
function javaOffsets(zone: Zone): (seconds: number) => number {
  let standard: number | undefined;
  return (seconds) => {
    if (seconds >= FIRST_MODERN_SECOND) return zone.offsetAt(seconds);
    standard ??= findAncientZone(zone.id)?.at(-1)?.standard ?? 0;
    return standard;
  };
}
