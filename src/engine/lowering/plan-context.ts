import type { Sql } from "../../functions/sql.js";
import type { Column } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import type { RequiredColumns, UnaryOperator } from "../../plan/required-columns.js";
import type { OperatorContext } from "./expressions.js";
import type { Flow } from "./flow.js";
import type { OrderNeed } from "./order-needs.js";

/** For operators that lower their own inputs. They first add the columns that they use to `required`. */
export interface PlanContext extends OperatorContext {
  readonly required: RequiredColumns;
  /** Whether this part of the plan is inside a subquery or a lateral join, and so may use outer columns. */
  readonly isNested: boolean;
  /** Whether the operator or one below it does use outer columns. */
  isCorrelated(operator: Plan): boolean;
  /** Whether a condition anywhere in the query depends on the column. */
  isTested(column: Column): boolean;
  /** Whether the engine might move the filter of a join or a subquery down to this operator. */
  mayBeFiltered(operator: UnaryOperator): boolean;
  lower(plan: Plan, need: OrderNeed): Flow;
  /** A relation's columns alone, as `v0`, `v1` and so on. */
  select(relation: Relation, need: OrderNeed): Sql;
  /** The same, with a BIGINT `place` that gives the order of the rows. */
  selectWithPlaces(relation: Relation): Sql;
  nested<T>(work: () => T): T;
}
