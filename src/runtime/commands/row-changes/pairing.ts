// DuckDB compares every pair of rows in an outer join whose condition is more than equalities, as in
// `t.id = s.id AND (t.a <> s.a OR t.b <> s.b)`. An inner join still hashes, so that finds the pairs first.
import { freshUse } from "../../../analyzer/names/scope.js";
import type { IdentifiedRows, ResolvedRowChange } from "../../../connectors/row-level.js";
import type { Binder } from "../../../functions/definition.js";
import type { Expression } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { conjuncts } from "../../../plan/references.js";
import { isOver, keyPair } from "./merge-source.js";

export function needsPairing({ source, target, actions }: ResolvedRowChange): boolean {
  if (!source || actions.every(({ rows }) => rows === "matched")) return false;
  const filtersTarget = actions.every(({ rows }) => rows !== "notMatchedBySource");
  const isPlain = (part: Expression) =>
    keyPair(part, target, source.relation.columns) || (filtersTarget && isOver(part, target));
  return !conjuncts(source.on).every(isPlain);
}

/** Each match: the target's file and position, and the number of the source's row, which is its first column. */
export function matchingPairs(target: IdentifiedRows, source: Relation, condition: Expression): Relation {
  const plan: Plan = { kind: "join", type: "inner", left: target.plan, right: source.plan, condition, lateral: false };
  return { plan, columns: [target.file, target.position, source.columns[0]] };
}

/** Gives each row of the target the number of its match, so that one equality can take the place of the condition. */
export function paired(target: IdentifiedRows, source: Relation, pairs: Relation, binder: Binder) {
  const { plan: right, columns } = freshUse(pairs);
  const [file, position, number] = columns;
  const condition = binder.call(
    "and",
    binder.call("=", target.file, file),
    binder.call("=", target.position, position),
  );
  const plan: Plan = { kind: "join", type: "left", left: target.plan, right, condition, lateral: false };
  return { target: { ...target, plan }, on: binder.call("=", { ...number, nullable: true }, source.columns[0]) };
}
