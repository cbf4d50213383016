import { unrepeatable } from "../unrepeatable.js";

export const SECONDS_PER_DAY = 86_400;
export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60_000_000;
export const MICROS_PER_HOUR = 3_600_000_000;
export const MICROS_PER_DAY = 86_400_000_000;

/** The length of each unit of a day-time interval. */
export const UNIT_MICROS = { day: 86_400_000_000n, hour: 3_600_000_000n, minute: 60_000_000n, second: 1_000_000n };

/** Doubles count microseconds exactly for 142 years around 1970, with room to add an offset. */
const EXACT_MICROS = 2 ** 52;

/** A reading of a calendar and a clock, in no zone. */
export interface WallTime {
  readonly days: number;
  /** Since midnight. */
  readonly micros: number;
}

export interface TimeOfDay {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

export function splitMicros(timestamp: bigint, offsetSeconds = 0): WallTime {
  const near = Number(timestamp);
  const shift = offsetSeconds * MICROS_PER_SECOND;
  if (Math.abs(near) < EXACT_MICROS) return wallTime(0, near + shift);
  return wallTime(Number(timestamp / UNIT_MICROS.day), Number(timestamp % UNIT_MICROS.day) + shift);
}

/** Carries whole days out of `micros`. */
export function wallTime(days: number, micros: number): WallTime {
  const carried = Math.floor(micros / MICROS_PER_DAY);
  return { days: days + carried, micros: micros - carried * MICROS_PER_DAY };
}

/** The result may be too large for a timestamp; `fitsLong` tells. */
export function joinMicros(days: number, micros: number): bigint {
  const near = days * MICROS_PER_DAY + micros;
  return Math.abs(near) < EXACT_MICROS ? BigInt(near) : BigInt(days) * UNIT_MICROS.day + BigInt(micros);
}

/** Whole seconds since 1970, rounded down. */
export function epochSeconds(timestamp: bigint): number {
  const near = Number(timestamp);
  if (Math.abs(near) < EXACT_MICROS) return Math.floor(near / MICROS_PER_SECOND);
  return Number(floorDivide(timestamp, UNIT_MICROS.second));
}

export function timeOfDay(micros: number): TimeOfDay {
  const seconds = (micros / MICROS_PER_SECOND) | 0;
  const minutes = (seconds / 60) | 0;
  const micro = micros - seconds * MICROS_PER_SECOND;
  return { hour: (minutes / 60) | 0, minute: minutes % 60, second: seconds % 60, micro };
}

export function microsOfDay(hour: number, minute: number, second: number, micro: number): number {
  return ((hour * 60 + minute) * 60 + second) * MICROS_PER_SECOND + micro;
}

/** The divisor is positive. */
export function floorDivide(value: bigint, divisor: bigint): bigint {
  return (value < 0n ? value - divisor + 1n : value) / divisor;
}

export function fitsLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function fitsInt(value: number): boolean {
  return (value | 0) === value;
}

export function currentMicros(): bigint {
  return unrepeatable(BigInt(Date.now()) * 1000n);
}
