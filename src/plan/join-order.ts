// The order of a join's rows, which both executors follow.
import type { Join } from "./plan.js";
import { conjuncts, isEquality } from "./references.js";

/** The side whose order the rows keep. */
export function streamedSide({ type, buildSide }: Join): "left" | "right" {
  return type === "right" || buildSide === "left" ? "right" : "left";
}

/** The hash table that Spark broadcasts gives the rows of one key from the last to the first. */
export function reversesMatches({ buildSide, condition }: Join): boolean {
  return buildSide !== undefined && condition !== undefined && conjuncts(condition).some(isEquality);
}
