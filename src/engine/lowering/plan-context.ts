import type { Sql } from "../../functions/sql.js";
import type { Demand, UnaryStep } from "../../plan/demand.js";
import type { Column } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import type { StepContext } from "./expressions.js";
import type { Flow } from "./flow.js";
import type { OrderNeed } from "./order-needs.js";

/** For steps that lower their own inputs. They first add the columns that they use to `demand`. */
export interface PlanContext extends StepContext {
  readonly demand: Demand;
  /** Whether this part of the plan is inside a subquery or a lateral join, and so may use outer columns. */
  readonly isNested: boolean;
  /** Whether a condition anywhere in the query depends on the column. */
  isTested(column: Column): boolean;
  /** Whether the engine might move the filter of a join or a subquery down to this operator. */
  mayBeFiltered(operator: UnaryStep): boolean;
  lower(plan: Plan, need: OrderNeed): Flow;
  /** A relation's columns alone, as `v0`, `v1` and so on. */
  select(relation: Relation, need: OrderNeed): Sql;
  /** The same, with a BIGINT `place` that gives the order of the rows. */
  selectWithPlaces(relation: Relation): Sql;
  nested<T>(work: () => T): T;
}
