import type { Column } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { operatorsAbove, outerColumns } from "../../plan/references.js";
import { RequiredColumns, type UnaryOperator } from "../../plan/required-columns.js";
import { mapSubqueries } from "../../plan/rewriting.js";
import { expressionsOf } from "../../plan/traversal.js";
import type { Rule } from "../rule.js";

/**
 * Drops the columns that nothing uses, and tells each scan which it must read. That is part of the meaning too: a CSV or
 * JSON record is malformed only if a column in use is, and a round robin orders rows by the columns in use. Both
 * executors skip unused columns by themselves, so other plans need no pruning, unless they share a relation. That keeps
 * the columns which any of its uses needs.
 *
 *     Aggregate [max(total)]                              Aggregate [max(total)]
 *     Project [price * 2 AS total, upper(name)]      =>   Project [price * 2 AS total]
 *     Scan csv [name, price]                              Scan csv [price]
 */
export const columnPruning: Rule = {
  name: "ColumnPruning",
  matches: (operator) =>
    (operator.kind === "external" && !!operator.source.planScan) ||
    (operator.kind === "compute" && !!operator.roundRobin) ||
    (operator.kind === "view" && operator.shared),
  apply: (relation) => new Pruning(relation).pruned(),
};

class Pruning {
  /** The positions of the columns that are used of each shared relation. */
  private readonly used = new Map<Relation, Set<number>>();
  private readonly shared = new Map<Relation, Relation>();

  constructor(private readonly root: Relation) {}

  /** A first pass from the top down finds what each shared relation must give, and a second builds on those below. */
  pruned(): Relation {
    const lowestFirst = sharedRelations(this.root.plan);
    const prune = (relation: Relation) =>
      this.relation({ ...relation, columns: this.usedOf(relation, relation.columns) });
    if (lowestFirst.length > 0) this.relation(this.root);
    for (const relation of lowestFirst.toReversed()) prune(relation);
    for (const relation of lowestFirst) this.shared.set(relation, prune(relation));
    return this.relation(this.root);
  }

  private usedOf(relation: Relation, columns: readonly Column[]): Column[] {
    return columns.filter((_, i) => this.used.get(relation)?.has(i));
  }

  private relation(relation: Relation): Relation {
    const required = new RequiredColumns();
    required.add(relation.columns);
    return { ...relation, plan: this.plan(relation.plan, required) };
  }

  private plan(plan: Plan, required: RequiredColumns): Plan {
    if ("input" in plan) {
      const operator = this.withSubqueries(prunedOperator(plan, required));
      return { ...operator, input: this.plan(operator.input, required) };
    }
    switch (plan.kind) {
      case "join": {
        required.add(expressionsOf(plan));
        if (plan.lateral) required.add(outerColumns(plan.right));
        const right = this.plan(plan.right, required);
        return { ...this.withSubqueries(plan), right, left: this.plan(plan.left, required) };
      }
      case "view": {
        if (!plan.shared) {
          const relation = this.relation(required.behind(plan.columns, plan.relation));
          return { ...plan, relation, columns: plan.columns.filter(required.has) };
        }
        const used = this.used.get(plan.relation) ?? new Set();
        for (const [i, column] of plan.columns.entries()) if (required.has(column)) used.add(i);
        this.used.set(plan.relation, used);
        const relation = this.shared.get(plan.relation);
        return relation ? { ...plan, relation, columns: this.usedOf(plan.relation, plan.columns) } : plan;
      }
      case "setOperation": {
        if (plan.operator !== "union" || !plan.all)
          return { ...plan, inputs: plan.inputs.map((input) => this.relation(input)) };
        const inputs = plan.inputs.map((input) => this.relation(required.behind(plan.columns, input)));
        return { ...plan, inputs, columns: plan.columns.filter(required.has) };
      }
      case "recursion":
        return { ...plan, anchor: this.relation(plan.anchor), step: this.relation(plan.step) };
      case "external":
        if (plan.source.planScan) return { ...plan, requiredColumns: plan.columns.filter(required.has) };
        return { ...plan, inputs: plan.inputs.map((input) => this.relation(input)) };
      default:
        return plan;
    }
  }

  private withSubqueries<P extends Plan>(operator: P): P {
    return mapSubqueries(operator, (query) => this.relation(query));
  }
}

/** Each comes after those that it uses. */
function sharedRelations(root: Plan, found = new Set<Relation>()): Relation[] {
  operatorsAbove(root, (operator) => {
    if (operator.kind !== "view" || !operator.shared) return false;
    if (!found.has(operator.relation)) sharedRelations(operator.relation.plan, found);
    found.add(operator.relation);
    return true;
  });
  return [...found];
}

export function prunedOperator(operator: UnaryOperator, required: RequiredColumns): UnaryOperator {
  if (operator.kind !== "compute" || !operator.roundRobin) return required.prune(operator);
  const { hash } = operator.roundRobin;
  const args = hash.args.filter((arg) => arg.kind === "column" && required.has(arg));
  // The partitions decide the order of rows, even where nothing asks for their numbers.
  required.add(expressionsOf(operator));
  return { ...operator, roundRobin: { ...operator.roundRobin, hash: { ...hash, args } } };
}
