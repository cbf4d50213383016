import { unsupported } from "../errors/query-error.js";
import { columnFor, type Expression, type SortKey } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { isOrderable } from "../types/data-type.js";
import { quoteType } from "../types/type-names.js";
import { type PythonHost, taskSource } from "./host.js";
import { columnsOf } from "./signature.js";
import type { Task } from "./task.js";

export function taskOperator(host: PythonHost, task: Task, inputs: readonly Relation[]): Relation {
  const columns = columnsOf(task.output);
  return { columns, plan: { kind: "external", columns, inputs, source: taskSource(host, task) } };
}

/** A relation whose columns are the values of the expressions. */
export function computed(input: Plan, expressions: readonly Expression[]): Relation {
  const definitions = expressions.map((expression) => ({
    column: columnFor(expression),
    expression,
  }));
  return { plan: { kind: "compute", input, definitions }, columns: definitions.map(({ column }) => column) };
}

/** Brings the rows of each group together, in the order of `within` and otherwise as they came. */
export function sortedBy(input: Plan, groupKeys: readonly Expression[], within: readonly SortKey[] = []): Plan {
  const keys = [...groupKeys.map((expression) => ({ expression, ascending: true, nullsFirst: true })), ...within];
  for (const { expression } of keys) {
    if (!isOrderable(expression.type)) throw unsupported(`grouping rows for Python by ${quoteType(expression.type)}`);
  }
  return keys.length > 0 ? { kind: "sort", input, keys } : input;
}
