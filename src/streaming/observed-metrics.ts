import type { Observation } from "../analyzer/context.js";
import type { ConnectorContext } from "../connectors/context.js";
import { unsupported } from "../errors/query-error.js";
import { createBinder } from "../evaluator/binder.js";
import { newColumn } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { replaceOperators } from "../plan/rewriting.js";
import { isStreaming } from "../plan/streams.js";
import { inputsOf } from "../plan/traversal.js";
import { fieldsOf } from "../runtime/schema-text.js";
import { STRING } from "../types/data-type.js";
import type { ObservedRow } from "./progress.js";

/** Metrics are a query of their own over the batch's input, which knows nothing of the state. */
export function requireObservable({ name, metrics }: Observation): void {
  const [, ...below] = [...allOperators(metrics.plan)].filter(
    (operator) => isStreaming(operator) && mayKeepState(operator),
  );
  if (below.length > 0) throw unsupported(`observing a stream after an operator with state, as ${name} does`);
}

function mayKeepState(operator: Plan): boolean {
  if (operator.kind === "join") return inputsOf(operator).every(isStreaming);
  return operator.kind === "aggregate" || operator.kind === "deduplicate" || operator.kind === "limit";
}

export async function observe(
  { name, metrics }: Observation,
  inputs: ReadonlyMap<Plan, Plan>,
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
  const [row] = await executor.collect(replaceOperators(asJson, inputs), run);
  return { name, fields: fieldsOf(metrics), values: row.map((text) => String(text).slice(1, -1)) };
}
