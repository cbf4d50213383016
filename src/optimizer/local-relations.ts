import type { Plan } from "../plan/plan.js";
import { rowWiseInput } from "../plan/traversal.js";

/** The row-wise operators over local rows, which Spark runs before it optimizes. A query with no FROM clause is not among them. */
export function overLocalRelations(operators: Iterable<Plan>): Set<Plan> {
  const verdicts = new Map<Plan, boolean>();
  for (const operator of operators) {
    const chain: Plan[] = [];
    let source = operator;
    for (let below = rowWiseInput(source); below && !verdicts.has(source); below = rowWiseInput(source)) {
      chain.push(source);
      source = below;
    }
    const isLocal = verdicts.get(source) ?? (source.kind === "rows" && source.columns.length > 0 && !source.isHeld);
    for (const member of [...chain, source]) verdicts.set(member, isLocal);
  }
  return new Set([...verdicts].flatMap(([operator, isLocal]) => (isLocal ? [operator] : [])));
}
