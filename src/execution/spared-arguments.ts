import { createBinder } from "../evaluator/binder.js";
import { isConstant } from "../evaluator/folding.js";
import { mayFail } from "../functions/operators/fallibility.js";
import { definitionOf } from "../functions/registry.js";
import type { AggregateCall, Expression } from "../plan/expression.js";
import { fingerprint, isDeterministic } from "../plan/fingerprint.js";
import type { Aggregate, Plan, Relation } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { rewriteSteps } from "../plan/rewriting.js";

/** Keeps an aggregate's argument from failing in the rows where Spark stops at a NULL before it. */
export function spareArguments(relation: Relation): Relation {
  if (![...allSteps(relation.plan, { subqueries: true })].some(isAffected)) return relation;
  return rewriteSteps(relation, (step) => (isAffected(step) ? spared(step) : step));
}

function isAffected(step: Plan): step is Aggregate {
  return step.kind === "aggregate" && step.aggregates.some(({ expression }) => stops(expression));
}

function stops({ name, args, distinct }: AggregateCall): boolean {
  const { stopsAtNull } = definitionOf(name, "aggregate");
  return args.length > 1 && stopsAtNull !== undefined && !distinct && args.some(mayFail) && args.every(isDeterministic);
}

function spared(step: Aggregate): Aggregate {
  const uses = step.aggregates.flatMap(({ expression }) => expression.args.map((arg) => fingerprint(arg)));
  // Spark may compute what two aggregates share before either.
  const isOwn = (arg: Expression) => uses.indexOf(fingerprint(arg)) === uses.lastIndexOf(fingerprint(arg));
  const guarded = (call: AggregateCall): AggregateCall => {
    const binder = createBinder(call.settings);
    const { stopsAtNull } = definitionOf(call.name, "aggregate");
    const isForwards = stopsAtNull !== "backwards";
    const canSpare = (arg: Expression) =>
      mayFail(arg) && isOwn(arg) && (stopsAtNull === "branching" || !isConstant(arg));
    const after = (value: Expression, earlier: Expression) =>
      binder.call("when", binder.call("isnotnull", earlier), value);
    const args = call.args.map((arg, i) =>
      canSpare(arg) ? (isForwards ? call.args.slice(0, i) : call.args.slice(i + 1)).reduceRight(after, arg) : arg,
    );
    return { ...call, args };
  };
  const aggregates = step.aggregates.map(({ column, expression }) => ({
    column,
    expression: stops(expression) ? guarded(expression) : expression,
  }));
  return { ...step, aggregates };
}
