import { isUnbounded, takesSizedValues } from "../evaluator/watchdog.js";
import type { QueryClock } from "../functions/definition.js";
import { definitionOf, scalarOf } from "../functions/registry.js";
import { callsOutside } from "../optimizer/external-calls.js";
import { extractExternalCalls } from "../optimizer/rules/extract-python-udfs.js";
import { columnFor, type Expression } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Relation } from "../plan/plan.js";
import { allOperators, isConjunction, isEquality, usedColumns } from "../plan/references.js";
import { rewriteExpressions } from "../plan/rewriting.js";
import { mapChildren, someExpression } from "../plan/traversal.js";
import { isNested } from "../types/data-type.js";
import { offloadSlowAggregates } from "./offloaded-aggregates.js";
import { workerSource } from "./worker-source.js";

/** Moves work to threads that an interrupt can end. Undefined until some has been found `slow`, or if none is left. */
export function offloadSlowWork(
  relation: Relation,
  slow: ReadonlySet<string> | undefined,
  clock: QueryClock,
): Relation | undefined {
  if (!slow) return undefined;
  const moved = offloadSlowAggregates(offloadSlowCalls(relation, slow, clock), slow, clock);
  return [...allOperators(moved.plan, { subqueries: true })].some(callsOutside)
    ? extractExternalCalls(moved)
    : undefined;
}

/** Moves the calls that may run for ever, and those of the `slow` functions. */
function offloadSlowCalls(relation: Relation, slow: ReadonlySet<string>, clock: QueryClock): Relation {
  const isSlow = (part: Expression) =>
    isUnbounded(part) || (part.kind === "call" && slow.has(part.name) && takesSizedValues(part) && !isEquality(part));
  const mayRunAway = (part: Expression) => someExpression(part, isSlow);
  const offload = (expression: Expression): Expression => {
    if (expression.kind !== "call" || !mayRunAway(expression)) return expression;
    if (scalarOf(expression)?.sharesState) return mapChildren(expression, offload);
    // A call that chooses which arguments to compute goes whole. Conditions keep their order even when split at AND.
    const isLazy = !isConjunction(expression) && definitionOf(expression.name, "scalar").takes === "lazy";
    // So does one that reduces a generated value, such as `size`, since only its result need then come back.
    const reduces = expression.args.some(
      (arg) => mayRunAway(arg) && (isNested(arg.type) || arg.type.kind === "string"),
    );
    return isLazy || (reduces && !isEquality(expression)) || isSlow(expression)
      ? inWorker(expression, clock)
      : mapChildren(expression, offload);
  };
  return rewriteExpressions(relation, offload);
}

function inWorker(whole: Expression, clock: QueryClock): Expression {
  // Subqueries, outside calls and shared state cannot cross to a thread, so they are computed first.
  const computedFirst = new Map<number, Expression>();
  const portable = (part: Expression): Expression => {
    if (part.kind !== "subquery" && part.kind !== "external" && !scalarOf(part)?.sharesState)
      return mapChildren(part, portable);
    const column = columnFor(part);
    computedFirst.set(column.id, part);
    return column;
  };
  const expression = portable(whole);
  const columns = [...usedColumns(expression).values()];
  const { type, nullable, display } = whole;
  const args = columns.map((column) => computedFirst.get(column.id) ?? column);
  const source = workerSource({ expression, columns, clock }, args.length);
  return { kind: "external", type, nullable, display, args, source, deterministic: isDeterministic(whole) };
}
