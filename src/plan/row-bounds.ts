import type { Plan } from "./plan.js";

/** A number of rows that the plan is sure not to exceed; infinity where that takes more than a glance. */
export function mostRows(root: Plan): number {
  let plan = root;
  while (plan.kind === "view" || ("input" in plan && plan.kind !== "generate" && plan.kind !== "aggregate")) {
    plan = plan.kind === "view" ? plan.relation.plan : plan.input;
  }
  if (plan.kind === "rows") return plan.rows.length;
  return plan.kind === "range" ? Number((plan.end - plan.start) / plan.step) + 1 : Number.POSITIVE_INFINITY;
}
