import { sql } from "../../functions/sql.js";
import type { Expression } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { conjuncts, isEquality, usedColumns } from "../../plan/references.js";
import type { OperatorContext } from "./expressions.js";
import { continued, type Flow, fromClause } from "./flow.js";
import { hasSubquery } from "./order-needs.js";

/** Repeating every earlier condition would make a long run of filters quadratic. */
const MOST_GUARDS = 16;

/**
 * Spark tests conditions in order, so `kind = 'number' AND int(text) > 3` never casts other text. DuckDB reorders
 * them, so one that may fail is put inside a CASE on those before it.
 */
export function lowerFilter(condition: Expression, input: Flow, { statement, expressions }: OperatorContext): Flow {
  let passed = input.passed ?? [];
  const parts = conjuncts(condition).map((part) => {
    const before = statement.fallibleCalls;
    if (hasSubquery(part) || mayJoin(part)) return expressions.condition(part);
    const test = expressions.condition(part, input.isJoined ? "join" : "filter");
    // Over a join, a guard on other columns would stop the condition from moving down to its own table.
    const guards = input.isJoined ? passed.filter((guard) => usesNoMoreThan(guard, part)) : passed;
    if (isDeterministic(part)) passed = [...passed, part].slice(-MOST_GUARDS);
    if (statement.fallibleCalls === before || guards.length === 0) return test;
    const stops = guards.map((guard) => sql`WHEN (${expressions.condition(guard)}) IS NOT TRUE THEN false`);
    return sql`CASE ${sql.join(stops, sql` `)} ELSE ${test} END`;
  });
  return { ...continued(input, sql`FROM ${fromClause(input)} WHERE ${sql.and(parts)}`), passed };
}

/** An equality between columns has to stay bare for the engine to make a hash join of it. */
function mayJoin(condition: Expression): boolean {
  return isEquality(condition) && condition.args.every((side) => usedColumns(side).size > 0);
}

function usesNoMoreThan(guard: Expression, condition: Expression): boolean {
  const columns = usedColumns(condition);
  return [...usedColumns(guard).keys()].every((id) => columns.has(id));
}
