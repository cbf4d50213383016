import { isValid, type PackedVector } from "../../types/batch.js";
import { valueWidth } from "../../types/copied-vectors.js";
import { type DataType, isFloating, isIntegral } from "../../types/data-type.js";
import { type Zone, zoneOf } from "../../types/datetime/zones.js";
import type { Texts } from "./routines.js";
import type { Workspace } from "./workspace.js";

/** Gives the texts of a column. */
export type ColumnPrinter = (workspace: Workspace, column: PackedVector, length: number) => Texts;

const MOST_SCALE = 18;
/** Java prints a decimal with an exponent if its first digit is further than this from the point. */
const MOST_PLAIN_PLACES = 6;

/** Declines every value. */
export const printNothing: ColumnPrinter = (workspace, { validity }, length) =>
  workspace.routines.declinedTexts(workspace.put(validity), length);

/** For booleans, and numbers of ordinary size. It declines all else. */
export function numberPrinter(type: DataType): ColumnPrinter {
  const scale = type.kind === "decimal" ? type.scale : 0;
  const least = scale > MOST_PLAIN_PLACES ? 10 ** (scale - MOST_PLAIN_PLACES) : 0;
  const isExact = isIntegral(type) || (type.kind === "decimal" && scale <= MOST_SCALE);
  if (!isExact && !isFloating(type) && type.kind !== "boolean") return printNothing;
  return (workspace, { data, validity }, length) => {
    const { routines } = workspace;
    const column = [workspace.put(data), workspace.put(validity), length] as const;
    if (isExact) return routines.integerTexts(...column, valueWidth(type), scale, least);
    return isFloating(type) ? routines.floatingTexts(...column, valueWidth(type)) : routines.booleanTexts(...column);
  };
}

/** For dates and timestamps in ISO 8601, to the millisecond, each between `quote` characters. */
export function isoPrinter(type: DataType, zoneName: string, quote = ""): ColumnPrinter {
  const mark = quote ? quote.charCodeAt(0) : 0;
  return (workspace, column, length) => {
    const { routines } = workspace;
    const parts = [workspace.put(column.data), workspace.put(column.validity), length, mark] as const;
    if (type.kind === "date") return routines.dateTexts(...parts);
    const offsets = type.kind === "timestamp" ? offsetsOf(column, length, zoneOf(zoneName)) : undefined;
    return routines.timestampTexts(...parts, workspace.put(offsets));
  };
}

function offsetsOf({ data, validity }: PackedVector, length: number, zone: Zone): Int32Array {
  const offsets = new Int32Array(length);
  if (zone.fixedOffset !== undefined) return offsets.fill(zone.fixedOffset);
  const halves = new Int32Array(data.buffer, data.byteOffset, 2 * length);
  for (let row = 0; row < length; row++) {
    if (isValid(validity, row)) offsets[row] = zone.offsetAt(secondsOf(halves[2 * row + 1], halves[2 * row] >>> 0));
  }
  return offsets;
}

/** A long division, since a double cannot hold all microseconds. */
function secondsOf(high: number, low: number): number {
  const upper = Math.floor(high / 1e6);
  return upper * 2 ** 32 + Math.floor(((high - upper * 1e6) * 2 ** 32 + low) / 1e6);
}
