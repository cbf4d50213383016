import { internalError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { type Column, columnFor, type Expression } from "../../../plan/expression.js";
import type { Plan } from "../../../plan/plan.js";
import { usedColumns } from "../../../plan/references.js";
import type { Value } from "../../../types/value.js";
import { scanFiles } from "../read/scan.js";
import type { OptimisticTransaction } from "../write/transaction.js";

/** An aggregate over all of a table's rows. `columns` stand for its schema. */
export async function aggregateOver(
  transaction: OptimisticTransaction,
  columns: readonly Column[],
  name: string,
  argument: Expression,
): Promise<Value> {
  const { table, log } = transaction;
  const { executor, run, settings } = log.context;
  const expression = createBinder(settings).call(name, argument);
  if (expression.kind !== "aggregate") throw internalError(`${name} is not an aggregate.`);
  const needed = usedColumns(argument);
  const used = columns.flatMap(({ id }, i) => (needed.has(id) ? [i] : []));
  const request = { columns, used, filters: [], isLimited: false, signal: run.signal };
  const input = await scanFiles(await transaction.filterFiles(), table, log).plan(request);
  const column = columnFor(expression);
  const plan: Plan = { kind: "aggregate", input, keys: [], aggregates: [{ column, expression }] };
  return (await executor.collect({ plan, columns: [column] }, run))[0][0];
}
