import { isDeterministic } from "../plan/fingerprint.js";
import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import type { RelationNode } from "../plan/relation-node.js";
import { expressionsOf, someExpression } from "../plan/traversal.js";

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** Whether two DataFrames were built by the same calls. */
export function isSameQuery(first: RelationNode, second: RelationNode): boolean {
  if (first.kind !== second.kind || chainLength(first) !== chainLength(second)) return false;
  const [forward, backward] = [new Map<unknown, unknown>(), new Map<unknown, unknown>()];
  const compared = new Map<object, object>();
  const pending: [unknown, unknown][] = [[first, second]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [a, b] = pair;
    if (!isObject(a) || !isObject(b) || (a === b && !isPlain(a))) {
      if (Object.is(a, b)) continue;
      return false;
    }
    // Even a part that both share is walked, once, since its plan ids can then stand for no others.
    if (compared.get(a) === b) continue;
    compared.set(a, b);
    if (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0) continue;
    if (!isPlain(a) || !isPlain(b) || Object.keys(a).length !== Object.keys(b).length) return false;
    for (const [key, value] of Object.entries(a)) {
      if (!Object.hasOwn(b, key)) return false;
      if (key === "callSite") continue;
      const other: unknown = Reflect.get(b, key);
      if ((key === "planId" || key === "originId") && typeof value === "bigint" && typeof other === "bigint") {
        // The ids differ, but `df["x"]` has to name the same operator in both.
        if ((forward.get(value) ?? other) !== other || (backward.get(other) ?? value) !== value) return false;
        forward.set(value, other);
        backward.set(other, value);
      } else if (key === "relation" && value !== other) return false;
      else if (value !== other || (key !== "relation" && key !== "rows")) pending.push([value, other]);
    }
  }
  return true;
}

/**
 * Whether a query that is written alike is sure to give the same rows. A name may since have come to mean another
 * function or another reading of the same files, which a plan's digest would not show.
 */
export function isRepeatable(query: RelationNode, { plan }: Relation): boolean {
  const operators = [...allOperators(plan, { subqueries: true })];
  const isFixed = operators
    .flatMap(expressionsOf)
    .every(
      (expression) => isDeterministic(expression) && !someExpression(expression, ({ kind }) => kind === "external"),
    );
  return isFixed && !(operators.some(({ kind }) => kind === "external") && readsByName(query));
}

function readsByName(query: RelationNode): boolean {
  const parts = new Set<object>([query]);
  for (const part of parts) {
    const kind = "kind" in part ? part.kind : undefined;
    if (kind === "table" || kind === "tableFunction") return true;
    if (kind === "localRows" || kind === "resolved") continue;
    for (const value of Object.values(part)) if (isObject(value) && isPlain(value)) parts.add(value);
  }
  return false;
}

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype || Array.isArray(value);
}

const chainLengths = new WeakMap<RelationNode, number>();

/** Tells the operators of a long chain apart at once, however alike they are. */
function chainLength(node: RelationNode): number {
  let [operator, length] = [node, 0];
  for (; "input" in operator && !chainLengths.has(operator); operator = operator.input) length++;
  length += chainLengths.get(operator) ?? 0;
  chainLengths.set(node, length);
  return length;
}
