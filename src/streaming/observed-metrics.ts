import type { Observation } from "../analyzer/context.js";
import type { ConnectorContext } from "../connectors/context.js";
import { unsupported } from "../errors/query-error.js";
import { createBinder } from "../evaluator/binder.js";
import { newColumn } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators, usesOtherColumns } from "../plan/references.js";
import { replaceOperators } from "../plan/rewriting.js";
import { fieldsOf } from "../runtime/schema-text.js";
import { STRING } from "../types/data-type.js";
import type { ObservedRow } from "./progress.js";
import { keepsState, readsStream } from "./state/plan-facts.js";

/** Metrics are a query of their own over a batch's input or its result. Neither shows the rows between stateful operators. */
export function requireObservable({ name, metrics }: Observation, query: Relation): void {
  if (isOfResult(metrics, query)) return;
  const operators = [...allOperators(metrics.plan)];
  // The first is the aggregate of the metrics themselves.
  if (operators.filter((operator) => readsStream(operator) && keepsState(operator)).length > 1)
    throw unsupported(
      `observing a stream after an operator with state and before others, as ${name} does. Put observe() first or last`,
    );
}

function isOfResult(metrics: Relation, query: Relation): boolean {
  return allOperators(metrics.plan).has(query.plan) && !usesOtherColumns(metrics, query.plan, query.columns);
}

/** The rows of one batch. */
export interface ObservedBatch {
  readonly query: Relation;
  readonly sources: ReadonlyMap<Plan, Plan>;
  readonly result: Relation;
}

export async function observe(
  { name, metrics }: Observation,
  { query, sources, result }: ObservedBatch,
  { executor, run, settings }: ConnectorContext,
): Promise<ObservedRow> {
  const binder = createBinder(settings);
  const definitions = metrics.columns.map((metric) => ({
    column: newColumn(metric.display, STRING, true),
    expression: binder.call("to_json", binder.call("array", metric)),
  }));
  const asJson: Relation = {
    plan: { kind: "compute", input: metrics.plan, definitions },
    columns: definitions.map(({ column }) => column),
  };
  const known = isOfResult(metrics, query) ? new Map([[query.plan, result.plan]]) : sources;
  const [row] = await executor.collect(replaceOperators(asJson, known), run);
  return { name, fields: fieldsOf(metrics), values: row.map((text) => String(text).slice(1, -1)) };
}
