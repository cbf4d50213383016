import type { Demand } from "../../plan/demand.js";
import type { Column } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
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
  lower(plan: Plan, need: OrderNeed): Flow;
  nested<T>(work: () => T): T;
}
