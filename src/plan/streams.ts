import type { Plan, PlanOfKind } from "./plan.js";
import { allOperators } from "./references.js";

export type OutputMode = "append" | "update" | "complete";

/** Whether an operator is the leaf that `spark.readStream` gives. Each micro-batch puts its own rows in that place. */
export function isStreamSource(operator: Plan): operator is PlanOfKind<"external"> {
  return operator.kind === "external" && operator.source.isStream === true;
}

export function isStreaming(plan: Plan): boolean {
  return [...allOperators(plan, { subqueries: true })].some(isStreamSource);
}
