import type { Call } from "../../plan/expression.js";
import { literalArgument } from "../definition.js";

/** The argument at `index`, or else the seed that analysis chose. Each partition has a sequence of its own. */
export function seedAt(index: number, call: Call, partition: number): bigint {
  const given = literalArgument(call, index);
  const seed = given === undefined ? (call.seed ?? 0n) : BigInt(String(given ?? 0));
  return seed + (call.seedOffset ?? 0n) + BigInt(partition);
}
