import type { Column, Expression } from "./expression.js";
import type { Definition, Plan, Relation } from "./plan.js";
import { usedColumns } from "./references.js";
import { expressionsOf } from "./traversal.js";

export type UnaryOperator = Extract<Plan, { input: Plan }>;

/** The columns that the operators seen so far use. Operators are visited from the top down. */
export class RequiredColumns {
  private readonly columns = new Map<number, Column>();

  has = ({ id }: Column): boolean => this.columns.has(id);

  add(expressions: readonly Expression[]): void {
    for (const expression of expressions) usedColumns(expression, this.columns);
  }

  /** A relation whose columns are known further up as `outer`, with only those that are used there. */
  behind(outer: readonly Column[], relation: Relation): Relation {
    return { ...relation, columns: relation.columns.filter((_, i) => this.has(outer[i])) };
  }

  /** Drops what nothing above uses, as Spark does, so that it raises no errors, and notes what the rest needs. */
  prune(operator: UnaryOperator): UnaryOperator {
    if (operator.kind === "compute") return { ...operator, definitions: this.wanted(operator.definitions) };
    if (operator.kind === "window") return { ...operator, definitions: this.wanted(operator.definitions) };
    if (operator.kind === "aggregate") {
      this.add(operator.keys.map(({ expression }) => expression));
      return { ...operator, aggregates: this.wanted(operator.aggregates) };
    }
    this.add(operator.kind === "deduplicate" ? operator.keys : expressionsOf(operator));
    return operator;
  }

  private wanted<D extends Definition>(definitions: readonly D[]): D[] {
    const kept: D[] = [];
    for (const definition of definitions.toReversed()) {
      if (!this.has(definition.column)) continue;
      this.add([definition.expression]);
      kept.push(definition);
    }
    return kept.reverse();
  }
}
