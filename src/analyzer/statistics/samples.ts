import { randomInt } from "node:crypto";
import { unclassifiedError } from "../../errors/query-error.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { ascending, newColumn } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { BOOLEAN, type DataType, DOUBLE, isFloating, isIntegral, isOrderable, LONG } from "../../types/data-type.js";
import { unrepeatable } from "../../types/unrepeatable.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { requireScalar } from "../expressions/placement.js";
import { columnsOf, type Scope, withRows } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { inPartitions, sortedWithin } from "../operators/partitions.js";
import { computed, defined } from "../plan-builder.js";

function randomDraw(seed: bigint | undefined, input: Scope, binder: Binder): Definition {
  return defined(
    "draw",
    seed === undefined ? binder.call("rand") : inPartitions(binder.call("rand", literal(seed, LONG)), input),
  );
}

export function analyzeSample(node: NodeOfKind<"sample">, input: Scope, env: Environment): Scope {
  if (node.withReplacement) return resampled(node, input, env);
  const { binder } = env;
  const { lowerBound, upperBound, seed } = node;
  const fraction = upperBound - lowerBound;
  if (fraction < -1e-6 || fraction > 1 + 1e-6) {
    throw unclassifiedError("IllegalArgumentException", `The sampling fraction ${fraction} is not between 0 and 1.`);
  }
  // The parts of a randomSplit must see the rows in one order, so that each row lands in exactly one.
  const keys = columnsOf(input.attributes).filter(({ type }) => isOrderable(type));
  const { plan } = node.deterministicOrder ? sortedWithin(input, keys.map(ascending)) : input;
  const draw = randomDraw(seed, input, binder);
  const compared = (operator: string, bound: number) => binder.call(operator, draw.column, literal(bound, DOUBLE));
  const condition = binder.call("and", compared(">=", lowerBound), compared("<", upperBound));
  return withRows(input, { kind: "filter", input: computed(plan, [draw]), condition });
}

/** Sampling with replacement: each row comes out a random number of times. */
function resampled(node: NodeOfKind<"sample">, input: Scope, { binder }: Environment): Scope {
  const { lowerBound, upperBound, seed = unrepeatable(BigInt(randomInt(2 ** 47))) } = node;
  const mean = upperBound - lowerBound;
  if (!(mean >= 0)) throw unclassifiedError("IllegalArgumentException", `A sampling fraction cannot be ${mean}.`);
  const times = defined(
    "times",
    inPartitions(binder.call("poisson_count", literal(mean, DOUBLE), literal(seed, LONG)), input),
  );
  const array = binder.call("explode", binder.call("array_repeat", literal(true, BOOLEAN), times.column));
  const columns = [newColumn("copy", BOOLEAN, false)];
  return withRows(input, { kind: "generate", input: computed(input.plan, [times]), array, columns, outer: false });
}

/**
 * Whether a key of `sampleBy` can match a column. Spark compares them as JVM objects, so the only conversion is from
 * one primitive number to another.
 */
function canEqual(a: DataType, b: DataType): boolean {
  return a.kind === b.kind || b.kind === "null" || [a, b].every((type) => isIntegral(type) || isFloating(type));
}

export function analyzeSampleBy(
  { column, fractions, seed }: NodeOfKind<"sampleBy">,
  input: Scope,
  env: Environment,
): Scope {
  if (!fractions.every(([, fraction]) => fraction >= 0 && fraction <= 1)) {
    throw unclassifiedError("IllegalArgumentException", "The fraction of each stratum must be from 0 to 1.");
  }
  const { binder } = env;
  const site = siteOf(input, env);
  const stratum = defined("stratum", requireScalar(resolveExpression(column, site)));
  const draw = randomDraw(seed, input, binder);
  const branches = fractions.flatMap(([node, fraction]) => {
    const value = resolveExpression(node, site);
    if (!canEqual(stratum.column.type, value.type)) return [];
    return [binder.call("<=>", stratum.column, value), literal(fraction, DOUBLE)];
  });
  const none = literal(0, DOUBLE);
  const condition = binder.call("<", draw.column, branches.length > 0 ? binder.call("when", ...branches, none) : none);
  return withRows(input, { kind: "filter", input: computed(input.plan, [stratum, draw]), condition });
}
