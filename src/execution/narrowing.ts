import type { Job } from "../engine/database.js";
import { fold } from "../evaluator/folding.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { replaceSteps } from "../plan/rewriting.js";
import { withFileOrigins } from "./file-origins.js";
import { limitedRead, stoppingEarly } from "./limited-reads.js";
import { Pushdown } from "./pushdown.js";

/**
 * Tells each read of files which columns and rows the query needs. That saves work, and is part of the meaning too:
 * in Spark a CSV or JSON record is malformed only if a column that the query uses is.
 */
export async function narrowFileReads(relation: Relation, job: Job): Promise<Relation> {
  const readsFiles = (step: Plan) => step.kind === "external" && step.source.narrow !== undefined;
  if (![...allSteps(relation.plan, { subqueries: true })].some(readsFiles)) return relation;
  const narrowing = new Pushdown(withFileOrigins);
  const marked = narrowing.relation(relation);
  const limited = new Set<Plan>(limitedReads(marked).flatMap(({ isFiltered, source }) => (isFiltered ? [] : [source])));
  const replacements = new Map<Plan, Plan>();
  for (const [step, { columns, conditions }] of narrowing.reads) {
    const folded = conditions.length > 0 ? job.watch(() => conditions.map((part) => fold(part, job.clock))) : [];
    const need = { columns, conditions: folded, isLimited: limited.has(step) };
    replacements.set(step, (await step.source.narrow?.(need, job.signal)) ?? step);
  }
  const narrowed = replaceSteps(marked, replacements);
  return replaceSteps(narrowed, new Map(limitedReads(narrowed).map((read) => [read.source, stoppingEarly(read, job)])));
}

function limitedReads({ plan }: Relation) {
  return [...allSteps(plan, { subqueries: true })].flatMap((step) => limitedRead(step) ?? []);
}
