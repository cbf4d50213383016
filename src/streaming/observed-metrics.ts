import type { Observation } from "../analyzer/context.js";
import type { ConnectorContext } from "../connectors/context.js";
import { unsupported } from "../errors/query-error.js";
import { createBinder } from "../evaluator/binder.js";
import { newColumn } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { replaceOperators } from "../plan/rewriting.js";
import { fieldsOf } from "../runtime/schema-text.js";
import { STRING } from "../types/data-type.js";
import type { ObservedRow } from "./progress.js";
import { keepsState, readsStream } from "./state/plan-facts.js";

/** Metrics are a query of their own over a batch's input or its result. Neither shows the rows between stateful operators. */
export function requireObservable({ name, metrics }: Observation, query: Relation): void {
  const operators = [...allOperators(metrics.plan)];
  if (operators.includes(query.plan)) return;
  // The first is the aggregate of the metrics themselves.
  if (operators.filter((operator) => readsStream(operator) && keepsState(operator)).length > 1)
    throw unsupported(
      `observing a stream after an operator with state and before others, as ${name} does. Put observe() first or last`,
    );
}

/** `known` has the batch's rows for each source, and for the query's whole plan. */
export async function observe(
  { name, metrics }: Observation,
  known: ReadonlyMap<Plan, Plan>,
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
  const [row] = await executor.collect(replaceOperators(asJson, known), run);
  return { name, fields: fieldsOf(metrics), values: row.map((text) => String(text).slice(1, -1)) };
}
