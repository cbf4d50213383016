import { daysOf } from "./calendar.js";
import { SECONDS_PER_DAY } from "./micros.js";
import { findChange } from "./region-offsets.js";
import { findZone, type Zone } from "./zones.js";

/** A stretch of a zone's time before 1900. Offsets are seconds ahead of UTC. */
interface Era {
  /** The offset that Spark 2 gave it. */
  readonly standard: number;
  readonly offset: number;
  /** The second, as Spark 2 counted, at which it ends. */
  readonly until: number;
}

/** In order. The last lasts into 1900. */
export type AncientZone = readonly Era[];

/** 1 January of the Julian year 1, where Spark's table of offsets starts. */
const FIRST_TABLED_SECOND = daysOf(0, 12, 30) * SECONDS_PER_DAY;
export const FIRST_MODERN_SECOND = daysOf(1900, 1, 1) * SECONDS_PER_DAY;

type History = readonly [standardHours: number, ...eras: (readonly [offset: number, until?: string])[]];

/** Spark goes by an old release of the time zone database. These are the zones that have been revised since. */
const FORMER_HISTORIES: Readonly<Record<string, History>> = {
  "Africa/Blantyre Africa/Bujumbura Africa/Gaborone Africa/Harare": [2, [7820]],
  "Africa/Kigali Africa/Lubumbashi Africa/Lusaka Africa/Maputo": [2, [7820]],
  "Africa/Casablanca": [0, [-1820]],
  "Africa/El_Aaiun": [0, [-3168]],
  "America/Asuncion": [-4, [-13840]],
  "America/Chihuahua": [-7, [-25460]],
  "America/Godthab America/Nuuk": [-3, [-12416]],
  "America/Matamoros": [-6, [-24000]],
  "America/Nipigon": [-5, [-21184, "1895-01-01T05:53:04Z"]],
  "America/Ojinaga": [-7, [-25060]],
  "America/Rainy_River": [-6, [-22696, "1895-01-01T06:18:16Z"]],
  "America/Scoresbysund": [-1, [-5272]],
  "America/Thunder_Bay": [-5, [-21420, "1895-01-01T04:57:00Z"], [-21600]],
  "America/Yellowknife": [-7, [0]],
  "Antarctica/Casey": [11, [0]],
  "Antarctica/Vostok": [6, [21020]],
  "Asia/Almaty": [6, [18468]],
  "Asia/Amman": [2, [8624]],
  "Asia/Choibalsan": [8, [27480]],
  "Asia/Damascus": [2, [8712]],
  "Asia/Manila": [8, [-57360, "1844-12-31T16:00:00Z"], [29040, "1899-05-10T15:56:00Z"]],
  "Asia/Qostanay": [6, [15268]],
  "Europe/Uzhgorod": [2, [5352, "1890-09-30T21:30:48Z"], [3600]],
  "Europe/Zaporozhye": [2, [8440, "1879-12-31T21:59:20Z"], [8400]],
  "CET MET": [1],
  CST6CDT: [-6],
  EET: [2],
  EST5EDT: [-5],
  MST7MDT: [-7],
  PST8PDT: [-8],
  WET: [0],
};

export function findAncientZone(name: string): AncientZone | undefined {
  const former = Object.entries(FORMER_HISTORIES).find(([names]) => names.split(" ").includes(name));
  const zone = findZone(name);
  const present = zone && fromRules(zone);
  if (!former || !present) return present;
  const tabled = fromHistory(former[1]);
  return [{ ...present[0], until: FIRST_TABLED_SECOND - tabled[0].standard }, ...tabled];
}

function fromHistory([hours, ...eras]: History): AncientZone {
  const standard = hours * 3600;
  const known = eras.map(([offset, until]) => ({
    standard,
    offset,
    until: until ? Date.parse(until) / 1000 : FIRST_MODERN_SECOND,
  }));
  return [...known, { standard, offset: standard, until: FIRST_MODERN_SECOND }];
}

function fromRules(zone: Zone): AncientZone {
  // Morocco is on its standard time only during Ramadan, which took up March.
  const standard = Math.min(...[1, 3, 7].map((month) => zone.offsetAt(daysOf(2025, month, 1) * SECONDS_PER_DAY)));
  const last = FIRST_MODERN_SECOND + 2 * SECONDS_PER_DAY;
  // Of a time that the clocks show twice, Spark takes the second.
  const eras = changesUpTo(last, zone).map((change) => ({
    standard,
    offset: zone.offsetAt(change - 1),
    until: change + zone.offsetAt(change) - standard,
  }));
  return [...eras, { standard, offset: zone.offsetAt(last), until: last }];
}

/** No zone changed its offset before 1800. */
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
