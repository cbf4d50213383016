import { aggregated } from "../../../analyzer/plan-builder.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { INTEGER } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";

export interface Tally {
  readonly counts: number[];
  readonly countsByFile: Map<number, number>;
  readonly hasMatches: boolean;
  /** Whether any row of the target is there twice, having matched several of the source. */
  readonly hasRepeats: boolean;
}

/** Counts rows that start with a file, a position and an action, any of which may be NULL. */
export async function tally(
  { plan, columns: [file, position, action] }: Relation,
  { actions, mayRepeat }: { readonly actions: number; readonly mayRepeat: boolean },
  binder: Binder,
  collect: (relation: Relation) => Promise<Row[]>,
): Promise<Tally> {
  const count = binder.call("count", literal(1, INTEGER));
  const counts = new Array<number>(actions).fill(0);
  const countsByFile = new Map<number, number>();
  const groups = await collect(aggregated(plan, [file, action], [count]));
  for (const [id, index, rows] of groups) {
    if (index === null) continue;
    counts[Number(index)] += Number(rows);
    if (id !== null) countsByFile.set(Number(id), (countsByFile.get(Number(id)) ?? 0) + Number(rows));
  }
  const hasMatches = groups.some(([id]) => id !== null);
  if (!hasMatches || !mayRepeat) return { counts, countsByFile, hasMatches, hasRepeats: false };
  const matched: Plan = { kind: "filter", input: plan, condition: binder.call("isnotnull", file) };
  const uses = aggregated(matched, [file, position], [count]);
  const [[most]] = await collect(aggregated(uses.plan, [], [binder.call("max", uses.columns[2])]));
  return { counts, countsByFile, hasMatches, hasRepeats: Number(most) > 1 };
}
