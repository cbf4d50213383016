// Tells from statistics whether any row of a file can pass a filter. `id > 90` skips a file whose ids end at 50.
import type { DataType } from "../../types/data-type.js";
import type { Present, Value } from "../../types/value.js";
import type { Comparison, Operator, Predicate } from "./predicates.js";

/** Something that is known of a column's values in some rows. What is left out, or NULL, is not known. */
export interface ValueRange {
  /** Bounds, which need not be values of the column. As in Spark, NaN is above every number. */
  readonly min?: Value;
  readonly max?: Value;
  readonly hasNoNulls?: boolean;
  readonly hasOnlyNulls?: boolean;
  /** True for a value that none of the rows has, although it is within the bounds. */
  lacks?(value: Present, type: DataType): boolean;
}

/** All that is known of a column, as from a file's partition and from its statistics. */
export type Ranges<Leaf> = (leaf: Leaf) => readonly ValueRange[];

/** False only if no row can pass. */
export function mayMatch<Leaf>(predicate: Predicate<Leaf>, rangesOf: Ranges<Leaf>): boolean {
  switch (predicate.kind) {
    case "and":
      return predicate.parts.every((part) => mayMatch(part, rangesOf));
    case "or":
      return predicate.parts.some((part) => mayMatch(part, rangesOf));
    case "isNull":
      return !rangesOf(predicate.leaf).some((range) => range.hasNoNulls);
    case "isNotNull":
      return !rangesOf(predicate.leaf).some((range) => range.hasOnlyNulls);
    case "comparison":
      return rangesOf(predicate.leaf).every(
        (range) => !range.hasOnlyNulls && possibleSigns(predicate, range).some(ACCEPTS[predicate.operator]),
      );
    case "unknown":
      return true;
  }
}

/** True only if every row passes. */
export function mustMatch<Leaf>(predicate: Predicate<Leaf>, rangesOf: Ranges<Leaf>): boolean {
  switch (predicate.kind) {
    case "and":
      return predicate.parts.every((part) => mustMatch(part, rangesOf));
    case "or":
      return predicate.parts.some((part) => mustMatch(part, rangesOf));
    case "isNull":
      return rangesOf(predicate.leaf).some((range) => range.hasOnlyNulls);
    case "isNotNull":
      return rangesOf(predicate.leaf).some((range) => range.hasNoNulls);
    case "comparison":
      return rangesOf(predicate.leaf).some(
        (range) => range.hasNoNulls && possibleSigns(predicate, range).every(ACCEPTS[predicate.operator]),
      );
    case "unknown":
      return false;
  }
}

const ACCEPTS: Readonly<Record<Operator, (sign: number) => boolean>> = {
  "=": (sign) => sign === 0,
  "!=": (sign) => sign !== 0,
  "<": (sign) => sign < 0,
  "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0,
  ">=": (sign) => sign >= 0,
};

/** Whether the values of a range may be below the constant, equal to it, and above it. */
function possibleSigns<Leaf>({ order, value, type }: Comparison<Leaf>, { min, max, lacks }: ValueRange): number[] {
  const signOf = (bound: Value = null) => (bound === null ? undefined : order(bound));
  const [least, most] = [Math.sign(signOf(min) ?? -1), Math.sign(signOf(max) ?? 1)];
  return [-1, 0, 1].filter((sign) => sign >= least && sign <= most && !(sign === 0 && lacks?.(value, type)));
}
