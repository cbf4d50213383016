import { analysisError, internalError } from "../../errors/query-error.js";
import { literal } from "../../functions/literal.js";
import type { AggregateCall, Call, Expression, WindowCall } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import { GROUP_ARGUMENTS } from "../../plan/python-function.js";
import { children } from "../../plan/traversal.js";
import { INTEGER } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import { checkAggregate } from "../aggregation/aggregate-calls.js";
import type { Environment } from "../environment.js";
import { pythonOf } from "../expressions/calls.js";

/**
 * Spark cannot mix Python and built-in aggregates in one aggregation. This is called after each aggregate is added, so
 * it compares only the last with the first.
 */
export function checkPythonPlacement(aggregates: readonly Definition<AggregateCall>[]): void {
  const ends = [aggregates[0], aggregates[aggregates.length - 1]];
  if (ends[1].expression.name === GROUP_ARGUMENTS) checkAggregate(ends[1].expression, false);
  const inPython = ends.filter(({ expression }) => expression.name === GROUP_ARGUMENTS);
  if (inPython.length !== 1) return;
  const functionList = quoteName(inPython[0].expression.display);
  const detail = `The Python aggregate ${functionList} cannot stand beside built-in aggregates.`;
  throw analysisError("INVALID_PANDAS_UDF_PLACEMENT", detail, { functionList });
}

/**
 * Rewrites a Python aggregate over a window. Three `count` windows tell the worker each row's position and frame. Gives
 * undefined for any other kind of call.
 */
export function pythonOverWindow(
  call: Expression,
  over: (call: AggregateCall | Call) => WindowCall,
  env: Environment,
): Expression | undefined {
  if (call.kind !== "external") return undefined;
  const [gathered] = call.args;
  if (gathered?.kind !== "aggregate" || gathered.name !== GROUP_ARGUMENTS) return undefined;
  const count = env.binder.call("count", literal(1, INTEGER));
  if (count.kind !== "aggregate") throw internalError("count is not an aggregate.");
  const size = over(count);
  const start = { kind: "unbounded" } as const;
  const frame = {
    keys: size.partitionBy,
    position: { ...size, frame: { unit: "rows", start, end: { kind: "currentRow" } } },
    end: { ...size, frame: { ...size.frame, start } },
    size,
    args: children(gathered.args[0]).filter((_, i) => i % 2 === 1),
  } as const;
  return { ...pythonOf(env).overWindow(call, frame, env.binder), display: over(gathered).display };
}
