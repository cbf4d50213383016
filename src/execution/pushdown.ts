import { Demand, type UnaryStep } from "../plan/demand.js";
import type { Column, Expression } from "../plan/expression.js";
import type { Join, Need, Plan, PlanOfKind, Relation } from "../plan/plan.js";
import { usedColumns } from "../plan/references.js";
import { mapChildren, mapExpressions, mapInputs } from "../plan/traversal.js";
import { type Conditions, conditionsBehind, conditionsBelow, conditionsOfSide } from "./conditions.js";

/** Copies a plan from the top down, carrying the columns and rows that are needed as far as Spark's optimiser does. */
export class Pushdown {
  /** A step of its own for each use of some files. */
  readonly reads = new Map<PlanOfKind<"external">, Omit<Need, "isLimited">>();
  private readonly shared = new Map<Relation, Relation>();

  constructor(private readonly adapt: (step: UnaryStep, demand: Demand, conditions: Conditions) => UnaryStep) {}

  relation(relation: Relation, wanted = relation.columns, conditions: Conditions = []): Relation {
    const demand = new Demand();
    demand.add(wanted);
    return { ...relation, plan: this.plan(relation.plan, demand, conditions) };
  }

  /** Rows that fail one of `conditions` are dropped further up. */
  private plan(plan: Plan, demand: Demand, conditions: Conditions): Plan {
    if ("input" in plan) {
      const step = this.adapt(plan, demand, conditions);
      demand.prune(step);
      return mapInputs(this.withSubqueries(step), (input) =>
        this.plan(input, demand, conditionsBelow(step, conditions)),
      );
    }
    switch (plan.kind) {
      case "join":
        return this.join(plan, demand, conditions);
      case "view": {
        if (!plan.shared) return { ...plan, relation: this.behind(plan.columns, plan.relation, demand, conditions) };
        const relation = this.shared.get(plan.relation) ?? this.relation(plan.relation);
        this.shared.set(plan.relation, relation);
        return { ...plan, relation };
      }
      case "setOperation": {
        const appends = plan.operator === "union" && plan.all;
        const narrowed = (input: Relation) =>
          appends ? this.behind(plan.columns, input, demand, conditions) : this.relation(input);
        return { ...plan, inputs: plan.inputs.map(narrowed) };
      }
      case "recursion":
        return { ...plan, anchor: this.relation(plan.anchor), step: this.relation(plan.step) };
      case "external":
        return this.external(plan, demand, conditions);
      default:
        return plan;
    }
  }

  /** A relation whose columns are known further up as `outer`. */
  private behind(outer: readonly Column[], relation: Relation, demand: Demand, conditions: Conditions): Relation {
    const wanted = relation.columns.filter((_, i) => demand.has(outer[i]));
    return this.relation(relation, wanted, conditionsBehind(outer, relation, conditions));
  }

  private join(join: Join, demand: Demand, conditions: Conditions): Plan {
    demand.add(join.condition ? [join.condition] : []);
    const right = this.plan(join.right, demand, conditionsOfSide(join, "right", conditions));
    const left = this.plan(join.left, demand, conditionsOfSide(join, "left", conditions));
    return this.withSubqueries({ ...join, left, right });
  }

  private external(step: PlanOfKind<"external">, demand: Demand, conditions: Conditions): Plan {
    const copy = { ...step };
    const columns = new Set(step.columns.filter(demand.has).map(({ id }) => id));
    const isOwn = (condition: Expression) => [...usedColumns(condition).keys()].every((id) => columns.has(id));
    if (step.source.narrow) this.reads.set(copy, { columns, conditions: conditions.filter(isOwn) });
    return copy;
  }

  private withSubqueries(step: Plan): Plan {
    const visit = (part: Expression): Expression =>
      mapChildren(part.kind === "subquery" ? { ...part, query: this.relation(part.query) } : part, visit);
    return mapExpressions(step, visit);
  }
}
