import type { AggregateCall, Call, Expression, FrameBound, SortKey } from "./expression.js";
import type { Definition, Plan, Relation } from "./plan.js";

type Rewrite = (expression: Expression) => Expression;

/** Rebuilds an expression with each direct child rewritten. A subquery's plan is not a child. */
export function mapChildren<E extends Expression>(expression: E, rewrite: Rewrite): E;
export function mapChildren(expression: Expression, rewrite: Rewrite): Expression {
  switch (expression.kind) {
    case "literal":
    case "column":
      return expression;
    case "call":
    case "external":
      return { ...expression, args: expression.args.map((arg) => rewrite(arg)) };
    case "lambda":
      return { ...expression, body: rewrite(expression.body) };
    case "subquery":
      return { ...expression, values: expression.values.map((value) => rewrite(value)) };
    case "aggregate":
      return {
        ...expression,
        args: expression.args.map((arg) => rewrite(arg)),
        filter: expression.filter && rewrite(expression.filter),
        orderBy: mapKeys(expression.orderBy, rewrite),
      };
    case "window": {
      const { frame } = expression;
      const bound = (at: FrameBound): FrameBound => (at.kind === "value" ? { ...at, edge: rewrite(at.edge) } : at);
      return {
        ...expression,
        // The function is part of the window call, not an aggregate in its own right: only its children count.
        function: mapChildren<AggregateCall | Call>(expression.function, rewrite),
        partitionBy: expression.partitionBy.map((key) => rewrite(key)),
        orderBy: mapKeys(expression.orderBy, rewrite),
        frame: { ...frame, start: bound(frame.start), end: bound(frame.end) },
      };
    }
  }
}

function mapKeys(keys: readonly SortKey[], rewrite: Rewrite): SortKey[] {
  return keys.map((key) => ({ ...key, expression: rewrite(key.expression) }));
}

export function children(expression: Expression): readonly Expression[] {
  if (expression.kind === "call") return expression.args;
  if (expression.kind === "column" || expression.kind === "literal") return [];
  return collect((visit) => mapChildren(expression, visit));
}

/** Whether the expression, or any below it, passes the test. */
export function someExpression(expression: Expression, test: (expression: Expression) => boolean): boolean {
  return test(expression) || children(expression).some((child) => someExpression(child, test));
}

/** Rebuilds an operator with each of its own expressions rewritten. */
export function mapExpressions(plan: Plan, rewrite: Rewrite): Plan {
  const whole = (definition: Definition) => ({ ...definition, expression: rewrite(definition.expression) });
  const inside = <E extends Expression>(definition: Definition<E>) => ({
    ...definition,
    expression: mapChildren(definition.expression, rewrite),
  });
  switch (plan.kind) {
    case "compute":
      return { ...plan, definitions: plan.definitions.map(whole) };
    case "filter":
      return { ...plan, condition: rewrite(plan.condition) };
    case "generate":
      return { ...plan, array: rewrite(plan.array) };
    case "aggregate":
      return { ...plan, keys: plan.keys.map(whole), aggregates: plan.aggregates.map(inside) };
    case "window":
      return { ...plan, definitions: plan.definitions.map(inside) };
    case "sort":
      return { ...plan, keys: mapKeys(plan.keys, rewrite) };
    case "join":
      return { ...plan, condition: plan.condition && rewrite(plan.condition) };
    case "rows":
    case "range":
    case "scan":
    case "external":
    case "limit":
    case "tail":
    case "deduplicate":
    case "setOperation":
    case "view":
    case "recursion":
    case "previousRound":
      return plan;
  }
}

export function expressionsOf(plan: Plan): readonly Expression[] {
  // Every rule asks this of every operator, and a projection may have thousands of columns.
  if (plan.kind === "compute") return plan.definitions.map(({ expression }) => expression);
  return plan.kind === "filter" ? [plan.condition] : collect((visit) => mapExpressions(plan, visit));
}

/** Rebuilds an operator with each direct input rewritten. The plans of its subqueries are not inputs. */
export function mapInputs(plan: Plan, rewrite: (input: Plan) => Plan): Plan {
  const within = (relation: Relation): Relation => {
    const rewritten = rewrite(relation.plan);
    return rewritten === relation.plan ? relation : { ...relation, plan: rewritten };
  };
  switch (plan.kind) {
    case "rows":
    case "range":
    case "scan":
    case "previousRound":
      return plan;
    case "compute":
    case "filter":
    case "generate":
    case "aggregate":
    case "window":
    case "sort":
    case "limit":
    case "tail":
    case "deduplicate":
      return { ...plan, input: rewrite(plan.input) };
    case "join":
      return { ...plan, left: rewrite(plan.left), right: rewrite(plan.right) };
    case "external":
    case "setOperation":
      return { ...plan, inputs: plan.inputs.map(within) };
    case "view":
      return { ...plan, relation: within(plan.relation) };
    case "recursion":
      return { ...plan, anchor: within(plan.anchor), step: within(plan.step) };
  }
}

export function inputsOf(plan: Plan): readonly Plan[] {
  return "input" in plan ? [plan.input] : collect((visit) => mapInputs(plan, visit));
}

/** Lists what a mapping function visits, so that each tree's shape is written down once. */
function collect<T>(map: (visit: (item: T) => T) => unknown): T[] {
  const items: T[] = [];
  map((item) => {
    items.push(item);
    return item;
  });
  return items;
}

/** The input of an operator that needs nothing but each of its rows in turn. */
export function rowWiseInput(operator: Plan): Plan | undefined {
  if (operator.kind === "view") return operator.relation.plan;
  if (operator.kind !== "compute" && operator.kind !== "filter" && operator.kind !== "limit") return undefined;
  const mustWait = ({ kind }: Expression) => kind === "subquery" || kind === "external";
  return expressionsOf(operator).some((part) => someExpression(part, mustWait)) ? undefined : operator.input;
}

export function takesLambda(expression: Expression): boolean {
  return expression.kind === "call" && expression.args.some(({ kind }) => kind === "lambda");
}
