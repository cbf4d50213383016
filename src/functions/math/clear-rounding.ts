import { DOUBLE } from "../../types/data-type.js";
import { powerOfTen } from "../../types/decimal.js";
import type { ScalarLowering } from "../definition.js";
import { type Sql, sql } from "../sql.js";

// Spark rounds the digits that a double prints with. Printing is slow, and away from a tie arithmetic gives the same.

/** Powers of ten are exact doubles up to here. */
const MOST_EXACT_PLACES = 22;
/** A scaled double below this size, and this far from a tie, rounds as its decimal digits do. */
const [LARGEST_SCALED, FARTHEST_FROM_WHOLE] = [2 ** 40, 0.499];

/** Ten to the number of places, if that is an exact double and not a fraction. */
export function exactFactor(places: number): number | undefined {
  return places >= 0 && places <= MOST_EXACT_PLACES ? Number(powerOfTen(places)) : undefined;
}

/** The whole number nearest to the value times the factor; undefined where only the digits can tell. */
export function clearlyRounded(value: number, factor: number | undefined): number | undefined {
  const scaled = value * (factor ?? Number.NaN);
  const whole = Math.round(scaled);
  return Math.abs(scaled) < LARGEST_SCALED && Math.abs(scaled - whole) < FARTHEST_FROM_WHOLE ? whole + 0 : undefined;
}

/** The scaled value, and the condition under which `clearlyRounded` rounds it. */
export function clearRoundingSql(value: Sql, factor: number, native: ScalarLowering): { scaled: Sql; isClear: Sql } {
  const scaled = sql`(${value} * ${native.literal(factor, DOUBLE)})`;
  const isClear = sql`abs(${scaled}) < ${LARGEST_SCALED} AND abs(${scaled} - round(${scaled})) < ${FARTHEST_FROM_WHOLE}`;
  return { scaled, isClear };
}
