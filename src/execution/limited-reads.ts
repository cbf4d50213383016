import type { Job } from "../engine/database.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Plan, PlanOfKind, RowSource } from "../plan/plan.js";
import { isSelfContained } from "../plan/references.js";
import { replaceSteps } from "../plan/rewriting.js";
import { expressionsOf, someExpression } from "../plan/traversal.js";
import { batchRows } from "../types/batch.js";
import { runLocally } from "./local/run-locally.js";

type External = PlanOfKind<"external">;

/** A limit whose rows come from one read of files, through steps that take each row by itself. */
export interface LimitedRead {
  readonly limit: PlanOfKind<"limit">;
  readonly source: External;
  readonly isFiltered: boolean;
}

export function limitedRead(limit: Plan): LimitedRead | undefined {
  if (limit.kind !== "limit" || limit.count === undefined) return undefined;
  let isFiltered = false;
  for (let step = limit.input; ; ) {
    if (step.kind === "external")
      return step.source.files && isSelfContained(limit) ? { limit, source: step, isFiltered } : undefined;
    if (step.kind === "filter" && !isRepeatable(step)) return undefined;
    if (step.kind === "compute" && isFiltered && !isRepeatable(step)) return undefined;
    isFiltered ||= step.kind === "filter";
    if (step.kind === "view" && !step.shared) step = step.relation.plan;
    else if (step.kind === "compute" || step.kind === "filter") step = step.input;
    else return undefined;
  }
}

/** Rows are counted before the query proper runs, so what decides on them runs twice, and in the evaluator. */
function isRepeatable(step: Plan): boolean {
  return expressionsOf(step).every(
    (expression) =>
      isDeterministic(expression) &&
      !someExpression(expression, ({ kind }) => kind === "subquery" || kind === "external"),
  );
}

/** The same source, which now stops once the limit has its rows. */
export function stoppingEarly({ limit, source: step }: LimitedRead, job: Job): External {
  const { columns } = step;
  const types = columns.map(({ type }) => type);
  const produce: RowSource["produce"] = async function* (inputs, signal) {
    let missing = limit.offset + (limit.count ?? Number.POSITIVE_INFINITY);
    if (missing === 0) return;
    for await (const batch of step.source.produce(inputs, signal)) {
      yield batch;
      const rows: Plan = { kind: "rows", columns, rows: batchRows(batch, types) };
      const arriving = replaceSteps({ plan: limit.input, columns: [] }, new Map([[step, rows]]));
      missing -= job.watch(() => runLocally(arriving, job))?.length ?? 0;
      if (missing <= 0) return;
    }
  };
  return { ...step, source: { ...step.source, produce } };
}
