import { scalarSubqueryTooManyRows } from "../../errors/execution-errors.js";
import type { Expression, Subquery } from "../../plan/expression.js";
import { outerColumns } from "../../plan/references.js";
import { field, structType } from "../../types/data-type.js";
import { type HashKey, hashKey, identityKey } from "../../types/ordering.js";
import type { Row, Value } from "../../types/value.js";
import type { Scope } from "./scope.js";

/** Answers a subquery row by row, running it once for each value of the outer columns that it uses. */
export function subqueryAnswerer(
  { test, query, values, ifUnknown }: Subquery,
  activeScope: () => Scope,
): { args: readonly Expression[]; answer(args: Value[]): Value } {
  const outer = outerColumns(query.plan);
  const outerKey = identityKey(structType(outer.map(({ type }) => field("", type))));
  const valueKeys = values.map(({ type }) => hashKey(type));
  const results = new Map<HashKey, readonly Row[]>();
  let rounds: Scope["rounds"] | undefined;

  function rowsFor(bindings: Value[], scope: Scope): readonly Row[] {
    if (rounds !== scope.rounds) results.clear();
    rounds = scope.rounds;
    const key = outerKey(bindings);
    const rows =
      results.get(key) ??
      scope.withOuter(outer, bindings).rowsOf(test === "exists" ? { ...query, columns: [] } : query);
    results.set(key, rows);
    return rows;
  }

  /** True if a row matches; otherwise NULL if one might, had its NULLs or the operands' been known. */
  function contains(rows: readonly Row[], operands: Row): boolean | null {
    const keys = operands.map((operand, i) => valueKeys[i](operand));
    let answer: false | null = false;
    for (const row of rows) {
      if (row.some((value, i) => value !== null && keys[i] !== null && !isSameKey(valueKeys[i](value), keys[i])))
        continue;
      if (!row.includes(null) && !operands.includes(null)) return true;
      answer = null;
    }
    return answer;
  }

  return {
    args: [...outer, ...values],
    answer(args) {
      const scope = activeScope();
      const rows = rowsFor(args.slice(0, outer.length), scope);
      if (test === "exists") return rows.length > 0;
      if (test === "in") {
        scope.spend(rows.length / 8);
        return contains(rows, args.slice(outer.length)) ?? ifUnknown ?? null;
      }
      if (rows.length > 1) throw scalarSubqueryTooManyRows();
      return rows.length === 0 ? null : rows[0][0];
    },
  };
}

/** As a `Map` compares keys: both zeros are one, and so is NaN. */
function isSameKey(a: HashKey, b: HashKey): boolean {
  return a === b || Object.is(a, b);
}
