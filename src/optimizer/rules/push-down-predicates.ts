import { mayFail } from "../../functions/operators/fallibility.js";
import type { Column, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Join, Plan, PlanOfKind, Relation } from "../../plan/plan.js";
import { conjuncts, suffices } from "../../plan/references.js";
import { mapSubqueries } from "../../plan/rewriting.js";
import { expressionsOf, mapChildren, someExpression } from "../../plan/traversal.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { callsOutside, readsAllRows } from "../external-calls.js";
import { hasExpression, type Rule } from "../rule.js";

/** Rows that fail one are dropped further up. They stand in the order in which they are tested. */
type Predicates = readonly Expression[];

/**
 * Copies predicates to the places that DuckDB cannot move them to: into scans, which skip files by them, and below Python
 * functions and round robins, where Spark's doing so shows in the answer. The original filter stays, unless a
 * scan `appliesFilters`.
 *
 *     Filter (year = 2024)             Filter (year = 2024)
 *     Project [udf(name)]         =>   Project [udf(name)]
 *     Scan parquet                     Filter (year = 2024)
 *                                      Scan parquet, PushedFilters: [year = 2024]
 */
export const pushDownPredicates: Rule = {
  name: "PushDownPredicates",
  matches: (operator) => isTableScan(operator) || isRoundRobin(operator) || callsOutside(operator),
  apply: (relation) => new Pushdown().relation(relation),
};

function isTableScan(operator: Plan): boolean {
  return operator.kind === "external" && operator.source.planScan !== undefined;
}

function isRoundRobin(operator: Plan): boolean {
  return operator.kind === "compute" && operator.roundRobin !== undefined;
}

class Pushdown {
  private readonly shared = new Map<Relation, Relation>();
  /** For a predicate that has been renamed on its way through a view, the one that it was made from. */
  private readonly origins = new Map<Expression, Expression>();
  private readonly applied = new Set<Expression>();

  relation(relation: Relation, above: Predicates = []): Relation {
    return { ...relation, plan: this.plan(relation.plan, above) };
  }

  private plan(original: Plan, above: Predicates): Plan {
    const plan = mapSubqueries(original, (query) => this.relation(query));
    if ("input" in plan) {
      const predicates = predicatesBelow(plan, above);
      const input = this.plan(plan.input, predicates);
      const left = predicates.filter((predicate) => !this.applied.has(predicate));
      const below = callsOutside(plan) || isRoundRobin(plan) ? filtered(input, left) : input;
      if (plan.kind !== "filter" || left.length === predicates.length) return { ...plan, input: below };
      return conjuncts(plan.condition)
        .filter((condition) => !this.applied.has(condition))
        .reduce<Plan>((rows, condition) => ({ kind: "filter", input: rows, condition }), below);
    }
    switch (plan.kind) {
      case "join": {
        const side = (name: "left" | "right") => this.plan(plan[name], isPadded(plan, name) ? [] : above);
        return { ...plan, left: side("left"), right: side("right") };
      }
      case "view": {
        if (!plan.shared) return { ...plan, relation: this.behind(plan.columns, plan.relation, above, true) };
        const relation = this.shared.get(plan.relation) ?? this.relation(plan.relation);
        this.shared.set(plan.relation, relation);
        return { ...plan, relation };
      }
      case "setOperation": {
        const predicates = plan.operator === "union" ? above : [];
        return { ...plan, inputs: plan.inputs.map((input) => this.behind(plan.columns, input, predicates)) };
      }
      case "recursion":
        return { ...plan, anchor: this.relation(plan.anchor), step: this.relation(plan.step) };
      case "external":
        if (isTableScan(plan)) return this.scan(plan, above);
        return { ...plan, inputs: plan.inputs.map((input) => this.relation(input)) };
      default:
        return plan;
    }
  }

  private scan(plan: PlanOfKind<"external">, above: Predicates): Plan {
    // A database or a file's statistics would compare collated strings by their bytes.
    const isPlain = (predicate: Expression) => !someExpression(predicate, ({ type }) => isCollated(type));
    const pushedFilters = above.filter((part) => suffices(plan, part) && isPlain(part));
    for (const filter of plan.source.appliesFilters ? pushedFilters : [])
      for (let form: Expression | undefined = filter; form; form = this.origins.get(form)) this.applied.add(form);
    return { ...plan, pushedFilters };
  }

  /** A relation whose columns are known further up as `outer`. Unlike one side of a union, a view `isWhole`. */
  private behind(outer: readonly Column[], relation: Relation, above: Predicates, isWhole = false): Relation {
    const inner = new Map(outer.map(({ id }, i) => [id, relation.columns[i]]));
    const renamed = (part: Expression): Expression =>
      part.kind === "column" ? (inner.get(part.id) ?? part) : mapChildren(part, renamed);
    // The other side of a self-join has the same ids inside, so a predicate on any other column must stay out.
    const isOwn = (predicate: Expression) =>
      !someExpression(predicate, (part) => part.kind === "column" && !inner.has(part.id));
    const predicates = above.filter(isOwn).map((predicate) => {
      const own = { ...renamed(predicate) };
      if (isWhole) this.origins.set(own, predicate);
      return own;
    });
    return this.relation(relation, predicates);
  }
}

function predicatesBelow(operator: Plan, above: Predicates): Predicates {
  if (isRoundRobin(operator)) return above;
  if (operator.kind === "compute" || operator.kind === "sort" || operator.kind === "generate")
    return above.length > 0 && !dependsOnOtherRows(operator) ? above : [];
  if (operator.kind !== "filter" || dependsOnOtherRows(operator)) return [];
  const isPlain = (predicate: Expression) =>
    !someExpression(predicate, ({ kind }) => kind === "subquery" || kind === "external");
  return [...conjuncts(operator.condition).filter(isPlain), ...above];
}

/** Random values, row ids and partitions depend on how many rows came before. */
function dependsOnOtherRows(operator: Plan): boolean {
  if (!expressionsOf(operator).every(isDeterministic)) return true;
  return hasExpression(operator, (part) => readsAllRows(part) || (part.kind === "call" && part.partitioned === true));
}

/** A side that the join pads with NULLs must keep all its rows. */
function isPadded({ type }: Join, side: "left" | "right"): boolean {
  return type === "full" || type === (side === "left" ? "right" : "left");
}

/** A predicate that may fail stays where it is unless all those before it, which may guard it, come along. */
function filtered(plan: Plan, predicates: Predicates): Plan {
  let [input, hasGuards] = [plan, true];
  for (const condition of predicates) {
    const moves: boolean = suffices(plan, condition) && (hasGuards || !mayFail(condition));
    if (moves) input = { kind: "filter", input, condition };
    hasGuards &&= moves;
  }
  return input;
}
