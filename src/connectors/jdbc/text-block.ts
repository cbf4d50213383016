// Rows that are still a database's bytes. Making a JavaScript string of each value would take most of a read's time.
import { fixedWidthArray, type PackedVector, type Vector } from "../../types/batch.js";
import type { DataType, DecimalType } from "../../types/data-type.js";
import { daysOf, isValidDate } from "../../types/datetime/calendar.js";
import { MICROS_PER_DAY, MICROS_PER_SECOND, microsOfDay } from "../../types/datetime/micros.js";
import { instantOf, UTC, type Zone } from "../../types/datetime/zones.js";
import type { Value } from "../../types/value.js";
import type { CellReader } from "./dialect.js";

export interface TextBlock {
  /** Valid UTF-8 within each value. */
  readonly bytes: Buffer;
  readonly length: number;
  /** For each column, where each row's value starts and ends. Both are 0 for NULL. */
  readonly bounds: readonly Int32Array[];
}

/** Gives NaN for text that is not in the plainest form, which is left to the column's reader. */
type QuickParser = (bytes: Buffer, start: number, end: number) => number | bigint;

const [PLUS, MINUS, POINT, ZERO, COLON] = [..."+-.0:"].map((sign) => sign.charCodeAt(0));
/** A double holds any number of so many digits exactly. */
const EXACT_DIGITS = 15;

/** With no `type`, every value goes through `read`. `zone` is that of timestamps which name none. */
export function blockColumn(
  block: TextBlock,
  place: number,
  type: DataType | undefined,
  read: CellReader,
  zone: Zone,
): Vector {
  const [{ bytes, length }, bounds] = [block, block.bounds[place]];
  if (type?.kind === "string") return packedStrings(block, bounds);
  const parse = type && quickParser(type, zone);
  if (type && parse && fixedWidthArray(type)) return packedNumbers(block, bounds, type, parse, read);
  const values = new Array<Value>(length);
  for (let row = 0; row < length; row++) {
    const [start, end] = [bounds[2 * row], bounds[2 * row + 1]];
    const quick = parse && end > 0 ? parse(bytes, start, end) : Number.NaN;
    values[row] = end === 0 ? null : Number.isNaN(quick) ? read(bytes.toString("utf8", start, end)) : BigInt(quick);
  }
  return values;
}

function validityOf(bounds: Int32Array, length: number): Uint8Array | undefined {
  const validity = new Uint8Array((length + 7) >> 3);
  let present = 0;
  for (let row = 0; row < length; row++) {
    if (bounds[2 * row + 1] === 0) continue;
    validity[row >> 3] |= 1 << (row & 7);
    present++;
  }
  return present < length ? validity : undefined;
}

function packedStrings({ bytes, length }: TextBlock, bounds: Int32Array): PackedVector {
  const offsets = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + bounds[2 * row + 1] - bounds[2 * row];
  const data = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    const [start, end] = [bounds[2 * row], bounds[2 * row + 1]];
    if (end - start > 64) bytes.copy(data, offsets[row], start, end);
    else for (let from = start, to = offsets[row]; from < end; ) data[to++] = bytes[from++];
  }
  return { validity: validityOf(bounds, length), data, offsets };
}

function packedNumbers(
  { bytes, length }: TextBlock,
  bounds: Int32Array,
  type: DataType,
  parse: QuickParser,
  read: CellReader,
): PackedVector {
  const isWide = fixedWidthArray(type) === BigInt64Array;
  const data = new Uint8Array(length * (isWide ? 8 : 4));
  const view = new DataView(data.buffer);
  for (let row = 0; row < length; row++) {
    const [start, end] = [bounds[2 * row], bounds[2 * row + 1]];
    if (end === 0) continue;
    const quick = parse(bytes, start, end);
    const value = Number.isNaN(quick) ? read(bytes.toString("utf8", start, end)) : quick;
    if (typeof value === "bigint") view.setBigInt64(row * 8, value, true);
    else if (!isWide) view.setInt32(row * 4, Number(value), true);
    else {
      view.setInt32(row * 8, Number(value), true);
      view.setInt32(row * 8 + 4, Math.floor(Number(value) / 2 ** 32), true);
    }
  }
  return { validity: validityOf(bounds, length), data };
}

