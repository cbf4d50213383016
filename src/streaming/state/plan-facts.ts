import { WINDOW_MARKS } from "../../functions/datetime/time-windows.js";
import type { Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { isWatermark, type StatefulFunction } from "../../plan/stream-marks.js";
import { isStreamSource } from "../../plan/streams.js";
import { inputsOf } from "../../plan/traversal.js";

/** Whether an operator or any below it passes the test. The answers are kept, since every operator is asked. */
function anywhere(test: (operator: Plan) => boolean): (plan: Plan) => boolean {
  const known = new WeakMap<Plan, boolean>();
  const search = (plan: Plan): boolean => {
    const found = known.get(plan) ?? (test(plan) || inputsOf(plan).some(search));
    known.set(plan, found);
    return found;
  };
  return search;
}

export const readsStream = anywhere(isStreamSource);

/** Whether the plan has a watermark, or an operator that may need state. */
export const remembers = anywhere(
  (operator) => readsStream(operator) && (isWatermark(operator) || keepsState(operator)),
);

/** Whether an operator may need state if it reads a stream. */
export function keepsState(operator: Plan): boolean {
  return (
    isStreamStreamJoin(operator) ||
    groupingKeys(operator) !== undefined ||
    statefulFunctionOf(operator) !== undefined ||
    operator.kind === "deduplicate" ||
    (operator.kind === "limit" && operator.count !== undefined)
  );
}

export function isStreamStreamJoin(operator: Plan): boolean {
  return operator.kind === "join" && readsStream(operator.left) && readsStream(operator.right);
}

/** The keys of what Spark runs as an aggregation, which SQL's DISTINCT and UNION are, unlike `dropDuplicates`. */
export function groupingKeys(operator: Plan): readonly Expression[] | undefined {
  if (operator.kind === "aggregate") return operator.keys.map(({ expression }) => expression);
  if (operator.kind === "deduplicate") return operator.form === "distinct" ? operator.keys : undefined;
  return operator.kind === "setOperation" && operator.operator === "union" && !operator.all
    ? operator.columns
    : undefined;
}

export function isSessionWindow(key: Expression): boolean {
  return key.kind === "column" && !!key.metadata?.includes(`"${WINDOW_MARKS.session_window}"`);
}

export function statefulFunctionOf(operator: Plan): StatefulFunction | undefined {
  return operator.kind === "external" ? operator.source.stateful : undefined;
}
