import { fold } from "../evaluator/folding.js";
import { gathering } from "../evaluator/gathering.js";
import { aggregateName } from "../evaluator/watchdog.js";
import type { QueryClock } from "../functions/definition.js";
import { structFieldAt } from "../functions/struct-field.js";
import { type AggregateCall, type Column, type Expression, newColumn } from "../plan/expression.js";
import type { Definition, Relation } from "../plan/plan.js";
import { isSelfContained } from "../plan/references.js";
import { rewriteAggregates, rewriteOperators } from "../plan/rewriting.js";
import { mapChildren } from "../plan/traversal.js";
import { field, structType } from "../types/data-type.js";
import { workerSource } from "./worker-source.js";

interface Moved {
  readonly call: AggregateCall;
  readonly groups: Column;
  readonly result: Column;
}

/** Leaves the `slow` aggregates only to gather their groups or frames, which another thread then reduces. */
export function offloadSlowAggregates(relation: Relation, slow: ReadonlySet<string>, clock: QueryClock): Relation {
  return rewriteOperators(relation, (operator) => {
    const moved: Moved[] = [];
    const split = (result: Column, written: AggregateCall): Definition<AggregateCall> => {
      if (written.gathers || !slow.has(aggregateName(written))) return { column: result, expression: written };
      const call = mapChildren(written, (child) => fold(child, clock));
      const expression = gathering(call);
      const groups = newColumn(call.display, expression.type, true);
      moved.push({ call, groups, result });
      return { column: groups, expression };
    };
    const input = rewriteAggregates(operator, split);
    if (moved.length === 0 || !isSelfContained(operator)) return operator;
    return { kind: "compute", input, definitions: reductions(moved) };
  });
}

/** One call reduces them all, since the groups of a second would have to be carried through the first. */
function reductions(moved: readonly Moved[]): Definition[] {
  const portable = (part: Expression) => (part.kind === "literal" ? part : newColumn("", part.type, part.nullable));
  const source = workerSource({ aggregates: moved.map(({ call }) => mapChildren(call, portable)) }, moved.length);
  const results = newColumn("aggregates", structType(moved.map(({ call }) => field("", call.type))), false);
  const { type, nullable, display } = results;
  const args = moved.map(({ groups }) => groups);
  return [
    { column: results, expression: { kind: "external", type, nullable, display, args, source, deterministic: true } },
    ...moved.map(({ call, result }, i) => ({ column: result, expression: structFieldAt(results, i, call) })),
  ];
}
