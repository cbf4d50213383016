// The one place where a query starts again. It is first tried in the quickest way, and falls back on a slower one for
// each reason that it meets. docs/architecture.md lists them. Users' functions have run by now, and do not run again.

import { isInvalidUtf8 } from "../errors/execution-errors.js";
import { Fallback, INVALID_UTF8 } from "../errors/fallback.js";
import { unsupported } from "../errors/query-error.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators, subqueriesOf } from "../plan/references.js";
import { type Batch, sliceVector } from "../types/batch.js";
import { decoded } from "../types/copied-vectors.js";

export interface Attempt {
  /** The reasons for which earlier attempts were given up. */
  readonly fallbacks: ReadonlySet<string>;
  /** Whether another attempt could still take over from this one. */
  canRetry(): boolean;
}

export async function* withFallbacks(
  relation: Relation,
  run: (attempt: Attempt) => AsyncIterable<Batch>,
  known: readonly string[] = [],
): AsyncGenerator<Batch> {
  const fallbacks = new Set(known);
  let given = 0;
  let isRepeatable: boolean | undefined;
  const canRetry = () => {
    if (given === 0) return true;
    isRepeatable ??= repeatsItsRows(relation.plan);
    return isRepeatable;
  };
  for (;;) {
    let made = 0;
    try {
      for await (const batch of run({ fallbacks, canRetry })) {
        const repeated = given - made;
        made += batch.length;
        if (made <= given) continue;
        given = made;
        yield repeated > 0 ? withoutFirst(repeated, batch, relation) : batch;
      }
      return;
    } catch (error) {
      const fallback = isInvalidUtf8(error) ? new Fallback(INVALID_UTF8) : error;
      if (!(fallback instanceof Fallback) || fallbacks.has(fallback.reason)) throw error;
      const { reason, failure } = fallback;
      if (!canRetry()) throw failure ?? unsupported(`${reason}, in a query that has already given rows`);
      fallbacks.add(reason);
    }
  }
}

function withoutFirst(count: number, { length, columns }: Batch, relation: Relation): Batch {
  return {
    length: length - count,
    columns: relation.columns.map(({ type }, i) => sliceVector(decoded(columns[i], type, length), type, count, length)),
  };
}

const KEEP_ORDER = new Set<Plan["kind"]>(["rows", "range", "scan", "compute", "filter", "generate", "limit", "view"]);

/** Whether a second run gives the same rows in the same order, so that it can pass over those already given. */
function repeatsItsRows(plan: Plan): boolean {
  const keepsOrder = (operator: Plan) =>
    KEEP_ORDER.has(operator.kind) ||
    (operator.kind === "setOperation" && operator.operator === "union" && operator.all);
  // The engine turns a subquery into a join.
  return [...allOperators(plan)].every((operator) => keepsOrder(operator) && subqueriesOf(operator).length === 0);
}
