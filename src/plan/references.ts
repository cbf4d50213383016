import type { Call, Column, Expression, Subquery } from "./expression.js";
import type { Plan, Relation } from "./plan.js";
import { children, expressionsOf, inputsOf } from "./traversal.js";

/** The columns that an expression needs from the row, those that its subqueries need included. */
export function usedColumns(expression: Expression, found = new Map<number, Column>()): Map<number, Column> {
  if (expression.kind === "column") return found.set(expression.id, expression);
  for (const child of children(expression)) usedColumns(child, found);
  if (expression.kind === "lambda") for (const { id } of expression.parameters) found.delete(id);
  if (expression.kind === "subquery")
    for (const column of outerColumns(expression.query.plan)) found.set(column.id, column);
  return found;
}

const outerColumnsOf = new WeakMap<Plan, readonly Column[]>();

/** The columns that a plan uses and only an enclosing plan defines. */
export function outerColumns(root: Plan): readonly Column[] {
  const known = outerColumnsOf.get(root);
  if (known) return known;
  const used = new Map<number, Column>();
  const operators = allOperators(root);
  for (const operator of operators) {
    for (const expression of expressionsOf(operator)) usedColumns(expression, used);
  }
  for (const operator of operators) for (const { id } of definedColumns(operator)) used.delete(id);
  const columns = [...used.values()];
  outerColumnsOf.set(root, columns);
  return columns;
}

/** The columns that this very operator brings in. */
export function definedColumns(plan: Plan): readonly Column[] {
  switch (plan.kind) {
    case "range":
      return [plan.column];
    case "compute":
    case "window":
      return plan.definitions.map(({ column }) => column);
    case "aggregate":
      return [...[...plan.keys, ...plan.aggregates].map(({ column }) => column), ...(plan.sets ? [plan.sets.id] : [])];
    default:
      return "columns" in plan ? plan.columns : [];
  }
}

export function subqueriesIn(expression: Expression): Subquery[] {
  return addSubqueries([], expression);
}

function addSubqueries(found: Subquery[], expression: Expression): Subquery[] {
  if (expression.kind === "subquery") found.push(expression);
  return children(expression).reduce(addSubqueries, found);
}

export function subqueriesOf(plan: Plan): Relation[] {
  return expressionsOf(plan)
    .reduce(addSubqueries, [])
    .map(({ query }) => query);
}

/** Each operator once, the root first. */
export function allOperators(root: Plan, { subqueries = false } = {}): Set<Plan> {
  const operators = new Set([root]);
  for (const operator of operators) {
    for (const input of inputsOf(operator)) operators.add(input);
    if (subqueries) for (const query of subqueriesOf(operator)) operators.add(query.plan);
  }
  return operators;
}

/** Whether a plan gives the same rows wherever it stands: it uses no outer column and no outer recursion. */
export function isSelfContained(plan: Plan): boolean {
  const operators = [...allOperators(plan, { subqueries: true })];
  const recursions = operators.flatMap((operator) => (operator.kind === "recursion" ? [operator.id] : []));
  const inOuterRecursion = operators.some(
    (operator) => operator.kind === "previousRound" && !recursions.includes(operator.id),
  );
  return !inOuterRecursion && outerColumns(plan).length === 0;
}

/** The parts of a condition that AND joins, in order. */
export function conjuncts(condition: Expression): Expression[] {
  return condition.kind === "call" && isConjunction(condition) ? condition.args.flatMap(conjuncts) : [condition];
}

export function isConjunction({ name }: Call): boolean {
  return name === "and";
}

export function isEquality(condition: Expression): condition is Call {
  return condition.kind === "call" && ["=", "==", "<=>"].includes(condition.name);
}

/** The columns that operators above this one may use. */
export function visibleColumns(root: Plan): Column[] {
  const operators = new Set([root]);
  for (const operator of operators) {
    if ("input" in operator && operator.kind !== "aggregate") operators.add(operator.input);
    if (operator.kind !== "join") continue;
    operators.add(operator.left);
    if (operator.type !== "semi" && operator.type !== "anti") operators.add(operator.right);
  }
  return [...operators].flatMap(definedColumns);
}

