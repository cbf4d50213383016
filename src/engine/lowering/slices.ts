// DuckDB cannot spill the lists and strings that aggregates hold. A query that has run out of memory therefore stores the
// input of each grouping, and takes it through in slices of whole groups.
import { OUT_OF_MEMORY } from "../../errors/fallback.js";
import { sql } from "../../functions/sql.js";
import type { Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Plan } from "../../plan/plan.js";
import { isSelfContained } from "../../plan/references.js";
import { BUCKETS } from "../stages.js";
import type { OperatorContext } from "./expressions.js";
import { continued, disturbed, type Flow } from "./flow.js";

/** `lower` must treat rows with different `keys` apart. */
export function inSlices(
  operator: Plan,
  keys: readonly Expression[],
  input: Flow,
  { statement, expressions }: OperatorContext,
  lower: (rows: Flow) => Flow,
): Flow {
  if (keys.length === 0) return lower(input);
  statement.maySlice = true;
  if (!statement.fallbacks.has(OUT_OF_MEMORY) || !keys.every(isDeterministic) || !isSelfContained(operator))
    return lower(input);
  const bucket = statement.newName(sql`k`);
  const hash = sql`hash(${keys.map((key) => expressions.typed(key))}) % ${BUCKETS}`;
  // In this order, a slice reads only its own part of the table.
  const stored = statement.stage(sql`SELECT *, ${hash} AS ${bucket} FROM (${input.sql})`, { order: bucket });
  const slice = sql`FROM ${stored} WHERE ${bucket} >= ${sql.placeholder(0)} AND ${bucket} < ${sql.placeholder(1)}`;
  const output = lower(disturbed(continued(input, slice)));
  return disturbed(continued(output, sql`FROM ${statement.stage(output.sql, { slices: stored })}`));
}
