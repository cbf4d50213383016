// Moves timestamps between a zone's clocks and UTC, so that DuckDB, which knows no zones, can do the rest.
import { isValid } from "../../types/batch.js";
import { TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { MICROS_PER_DAY } from "../../types/datetime/micros.js";
import { exactLong } from "../../types/datetime/overflow.js";
import { fromLocal, toLocal } from "../../types/datetime/zones.js";
import { type PackedImplementation, type ScalarFunction, scalar } from "../definition.js";

const DAY = Number(MICROS_PER_DAY);
/** About ten thousand years, within which no shift overflows. */
const MOST_DAYS = 3_000_000;
/** A double may be this many microseconds off, within those years. */
const ROUNDING = 128;

/** Applies a zone's conversion to a column. It shifts all of a day alike, unless the clocks change on that day. */
export function packedShift(convert: (micros: bigint) => bigint): PackedImplementation {
  const shifts = new Map<number, bigint | undefined>();
  const shiftAt = (micros: number) => convert(BigInt(micros)) - BigInt(micros);
  const shiftOn = (day: number) => {
    if (!shifts.has(day)) {
      const [first, last] = [shiftAt(day * DAY - ROUNDING), shiftAt((day + 1) * DAY + ROUNDING)];
      shifts.set(day, first === last ? first : undefined);
    }
    return shifts.get(day);
  };
  return ([{ data, validity }], length) => {
    const halves = new Int32Array(data.buffer, data.byteOffset, 2 * length);
    const [given, results] = [new BigInt64Array(data.buffer, data.byteOffset, length), new BigInt64Array(length)];
    let lastDay = Number.NaN;
    let shift: bigint | undefined;
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) continue;
      const day = Math.floor((halves[2 * row + 1] * 2 ** 32 + (halves[2 * row] >>> 0)) / DAY);
      if (Math.abs(day) > MOST_DAYS) return undefined;
      if (day !== lastDay) shift = shiftOn(day);
      lastDay = day;
      results[row] = shift === undefined ? convert(given[row]) : BigInt.asIntN(64, given[row] + shift);
    }
    return { validity, data: new Uint8Array(results.buffer) };
  };
}

function inSessionZone(convert: typeof toLocal): Pick<ScalarFunction, "visibility" | "compile" | "compilePacked"> {
  return {
    visibility: "private",
    compile: (call) => (micros: bigint) => exactLong(convert(micros, call.settings.timeZone)),
    compilePacked: (call) => packedShift((micros) => convert(micros, call.settings.timeZone)),
  };
}

export const toWallTime = scalar({
  name: "to_wall_time",
  doc: "What the clocks of the session's zone show at an instant.",
  params: { instant: TIMESTAMP },
  returns: TIMESTAMP_NTZ,
  ...inSessionZone(toLocal),
});

export const fromWallTime = scalar({
  name: "from_wall_time",
  doc: "The instant at which the clocks of the session's zone show a time.",
  params: { time: TIMESTAMP_NTZ },
  returns: TIMESTAMP,
  ...inSessionZone(fromLocal),
});
