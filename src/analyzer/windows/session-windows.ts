import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { ascending, type Column, type Expression, type Frame, type FrameBound } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { INTEGER, STRING } from "../../types/data-type.js";
import { PlanBuilder, windowOver } from "../plan-builder.js";

export function boundOf(window: Expression, bound: "start" | "end", binder: Binder): Expression {
  return binder.call("get_struct_field", window, literal(bound === "start" ? 0 : 1, INTEGER));
}

/**
 * Defines `merged` as the session that each row's own window belongs to. In order of time, a session opens at each row
 * that starts after all those before it have ended.
 */
export function mergedSessions(
  input: Plan,
  own: Column,
  keys: readonly Expression[],
  merged: Column,
  binder: Binder,
): Plan {
  const [start, end] = [boundOf(own, "start", binder), boundOf(own, "end", binder)];
  const greatest = (value: Expression, partitionBy: readonly Expression[], frame: Frame) =>
    windowOver(binder.call("max", value), partitionBy, [ascending(start)], frame);
  const upTo = (unit: Frame["unit"], last: FrameBound): Frame => ({ unit, start: { kind: "unbounded" }, end: last });

  const endBefore = greatest(end, keys, upTo("rows", { kind: "rows", offset: -1 }));
  const opening = binder.call("if", binder.call("<=", start, endBefore), literal(null, start.type), start);
  const sessionStart = greatest(opening, keys, upTo("range", { kind: "currentRow" }));
  const sessionEnd = greatest(end, [...keys, sessionStart], upTo("rows", { kind: "unbounded" }));
  const session = binder.call(
    "named_struct",
    literal("start", STRING),
    sessionStart,
    literal("end", STRING),
    sessionEnd,
  );
  const builder = new PlanBuilder(input);
  builder.define({ column: merged, expression: session });
  return builder.finish();
}
