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
  const steps = allSteps(root);
  for (const step of steps) {
    for (const expression of expressionsOf(step)) usedColumns(expression, used);
  }
  for (const step of steps) for (const { id } of definedColumns(step)) used.delete(id);
  const columns = [...used.values()];
  outerColumnsOf.set(root, columns);
  return columns;
}

/** The columns that this very step brings in. */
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

/** Each step once, the root first. */
export function allSteps(root: Plan, { subqueries = false } = {}): Set<Plan> {
  const steps = new Set([root]);
  for (const step of steps) {
    for (const input of inputsOf(step)) steps.add(input);
    if (subqueries) for (const query of subqueriesOf(step)) steps.add(query.plan);
  }
  return steps;
}

/** Whether a plan gives the same rows wherever it stands: it uses no outer column and no outer recursion. */
export function isSelfContained(plan: Plan): boolean {
  const steps = [...allSteps(plan, { subqueries: true })];
  const recursions = steps.flatMap((step) => (step.kind === "recursion" ? [step.id] : []));
  const inOuterRecursion = steps.some((step) => step.kind === "previousRound" && !recursions.includes(step.id));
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

/** The columns that steps above this one may use. */
export function visibleColumns(root: Plan): Column[] {
  const steps = new Set([root]);
  for (const step of steps) {
    if ("input" in step && step.kind !== "aggregate") steps.add(step.input);
    if (step.kind !== "join") continue;
    steps.add(step.left);
    if (step.type !== "semi" && step.type !== "anti") steps.add(step.right);
  }
  return [...steps].flatMap(definedColumns);
}

/** Whether a plan defines every column that an expression uses. */
export function suffices(plan: Plan, expression: Expression): boolean {
  const ids = new Set(visibleColumns(plan).map(({ id }) => id));
  return [...usedColumns(expression).keys()].every((id) => ids.has(id));
}

/** Whether the rest of a relation uses any column of one of its steps besides these. */
export function usesOtherColumns(root: Relation, step: Plan, columns: readonly Column[]): boolean {
  const others = new Set(visibleColumns(step).map(({ id }) => id));
  for (const { id } of columns) others.delete(id);
  const inside = allSteps(step, { subqueries: true });
  const outside = [...allSteps(root.plan, { subqueries: true })].filter((other) => !inside.has(other));
  const used = outside.flatMap(expressionsOf).flatMap((expression) => [...usedColumns(expression).values()]);
  const outputs = [root, ...outside.flatMap(relationsOf)].flatMap((relation) => relation.columns);
  return [...used, ...outputs].some(({ id }) => others.has(id));
}

/** The ids of the columns that the conditions of filters and joins use, and of those that these are made from. */
export function testedColumns(root: Plan): Set<number> {
  const tested = new Set<number>();
  const origins = new Map<number, Expression[]>();
  const note = ({ id }: Column, origin: Expression) => origins.set(id, [...(origins.get(id) ?? []), origin]);
  const test = (expression: Expression) => {
    for (const id of usedColumns(expression).keys()) tested.add(id);
  };
  for (const step of allSteps(root, { subqueries: true })) {
    if ("condition" in step && step.condition) test(step.condition);
    const definitions = step.kind === "compute" ? step.definitions : step.kind === "aggregate" ? step.keys : [];
    for (const { column, expression } of definitions) note(column, expression);
    if (step.kind !== "view" && step.kind !== "setOperation") continue;
    for (const { columns } of relationsOf(step))
      for (const [i, column] of columns.entries()) note(step.columns[i], column);
  }
  for (const id of tested) for (const origin of origins.get(id) ?? []) test(origin);
  return tested;
}

/** The relations whose columns a step takes by position. */
function relationsOf(step: Plan): readonly Relation[] {
  if (step.kind === "view") return [step.relation];
  if (step.kind === "recursion") return [step.anchor, step.step];
  return "inputs" in step ? step.inputs : subqueriesOf(step);
}

/** The sides of a join that may be padded with NULLs, or are only tested for a match. */
export function dependentSides(step: Plan): readonly Plan[] {
  if (step.kind !== "join" || step.type === "inner" || step.type === "cross") return [];
  return step.type === "full" ? inputsOf(step) : [step.type === "right" ? step.left : step.right];
}
