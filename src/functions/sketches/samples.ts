// What the functions of theta and tuple sketches share.
import type { Invocation } from "../../plan/expression.js";
import type { Value } from "../../types/value.js";
import { sketchReader } from "./arguments.js";
import { hasher } from "./datasketches/hashing.js";
import { readTheta } from "./datasketches/theta-format.js";

export const USUAL_LG_ENTRIES = 12;
export const MAX_LG_ENTRIES = 26;

export function thetaReader(call: Invocation) {
  const otherFamily = ["THETA_INVALID_INPUT_SKETCH_BUFFER_FAMILY", "COMPACT"] as const;
  return sketchReader(readTheta, "THETA_INVALID_INPUT_SKETCH_BUFFER", call, otherFamily);
}

/** Gives the 63 bits that stand for a value of the call's first argument, if it counts. */
export function keyHasher({ args: [{ type }] }: Invocation): (key: Value) => bigint | undefined {
  const hashOf = hasher(type);
  return (key) => {
    const hash = hashOf(key);
    return hash && hash[0] >> 1n;
  };
}
