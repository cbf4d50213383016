import { internalError } from "../../errors/query-error.js";
import { fold } from "../../evaluator/folding.js";
import { compileKernel, type Kernel, type KernelHost, runKernel } from "../../evaluator/kernel.js";
import { takesSizedValues } from "../../evaluator/runaways.js";
import type { QueryClock } from "../../functions/definition.js";
import type { Column, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { children } from "../../plan/traversal.js";
import type { Row, Value } from "../../types/value.js";
import { TooMuchWork } from "../../types/work.js";
import { subqueryAnswerer } from "./subquery.js";
import { type Evaluation, type Origin, Table, type Values } from "./table.js";

/** The engine would hand a kernel this many rows at once too, so it is no help with fewer. */
const FEW_ROWS = 2048;

/** In the budget's unit, which is the work of an operator on a row. */
function costPerRow(expression: Expression): number {
  const own = takesSizedValues(expression) ? 1 / 2 : 1 / 64;
  return children(expression).reduce((cost, child) => cost + costPerRow(child), own);
}

/** What all parts of one query share. */
export interface LocalQuery {
  readonly clock: QueryClock;
  readonly run: (plan: Plan, scope: Scope) => Table;
  readonly kernels: Map<Expression, Kernel>;
  readonly sharedViews: Map<Relation, Table>;
  /** How many more rows its operators may make. */
  budget: number;
  /** The scope whose kernel is running, for the subqueries inside that kernel. */
  active?: Scope;
}

/** Where a plan runs: inside which rows of enclosing queries, and which rounds of recursions. */
export class Scope implements Evaluation {
  constructor(
    readonly query: LocalQuery,
    private readonly outer: ReadonlyMap<number, Value> = new Map(),
    readonly rounds: ReadonlyMap<number, readonly Row[]> = new Map(),
  ) {}

  run(plan: Plan): Table {
    return this.query.run(plan, this);
  }

  rowsOf({ plan, columns }: Relation): Row[] {
    const table = this.run(plan);
    const vectors = columns.map((column) => table.read(column));
    return Array.from({ length: table.length }, (_, row) => vectors.map((values) => values[row]));
  }

  withOuter(columns: readonly Column[], values: Values): Scope {
    return new Scope(
      this.query,
      new Map([...this.outer, ...columns.map(({ id }, i) => [id, values[i]] as const)]),
      this.rounds,
    );
  }

  withRound(id: number, rows: readonly Row[]): Scope {
    return new Scope(this.query, this.outer, new Map(this.rounds).set(id, rows));
  }

  spend(rows: number): void {
    this.query.budget -= rows + 1;
    if (this.query.budget < 0) throw new TooMuchWork();
  }

  table(length: number, origins?: readonly Origin[]): Table {
    this.spend(length);
    return new Table(length, this, origins);
  }

  tableOfRows(columns: readonly Column[], rows: readonly Row[]): Table {
    return this.table(rows.length).supplyAll(columns, (index) => rows.map((row) => row[index]));
  }

  outerValue(column: Column): Value {
    const value = this.outer.get(column.id);
    if (value === undefined) throw internalError(`No operator defines the column ${column.display}.`);
    return value;
  }

  evaluate(expression: Expression, table: Table): Values {
    if (expression.kind === "column") return table.read(expression);
    if (table.length > FEW_ROWS) this.spend(table.length * costPerRow(expression));
    const kernel = this.kernelFor(expression);
    const inputs = kernel.inputs.map((column) => table.read(column));
    const enclosing = this.query.active;
    this.query.active = this;
    try {
      return runKernel(kernel, inputs, table.length);
    } finally {
      this.query.active = enclosing;
    }
  }

  private kernelFor(expression: Expression): Kernel {
    const { query } = this;
    const host: KernelHost = {
      ...query.clock,
      subquery: (subquery) => subqueryAnswerer(subquery, () => query.active ?? this),
    };
    // Each use of a view starts its random values anew. A correlated subquery or a recursion goes on drawing from them.
    const known = query.kernels.get(expression);
    if (known && (this.outer.size > 0 || this.rounds.size > 0 || isDeterministic(expression))) return known;
    const kernel = compileKernel(fold(expression, query.clock), host);
    query.kernels.set(expression, kernel);
    return kernel;
  }
}