/** Whether a plan defines every column that an expression uses. */
export function suffices(plan: Plan, expression: Expression): boolean {
  const ids = new Set(visibleColumns(plan).map(({ id }) => id));
  return [...usedColumns(expression).keys()].every((id) => ids.has(id));
}

/** Whether the rest of a relation uses any column of one of its operators besides these. */
export function usesOtherColumns(root: Relation, operator: Plan, columns: readonly Column[]): boolean {
  const others = new Set(visibleColumns(operator).map(({ id }) => id));
  for (const { id } of columns) others.delete(id);
  const inside = allOperators(operator, { subqueries: true });
  const outside = [...allOperators(root.plan, { subqueries: true })].filter((other) => !inside.has(other));
  const used = outside.flatMap(expressionsOf).flatMap((expression) => [...usedColumns(expression).values()]);
  const outputs = [root, ...outside.flatMap(relationsOf)].flatMap((relation) => relation.columns);
  return [...used, ...outputs].some(({ id }) => others.has(id));
}

/** The operators of a plan and its subqueries, down to and without those at which it `stops`. */
export function operatorsAbove(root: Plan, stops: (operator: Plan) => boolean): Set<Plan> {
  const reached = new Set([root]);
  const above = new Set<Plan>();
  for (const operator of reached) {
    if (stops(operator)) continue;
    above.add(operator);
    for (const input of inputsOf(operator)) reached.add(input);
    for (const query of subqueriesOf(operator)) reached.add(query.plan);
  }
  return above;
}

/** Those of `parts` of which the operators `above` them use a column that the part's relation leaves out. */
export function withColumnsLeftOut(
  root: Relation,
  above: ReadonlySet<Plan>,
  parts: ReadonlyMap<Plan, { readonly relation: Relation }>,
): Plan[] {
  if (parts.size === 0) return [];
  const operators = [...above];
  const used = new Map<number, Column>();
  const keys = operators.flatMap((operator) => (operator.kind === "deduplicate" ? operator.keys : []));
  for (const expression of [...operators.flatMap(expressionsOf), ...keys]) usedColumns(expression, used);
  for (const { columns } of [root, ...operators.flatMap(relationsOf)])
    for (const each of columns) usedColumns(each, used);
  const given = [...parts.values()].flatMap(({ relation }) => relation.columns);
  for (const { id } of [...operators.flatMap(definedColumns), ...given]) used.delete(id);
  return used.size === 0 ? [] : [...parts.keys()].filter((part) => visibleColumns(part).some(({ id }) => used.has(id)));
}

/** The ids of the columns that the conditions of filters and joins use, and of those that these are made from. */
export function testedColumns(root: Plan): Set<number> {
  const tested = new Set<number>();
  const origins = new Map<number, Expression[]>();
  const note = ({ id }: Column, origin: Expression) => origins.set(id, [...(origins.get(id) ?? []), origin]);
  const test = (expression: Expression) => {
    for (const id of usedColumns(expression).keys()) tested.add(id);
  };
  for (const operator of allOperators(root, { subqueries: true })) {
    if ("condition" in operator && operator.condition) test(operator.condition);
    const definitions =
      operator.kind === "compute" ? operator.definitions : operator.kind === "aggregate" ? operator.keys : [];
    for (const { column, expression } of definitions) note(column, expression);
    if (operator.kind !== "view" && operator.kind !== "setOperation") continue;
    for (const { columns } of relationsOf(operator))
      for (const [i, column] of columns.entries()) note(operator.columns[i], column);
  }
  for (const id of tested) for (const origin of origins.get(id) ?? []) test(origin);
  return tested;
}

/** The relations whose columns an operator takes by position. */
export function relationsOf(operator: Plan): readonly Relation[] {
  if (operator.kind === "view") return [operator.relation];
  if (operator.kind === "recursion") return [operator.anchor, operator.step];
  return "inputs" in operator ? operator.inputs : subqueriesOf(operator);
}

/** The sides of a join that may be padded with NULLs, or are only tested for a match. */
export function dependentSides(operator: Plan): readonly Plan[] {
  if (operator.kind !== "join" || operator.type === "inner" || operator.type === "cross") return [];
  return operator.type === "full" ? inputsOf(operator) : [operator.type === "right" ? operator.left : operator.right];
}