function quickParser(type: DataType, zone: Zone): QuickParser | undefined {
  switch (type.kind) {
    case "integer":
      return (bytes, start, end) => (end - start < 10 ? signed(bytes, start, end) : Number.NaN);
    case "long":
      return (bytes, start, end) => (end - start <= EXACT_DIGITS ? signed(bytes, start, end) : Number.NaN);
    case "decimal":
      return decimalParser(type);
    case "date":
      return (bytes, start, end) => (end - start === 10 ? daysAt(bytes, start) : Number.NaN);
    case "timestamp":
      return (bytes, start, end) => instantAt(bytes, start, end, zone);
    case "timestampNtz":
      return (bytes, start, end) => instantAt(bytes, start, end, undefined);
    default:
      return undefined;
  }
}

function digits(bytes: Buffer, start: number, end: number): number {
  let value = start < end ? 0 : Number.NaN;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : Number.NaN;
  }
  return value;
}

function signed(bytes: Buffer, start: number, end: number): number {
  return bytes[start] === MINUS ? -digits(bytes, start + 1, end) : digits(bytes, start, end);
}

function decimalParser({ precision, scale }: DecimalType): QuickParser {
  const [unit, bound] = [10 ** scale, 10 ** Math.min(precision, EXACT_DIGITS)];
  return (bytes, start, end) => {
    const [point, isNegative] = [scale > 0 ? end - scale - 1 : end, bytes[start] === MINUS];
    const fraction =
      scale === 0 ? 0 : point > start && bytes[point] === POINT ? digits(bytes, point + 1, end) : Number.NaN;
    const unscaled = digits(bytes, isNegative ? start + 1 : start, point) * unit + fraction;
    return unscaled < bound ? (isNegative ? -unscaled : unscaled) : Number.NaN;
  };
}

/** `2024-02-29` */
function daysAt(bytes: Buffer, at: number): number {
  const [year, month, day] = [digits(bytes, at, at + 4), digits(bytes, at + 5, at + 7), digits(bytes, at + 8, at + 10)];
  const isDate = bytes[at + 4] === MINUS && bytes[at + 7] === MINUS && year + month + day > 0;
  return isDate && isValidDate(year, month, day) ? daysOf(year, month, day) : Number.NaN;
}

/** `2024-02-29 01:02:03`, with any fraction, and with a zone any offset of whole hours. */
function instantAt(bytes: Buffer, start: number, end: number, zone: Zone | undefined): number | bigint {
  if (end - start < 19 || bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return Number.NaN;
  const hasOffset = zone !== undefined && (bytes[end - 3] === PLUS || bytes[end - 3] === MINUS);
  const [point, last] = [start + 19, hasOffset ? end - 3 : end];
  let fraction =
    last === point ? 0 : bytes[point] === POINT && last - point <= 7 ? digits(bytes, point + 1, last) : Number.NaN;
  for (let places = last - point - 1; places < 6; places++) fraction *= 10;
  const [hour, minute] = [digits(bytes, start + 11, start + 13), digits(bytes, start + 14, start + 16)];
  const [days, micros] = [daysAt(bytes, start), microsOfDay(hour, minute, digits(bytes, start + 17, point), fraction)];
  const hours = hasOffset ? digits(bytes, last + 1, end) * (bytes[last] === MINUS ? -1 : 1) : 0;
  const offset = hasOffset ? hours * 3600 : (zone ?? UTC).fixedOffset;
  if (offset === undefined) return Number.isNaN(days + micros) ? Number.NaN : instantOf(days, micros, zone ?? UTC);
  const instant = days * MICROS_PER_DAY + (micros - offset * MICROS_PER_SECOND);
  return Math.abs(instant) < 2 ** 52 ? instant : Number.NaN;
}
