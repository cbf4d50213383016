import { evaluateConstant } from "../evaluator/folding.js";
import { isUnbounded } from "../evaluator/time-slice.js";
import type { QueryClock } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import { Demand } from "../plan/demand.js";
import type { Column, Expression } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { children, expressionsOf } from "../plan/traversal.js";
import { localSteps } from "./local-steps.js";

/** Spark lets a constant under one of these fail only when a row reaches it. */
const CONDITIONALS = new Set(["when", "coalesce", "nanvl"]);

/** Spark's optimiser computes the constants of every column in use, so one that fails does even if there are no rows. */
export function raiseFailingConstants(root: Relation, clock: QueryClock): void {
  const steps = [...allSteps(root.plan)];
  // Here a row is sure to reach each constant, or Spark does not optimise at all.
  if (steps.every(({ kind }) => kind === "rows" || kind === "compute")) return;
  const local = localSteps(steps);
  // Before that it removes whatever stands on local rows that turn out to be none.
  if (steps.some((step) => mayBeKnownEmpty(step, local))) return;
  const seen = new Set<Relation>();
  const pending = [root];
  for (const { plan, columns } of pending) {
    const demand = new Demand();
    demand.add(columns);
    const enter = (outer: readonly Column[], inner: Relation) => {
      if (!seen.has(inner)) pending.push({ ...inner, columns: inner.columns.filter((_, i) => demand.has(outer[i])) });
      seen.add(inner);
    };
    const below = [plan];
    for (const step of below) {
      if (local.has(step)) continue;
      const used = expressionsOf("input" in step ? demand.prune(step) : step);
      for (const constant of used.flatMap(constantsOf)) evaluateConstant(constant, clock);
      if ("input" in step) below.push(step.input);
      else if (step.kind === "view") enter(step.columns, step.relation);
      else if (step.kind === "setOperation") for (const input of step.inputs) enter(step.columns, input);
      else if (step.kind === "join") {
        demand.add(used);
        below.push(step.right, step.left);
      }
    }
  }
}

function mayBeKnownEmpty(step: Plan, local: ReadonlySet<Plan>): boolean {
  if (step.kind === "rows") return step.rows.length === 0;
  if (step.kind === "limit") return step.count === 0;
  return step.kind === "filter" && local.has(step);
}

/** The greatest calls within an expression that Spark computes ahead. */
export function constantsOf(expression: Expression): Expression[] {
  const found: Expression[] = [];
  const isFoldable = (part: Expression, isSure: boolean): boolean => {
    if (part.kind === "literal") return true;
    if (part.kind === "column" || part.kind === "lambda") return false;
    const first = found.length;
    const isBranching = part.kind === "call" && CONDITIONALS.has(part.name);
    const operands = children(part).map((child) => isFoldable(child, isSure && !isBranching));
    if (part.kind !== "call" || !part.deterministic || operands.includes(false)) return false;
    const definition = definitionOf(part.name);
    if (definition.kind !== "scalar" || definition.generator || isUnbounded(part) || part.name === "raise_error")
      return false;
    if (isSure) found.splice(first, found.length, part);
    return true;
  };
  isFoldable(expression, true);
  return found;
}
