/**
 * Moves predicates as far down as Spark does, since in a stream that shows in the answer. A row that is dropped below a
 * watermark does not advance it, and a filter above an inner join may be what bounds the join's state.
 *
 *     Filter (kind = 'click' AND time > x)        Filter (time > x)
 *     Watermark time                         =>   Watermark time
 *     Stream                                      Filter (kind = 'click')
 *                                                 Stream
 */
import type { Binder } from "../../functions/definition.js";
import { scalarOf } from "../../functions/registry.js";
import type { Column, Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Definition, Join, Plan, Relation } from "../../plan/plan.js";
import { conjuncts, subqueriesIn, suffices, usedColumns } from "../../plan/references.js";
import { isWatermark } from "../../plan/stream-marks.js";
import { mapChildren, mapInputs } from "../../plan/traversal.js";
import { conditionsOf, type Side } from "./operators/join-condition.js";
import { isSessionWindow, remembers } from "./plan-facts.js";

type Predicates = readonly Expression[];

export function withPredicatesPushed(plan: Plan, binder: Binder, above: Predicates = []): Plan {
  if (!remembers(plan)) return filtered(plan, above);
  const push = (input: Plan, predicates: Predicates) => withPredicatesPushed(input, binder, predicates);
  const behind = (outer: readonly Column[], relation: Relation) => {
    const renamings = outer.map((column, i) => ({ column, expression: relation.columns[i] }));
    return { ...relation, plan: push(relation.plan, above.map(inlining(renamings))) };
  };
  if (plan.kind === "view") return { ...plan, relation: behind(plan.columns, plan.relation), shared: false };
  if (plan.kind === "setOperation") return { ...plan, inputs: plan.inputs.map((input) => behind(plan.columns, input)) };
  if (plan.kind === "join" && !plan.lateral) return pushedIntoJoin(plan, above, binder);
  if (plan.kind === "filter" && isDeterministic(plan.condition)) {
    const [moving, staying] = split(conjuncts(plan.condition), isMovable);
    return filtered(push(plan.input, [...moving, ...above]), staying);
  }
  const lower = loweringOf(plan);
  const [moving, staying] = split(above, (predicate) => lower(predicate) !== undefined);
  return filtered(
    mapInputs(plan, (input) =>
      push(
        input,
        moving.flatMap((predicate) => lower(predicate) ?? []),
      ),
    ),
    staying,
  );
}

/** Gives a predicate as it reads below the operator, if it may go there. */
function loweringOf(operator: Plan): (predicate: Expression) => Expression | undefined {
  if (operator.kind === "compute" && !isWatermark(operator) && !operator.roundRobin)
    return operator.definitions.every(({ expression }) => isMovable(expression))
      ? inlining(operator.definitions)
      : () => undefined;
  if (operator.kind === "compute" || operator.kind === "generate" || operator.kind === "sort")
    return (predicate) => (suffices(operator.input, predicate) ? predicate : undefined);
  if (operator.kind !== "aggregate" || operator.sets || operator.keys.length === 0) return () => undefined;
  const keys = operator.keys.filter(({ expression }) => isMovable(expression) && !isSessionWindow(expression));
  const isKey = (id: number) => keys.some(({ column }) => column.id === id);
  return (predicate) => ([...usedColumns(predicate).keys()].every(isKey) ? inlining(keys)(predicate) : undefined);
}

function pushedIntoJoin(join: Join, above: Predicates, binder: Binder): Plan {
  const isInner = join.type === "inner" || join.type === "cross";
  let [staying, conditions] = isInner ? [[], [...conditionsOf(join), ...above]] : [above, conditionsOf(join)];
  const needed = conditions.flatMap(nullRejected).filter(({ nullable }) => nullable);
  const pushedInto = (side: Side): Plan => {
    const isOwn = (predicate: Expression) => isMovable(predicate) && suffices(join[side], predicate);
    const isPadded = join.type === "full" || join.type === (side === "left" ? "right" : "left");
    const keepsUnmatched = join.type === "full" || join.type === side || (join.type === "anti" && side === "left");
    let [fromAbove, fromCondition]: Predicates[] = [[], []];
    if (!isPadded) [fromAbove, staying] = split(staying, isOwn);
    if (!keepsUnmatched) [fromCondition, conditions] = split(conditions, isOwn);
    const present = keepsUnmatched ? [] : needed.filter(isOwn).map((column) => binder.call("isnotnull", column));
    return withPredicatesPushed(join[side], binder, [...present, ...fromCondition, ...fromAbove]);
  };
  const [left, right] = [pushedInto("left"), pushedInto("right")];
  const condition = conditions.length > 0 ? conditions.reduce((all, next) => binder.call("and", all, next)) : undefined;
  return filtered({ ...join, type: isInner && condition ? "inner" : join.type, left, right, condition }, staying);
}

/** The columns in which a NULL makes the expression NULL. */
function nullRejected(expression: Expression): Column[] {
  if (expression.kind === "column") return [expression];
  const isStrict = expression.kind === "call" && (scalarOf(expression)?.takes ?? "present") === "present";
  return isStrict ? expression.args.flatMap(nullRejected) : [];
}

function isMovable(expression: Expression): boolean {
  return isDeterministic(expression) && subqueriesIn(expression).length === 0;
}

function inlining(definitions: readonly Definition[]): (expression: Expression) => Expression {
  const meanings = new Map(definitions.map(({ column, expression }) => [column.id, expression]));
  const inline = (part: Expression): Expression => {
    const meaning = part.kind === "column" ? meanings.get(part.id) : undefined;
    if (!meaning) return mapChildren(part, inline);
    // A view may give a column the id that it had.
    return meaning.kind === "column" && meanings.get(meaning.id) === meaning ? meaning : inline(meaning);
  };
  return inline;
}

function split(predicates: Predicates, test: (predicate: Expression) => boolean): [Expression[], Expression[]] {
  return [predicates.filter(test), predicates.filter((predicate) => !test(predicate))];
}

function filtered(plan: Plan, predicates: Predicates): Plan {
  return predicates.reduce<Plan>((input, condition) => ({ kind: "filter", input, condition }), plan);
}
