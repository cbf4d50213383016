// A classic session analyses a DataFrame once, so its `uuid()` and `rand()` give the same values at every action.
import type { Expression } from "../../plan/expression.js";
import type { RelationNode } from "../../plan/relation-node.js";
import type { Environment } from "../environment.js";

/** Far enough apart that adding a partition's number to one seed never gives another. */
const SEED_STEP = 0x9e3779b97f4a7c15n;

/** The environment of a DataFrame's own operators, whose random calls take their seeds from it in turn. */
export function withSeedsOf({ planId }: RelationNode, env: Environment): Environment {
  const first = planId === undefined ? undefined : env.context.seedOf?.(planId);
  if (first === undefined) return env;
  let count = 0n;
  return { ...env, nextSeed: () => BigInt.asIntN(64, first + SEED_STEP * count++) };
}

export function withSeed(call: Expression, { nextSeed }: Environment): Expression {
  return nextSeed && call.kind === "call" && call.seed !== undefined ? { ...call, seed: nextSeed() } : call;
}
