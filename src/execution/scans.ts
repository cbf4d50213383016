import { fold } from "../evaluator/folding.js";
import type { QueryClock } from "../functions/definition.js";
import type { Plan, Relation, RowSource } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { replaceOperators, rewriteOperators } from "../plan/rewriting.js";
import { isS3 } from "../storage/paths.js";

export function hasScansToPlan({ plan }: Relation): boolean {
  const operators = [...allOperators(plan, { subqueries: true })];
  return operators.some((operator) => operator.kind === "external" && operator.source.planScan);
}

/** Asks each table for a plan that reads the columns and rows that the optimizer has found the query to need. */
export async function planScans(
  relation: Relation,
  clock: QueryClock,
  signal: AbortSignal,
  isWanted = (_source: RowSource) => true,
): Promise<Relation> {
  const plans = new Map<Plan, Plan>();
  for (const operator of allOperators(relation.plan, { subqueries: true })) {
    if (operator.kind !== "external" || !operator.source.planScan || !isWanted(operator.source)) continue;
    const { requiredColumns = operator.columns, pushedFilters = [], isLimited = false, limit } = operator;
    const conditions = pushedFilters.map((filter) => fold(filter, clock));
    const need = { columns: new Set(requiredColumns.map(({ id }) => id)), conditions, isLimited, limit };
    plans.set(operator, await operator.source.planScan(need, signal));
  }
  return replaceOperators(relation, plans);
}

/** For a plan that is only shown. A scan of S3 that expects a limit fetches no rows until they are asked for. */
export function withoutDownloads(relation: Relation): Relation {
  return rewriteOperators(relation, (operator) =>
    operator.kind === "external" && operator.source.files?.some(isS3) ? { ...operator, isLimited: true } : operator,
  );
}

/** Leaves to our own readers the files whose strings the engine's would reject. */
export function withOwnReaders(relation: Relation): Relation {
  return rewriteOperators(relation, (operator) => (operator.kind === "scan" && operator.scan.ownScan?.()) || operator);
}
