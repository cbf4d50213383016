import { freshUse } from "../../../analyzer/names/scope.js";
import { computed, unionAll } from "../../../analyzer/plan-builder.js";
import { definitionOfColumn } from "../../../catalog/columns.js";
import { padded } from "../../../catalog/store-assignment.js";
import type {
  ChangedRows,
  IdentifiedRows,
  ResolvedRowChange,
  RowChangeRules,
  RowLevelOperation,
} from "../../../connectors/row-level.js";
import { QueryError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { clockAtNow } from "../../../evaluator/implementation.js";
import type { KeptRows } from "../../../execution/holding.js";
import type { Binder } from "../../../functions/definition.js";
import { columnFor, type Expression } from "../../../plan/expression.js";
import type { Definition, Plan, Relation } from "../../../plan/plan.js";
import { locatedIn } from "../../failure-origin.js";
import type { Run } from "../../name-lookup.js";
import { changePlan } from "./change-plan.js";
import { tally } from "./counting.js";
import { partsOver, summarizeSource, usedSource } from "./merge-source.js";
import { matchingPairs, needsPairing, paired } from "./pairing.js";

/** Computes a statement's source once and its changed rows once, and holds them for as long as `use` takes. */
export async function withChangedRows<T>(
  change: ResolvedRowChange,
  operation: RowLevelOperation,
  rules: RowChangeRules,
  { session, signal }: Run,
  use: (changed: ChangedRows) => Promise<T>,
): Promise<T> {
  const { executor } = session.runtime;
  const binder = createBinder(session.settings);
  // The source and the new values agree on `current_timestamp()`.
  const options = { ...session.runOptions(signal), clock: clockAtNow() };
  const collect = (relation: Relation) => executor.collect(relation, options);
  const held: KeptRows[] = [];
  async function keep(relation: Relation): Promise<Relation> {
    const rows = await executor.keep(relation, options).catch((cause) => {
      const isOverflow = cause instanceof QueryError && cause.condition === "CAST_OVERFLOW_IN_TABLE_INSERT";
      throw isOverflow ? rules.errorFor({ kind: "overflow", cause }) : locatedIn(cause, relation);
    });
    held.push(rows);
    return rows.relation;
  }

  try {
    const start = performance.now();
    const isPaired = needsPairing(change);
    const source = change.source && (await keep(usedSource(change, change.source, isPaired, binder)));
    const summary =
      source && change.source && (await summarizeSource(source, change.source.on, change.target, binder, collect));
    const sourceEnd = performance.now();
    const target = await targetRows(change, summary?.filters, operation, binder);
    const on = change.source?.on;
    const sides =
      source && on && isPaired
        ? paired(target, source, await keep(matchingPairs(target, source, on)), binder)
        : { target, on };
    let rows = await keep(changePlan(change, { ...sides, source }, binder));
    const shape = { actions: change.actions.length, mayRepeat: source !== undefined };
    let counted = await tally(rows, shape, binder, collect);
    if (counted.hasRepeats) {
      if (!deletesEveryMatch(change)) throw rules.errorFor({ kind: "multipleMatches" });
      rows = await keep(withoutRepeats(rows, binder));
      counted = await tally(rows, { ...shape, mayRepeat: false }, binder, collect);
    }
    const [file, position, action, ...values] = rows.columns;
    const plan: Plan = { kind: "filter", input: rows.plan, condition: binder.call("isnotnull", action) };
    const times = { source: sourceEnd - start, scan: performance.now() - sourceEnd };
    return await use({ ...counted, plan, file, position, action, values, sourceRows: summary?.rows ?? 0, times });
  } finally {
    for (const rows of held) await rows.release();
  }
}

/** The target's rows as a query sees them, less some that the statement cannot concern. */
async function targetRows(
  { actions, target }: ResolvedRowChange,
  ofMatches: readonly Expression[] | undefined,
  operation: RowLevelOperation,
  binder: Binder,
): Promise<IdentifiedRows> {
  const paddings: Definition[] = [];
  const stored = target.map((column) => {
    const unpadded = columnFor(column);
    const expression = padded(unpadded, definitionOfColumn(column).type, binder);
    if (expression === unpadded) return column;
    paddings.push({ column, expression });
    return unpadded;
  });
  const { condition } = actions[0];
  const filters = actions.some(({ rows }) => rows === "notMatchedBySource")
    ? []
    : (ofMatches ?? (condition ? partsOver(condition, target) : []));
  const rows = await operation.scan(stored, filters);
  // As filters below the join, they also let the scan skip parts of files.
  const narrowing = ofMatches ? filters : [];
  const plan = narrowing.reduce<Plan>(
    (input, condition) => ({ kind: "filter", input, condition }),
    computed(rows.plan, paddings),
  );
  return { ...rows, plan };
}

/** In that case it does not matter which of several source rows a row has matched. */
function deletesEveryMatch({ actions }: ResolvedRowChange): boolean {
  const [first] = actions;
  return first.rows === "matched" && first.action === "delete" && !first.condition;
}

function withoutRepeats(rows: Relation, binder: Binder): Relation {
  const inputs = ["isnull", "isnotnull"].map((test): Relation => {
    const { plan, columns } = freshUse(rows);
    const input: Plan = { kind: "filter", input: plan, condition: binder.call(test, columns[0]) };
    const keys = columns.slice(0, 2);
    return { columns, plan: test === "isnull" ? input : { kind: "deduplicate", input, keys, picks: true } };
  });
  return unionAll(inputs);
}
