import type { AggregateCall, Column, Expression } from "./expression.js";
import type { Definition, Plan, Relation } from "./plan.js";
import { subqueriesOf } from "./references.js";
import { mapChildren, mapExpressions, mapInputs } from "./traversal.js";

/** Gets one of an operator's expressions, and the operator as it was. */
type Change = (expression: Expression, operator: Plan) => Expression;

/** Swaps some operators, in subqueries too. An operator or relation that the plan shares stays shared. */
export function replaceOperators(root: Relation, replacements: ReadonlyMap<Plan, Plan>): Relation {
  return replacements.size === 0 ? root : rewrite(root, replacements, (expression) => expression);
}

/** Rewrites each operator's expressions, in subqueries too. */
export function rewriteExpressions(root: Relation, change: Change): Relation {
  return rewrite(root, new Map(), change);
}

/** Rewrites each operator after those below it, in subqueries too. */
export function rewriteOperators(root: Relation, change: (operator: Plan, original: Plan) => Plan): Relation {
  return rewrite(root, new Map(), (expression) => expression, change);
}

/** Rewrites the query of each subquery in one operator's expressions. */
export function mapSubqueries<P extends Plan>(operator: P, change: (query: Relation) => Relation): P {
  if (subqueriesOf(operator).length === 0) return operator;
  const visit = (part: Expression): Expression =>
    mapChildren(part.kind === "subquery" ? { ...part, query: change(part.query) } : part, visit);
  return mapExpressions(operator, visit) as P;
}

/** Rewrites the aggregate calls of one operator, those over windows too. A call may get a new column. */
export function rewriteAggregates(
  operator: Plan,
  change: (column: Column, call: AggregateCall) => Definition<AggregateCall>,
): Plan {
  if (operator.kind === "aggregate")
    return { ...operator, aggregates: operator.aggregates.map(({ column, expression }) => change(column, expression)) };
  if (operator.kind !== "window") return operator;
  const definitions = operator.definitions.map((definition) => {
    const window = definition.expression;
    if (window.function.kind !== "aggregate") return definition;
    const { column, expression } = change(definition.column, window.function);
    if (column === definition.column) return { column, expression: { ...window, function: expression } };
    return { column, expression: { ...window, function: expression, type: column.type, nullable: true } };
  });
  return { ...operator, definitions };
}

function rewrite(
  root: Relation,
  replacements: ReadonlyMap<Plan, Plan>,
  change: Change,
  changeOperator = (operator: Plan, _original: Plan) => operator,
): Relation {
  const plans = new Map(replacements);
  const relations = new Map<Relation, Relation>();
  const relation = (old: Relation): Relation => {
    const rewritten = relations.get(old) ?? { ...old, plan: plan(old.plan) };
    relations.set(old, rewritten);
    return rewritten;
  };
  const expression = (old: Expression): Expression =>
    mapChildren(old.kind === "subquery" ? { ...old, query: relation(old.query) } : old, expression);
  const plan = (old: Plan): Plan => {
    const rewritten =
      plans.get(old) ??
      (old.kind === "view"
        ? { ...old, relation: relation(old.relation) }
        : changeOperator(
            mapExpressions(mapInputs(old, plan), (own) => change(expression(own), old)),
            old,
          ));
    plans.set(old, rewritten);
    return rewritten;
  };
  return relation(root);
}
