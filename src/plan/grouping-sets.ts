import { limitExceeded } from "../errors/query-error.js";
import type { Aggregate } from "./plan.js";

const MAX_CUBE_KEYS = 16;

/** Whether the aggregate gives one row even for no input. `GROUPING SETS (())` does, though a ROLLUP's total does not. */
export function isGlobal({ keys, sets }: Aggregate): boolean {
  return keys.length === 0 && (sets?.members.length ?? 1) === 1;
}

/** Every prefix of the groups, longest first. */
export function rollupSets<T>(groups: readonly (readonly T[])[]): T[][] {
  return Array.from({ length: groups.length + 1 }, (_, dropped) => groups.slice(0, groups.length - dropped).flat());
}

/** Every subset of the groups, in Spark's order: those with the first group come before those without. */
export function cubeSets<T>(groups: readonly (readonly T[])[]): T[][] {
  if (groups.length > MAX_CUBE_KEYS) throw limitExceeded("The number of keys of a CUBE", MAX_CUBE_KEYS);
  return Array.from({ length: 2 ** groups.length }, (_, leftOut) =>
    groups.filter((_, i) => (leftOut & (1 << (groups.length - 1 - i))) === 0).flat(),
  );
}
