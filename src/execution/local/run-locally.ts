import { batchesOfLocal } from "../../arrow/local-rows.js";
import { recursionTooDeep, recursionTooLarge } from "../../errors/execution-errors.js";
import type { QueryClock } from "../../functions/definition.js";
import type { Plan, PlanOfKind, Recursion, Relation } from "../../plan/plan.js";
import { allOperators, conjuncts, isSelfContained } from "../../plan/references.js";
import type { UnaryOperator } from "../../plan/required-columns.js";
import { type Batch, vectorValues } from "../../types/batch.js";
import { concatenated } from "../../types/memory.js";
import type { Row } from "../../types/value.js";
import { TooMuchWork, withinBudget } from "../../types/work.js";
import { runAggregate } from "./aggregate.js";
import { runJoin } from "./join.js";
import { sortTable } from "./row-keys.js";
import { Scope } from "./scope.js";
import { deduplicate, runSetOperation } from "./set-operation.js";
import { rowNumbers, rowsWhere, type Table } from "./table.js";
import { runWindow } from "./window.js";

/** About a tenth of a second's work: past it the engine is quicker, and other clients would notice the wait. */
const ROW_BUDGET = 200_000;

/** Runs a whole plan in the evaluator, or gives undefined if it is a job for the engine. */
export function runLocally({ plan, columns }: Relation, clock: QueryClock): Batch | undefined {
  const scope = new Scope({
    clock,
    run: runPlan,
    kernels: new Map(),
    sharedViews: new Map(),
    budget: ROW_BUDGET,
  });
  try {
    return withinBudget(() => {
      const table = scope.run(plan);
      return { length: table.length, columns: columns.map((column) => table.read(column)) };
    });
  } catch (error) {
    if (error instanceof TooMuchWork) return undefined;
    throw error;
  }
}

/** Raises the errors of a plan's eager projections, which the engine would skip for rows and columns that nothing uses. */
export function runEagerProjections(plan: Plan, clock: QueryClock): void {
  const covered = new Set<Plan>();
  for (const operator of allOperators(plan)) {
    if (operator.kind !== "compute" || !operator.isEager || covered.has(operator)) continue;
    for (const below of allOperators(operator)) covered.add(below);
    runLocally({ plan: operator, columns: [] }, clock);
  }
}

function runPlan(plan: Plan, scope: Scope): Table {
  const chain: UnaryOperator[] = [];
  let source = plan;
  for (; "input" in source; source = source.input) chain.push(source);
  return chain.reduceRight(
    (input, operator) => runOperator(operator, input, scope),
    runSource(source, scope, rowsWanted(chain)),
  );
}

/** How many of its source's rows a chain can use: all of them, unless a limit comes before any other operator but `compute`. */
function rowsWanted(chain: readonly UnaryOperator[]): number {
  const first = chain.findLast((operator) => operator.kind !== "compute");
  return first?.kind === "limit" && first.count !== undefined ? first.offset + first.count : Number.POSITIVE_INFINITY;
}

function runSource(plan: Exclude<Plan, UnaryOperator>, scope: Scope, wanted: number): Table {
  switch (plan.kind) {
    case "rows":
      return localTable(plan, scope);
    case "range": {
      const { start, end, step } = plan;
      const length = Math.min(Math.max(Number((end - start + step - (step > 0n ? 1n : -1n)) / step), 0), wanted);
      return scope.table(length).supply(plan.column, () => rowNumbers(length).map((row) => start + BigInt(row) * step));
    }
    case "scan":
    case "external":
      throw new TooMuchWork();
    case "join":
      return runJoin(plan, scope);
    case "setOperation":
      return runSetOperation(plan, scope);
    case "view":
      return runView(plan, scope);
    case "recursion":
      return scope.tableOfRows(plan.columns, recursionRows(plan, scope));
    case "previousRound":
      return scope.tableOfRows(plan.columns, scope.rounds.get(plan.id) ?? []);
  }
}

/** Rows that are still in Arrow are decoded only once the budget has allowed them, and a column is read. */
function localTable({ columns, rows }: PlanOfKind<"rows">, scope: Scope): Table {
  if (!("streams" in rows)) return scope.tableOfRows(columns, rows);
  let batches: Batch[] | undefined;
  return scope.table(rows.length).supplyAll(columns, (index) => {
    batches ??= batchesOfLocal(rows, columns.length);
    return concatenated(batches.map((batch) => vectorValues(batch.columns[index], columns[index].type, batch.length)));
  });
}

function runOperator(operator: UnaryOperator, input: Table, scope: Scope): Table {
  switch (operator.kind) {
    case "compute":
      scope.spend((input.length * operator.definitions.length) / 8);
      for (const { column, expression } of operator.definitions) input.define(column, expression);
      if (operator.isEager) for (const { column } of operator.definitions) input.read(column);
      return input;
    case "filter":
      scope.spend(input.length);
      return input.select(rowsWhere(input, conjuncts(operator.condition)));
    case "generate":
      return runGenerate(operator, input, scope);
    case "aggregate":
      return runAggregate(operator, input, scope);
    case "window":
      return runWindow(operator.definitions, input, scope);
    case "sort":
      scope.spend(input.length);
      return sortTable(input, operator.keys);
    case "limit":
      return input.select(
        rowNumbers(Math.min(operator.count ?? input.length, input.length - operator.offset), operator.offset),
      );
    case "tail":
      return input.select(
        rowNumbers(Math.min(operator.count, input.length), Math.max(input.length - operator.count, 0)),
      );
    case "deduplicate":
      return deduplicate(input, operator.keys);
  }
}

function runGenerate({ array, columns, outer }: PlanOfKind<"generate">, input: Table, scope: Scope): Table {
  const arrays = input.evaluate(array) as readonly (readonly (Row | null)[] | null)[];
  const kept = arrays.map((structs) => (structs?.length ? structs : outer ? [null] : []));
  scope.spend(kept.reduce((count, structs) => count + structs.length, 0));
  const structs = kept.flat();
  const rows = kept.flatMap((group, row) => group.map(() => row));
  return scope
    .table(rows.length, [{ table: input, rows }])
    .supplyAll(columns, (index) => structs.map((struct) => (struct === null ? null : struct[index])));
}

function runView({ relation, columns, shared }: PlanOfKind<"view">, scope: Scope): Table {
  const { sharedViews } = scope.query;
  const table = (shared && sharedViews.get(relation)) || scope.run(relation.plan);
  if (shared && !sharedViews.has(relation) && isSelfContained(relation.plan)) sharedViews.set(relation, table);
  return scope.table(table.length).supplyAll(columns, (index) => table.read(relation.columns[index]));
}

function recursionRows({ id, anchor, step, maxLevels, stop }: Recursion, scope: Scope): Row[] {
  const rounds = [scope.rowsOf(anchor)];
  const most = stop?.rows ?? Number.POSITIVE_INFINITY;
  let total = rounds[0].length;
  for (let last = rounds[0]; last.length > 0; total += last.length) {
    if (rounds.length > maxLevels) throw recursionTooDeep(maxLevels);
    if (total >= most) break;
    last = scope.withRound(id, last).rowsOf(step);
    rounds.push(last);
  }
  if (stop?.fails && total >= most) throw recursionTooLarge(most);
  return rounds.flat();
}
