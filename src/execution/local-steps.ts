import type { Expression } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { expressionsOf, someExpression } from "../plan/traversal.js";

/** The row-wise steps over local rows, which Spark runs before it optimises. A query with no FROM clause is not among them. */
export function localSteps(steps: Iterable<Plan>): Set<Plan> {
  const verdicts = new Map<Plan, boolean>();
  for (const step of steps) {
    const chain: Plan[] = [];
    let source = step;
    for (let below = rowWiseInput(source); below && !verdicts.has(source); below = rowWiseInput(source)) {
      chain.push(source);
      source = below;
    }
    const isLocal = verdicts.get(source) ?? (source.kind === "rows" && source.columns.length > 0);
    for (const member of [...chain, source]) verdicts.set(member, isLocal);
  }
  return new Set([...verdicts].flatMap(([step, isLocal]) => (isLocal ? [step] : [])));
}

function rowWiseInput(step: Plan): Plan | undefined {
  if (step.kind === "view") return step.relation.plan;
  if (step.kind !== "compute" && step.kind !== "filter" && step.kind !== "limit") return undefined;
  const mustWait = ({ kind }: Expression) => kind === "subquery" || kind === "external";
  return expressionsOf(step).some((part) => someExpression(part, mustWait)) ? undefined : step.input;
}
