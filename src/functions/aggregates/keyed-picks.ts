import type { Expression } from "../../plan/expression.js";
import { arrayType, containsType, INTEGER, isFloating } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import type { Row, Value } from "../../types/value.js";
import { COMPARES_VALUES } from "../collation/uses.js";
import { isFlat, outOfRange, requireOrderable } from "../collections/operands.js";
import { type AggregateFunction, aggregate, literalArgument, type Partials } from "../definition.js";
import { constant, optional } from "../parameters.js";
import { type Sql, sql } from "../sql.js";
import { bestOf } from "./best-rows.js";
import type { Description } from "./clauses.js";
import { countOf } from "./totals.js";

const MOST_VALUES = 100_000;

function wantedCount(args: readonly Expression[]): number | undefined {
  return args.length > 2 ? Number(literalArgument({ args }, 2)) : undefined;
}

function extremeBy(sign: 1 | -1, description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { value: "any", key: "any", k: optional(constant(INTEGER)) },
    collation: COMPARES_VALUES,
    returns(args, binder) {
      requireOrderable(args[1].type, binder);
      const k = wantedCount(args);
      if (k === undefined) return args[0].type;
      if (k < 1 || k > MOST_VALUES) throw outOfRange("`k`", `[1, ${MOST_VALUES}]`, String(k), binder);
      return arrayType(args[0].type);
    },
    takes: "nullable",
    ordered: true,
    inPartials: true,
    treatsStringsAsBytes: true,
    reduce(call) {
      const compare = comparator(call.args[1].type);
      const k = wantedCount(call.args);
      const rank = (a: Row, b: Row) => sign * compare(a[1], b[1]);
      return (values: Partials<Value>, keys: Partials<Value>) => {
        const pairs = values.map((run, i) =>
          run.map((value, at) => [value, keys[i][at]]).filter(([, key]) => key !== null),
        );
        if (countOf(pairs) === 0) return null;
        if (k !== undefined) return bestOf(pairs, k, rank).map(([value]) => value);
        // Among equal keys, the last row wins.
        return pairs.flat().reduce((best, pair) => (rank(best, pair) > 0 ? best : pair))[0];
      };
    },
    accumulate(call) {
      if (wantedCount(call.args) !== undefined) return undefined;
      const compare = comparator(call.args[1].type);
      return () => {
        let best: Row | undefined;
        return {
          add(value: Value, key: Value) {
            if (key !== null && !(best && sign * compare(best[1], key) > 0)) best = [value, key];
          },
          result: () => best?.[0] ?? null,
        };
      };
    },
    lower([value, key], call, native) {
      const positions = call.args.length === 2 && isFlat(call.args[1].type) && native.positions?.();
      if (!positions) return undefined;
      // Of equal keys DuckDB takes the first, so a count of the rows decides for the last.
      const rank = sql`row(${key}, ${positions.map((position) => (sign > 0 ? position : sql`~${position}`))})`;
      const name = sign > 0 ? sql`arg_max_null` : sql`arg_min_null`;
      const pick = (picked: Sql) =>
        native.aggregate(name, [picked, rank], { where: sql`${key} IS NOT NULL`, anyOrder: true });
      if (!containsType(call.type, isFloating)) return pick(value);
      // Beside such a key DuckDB loses the sign of a zero, so that travels apart.
      if (!isFloating(call.type)) return undefined;
      const picked = pick(
        sql`{'size': abs(${value}), 'sign': CAST(CASE WHEN signbit(${value}) THEN -1 ELSE 1 END AS TINYINT)}`,
      );
      return sql`list_transform([${picked}], lambda picked: picked.size * picked.sign)[1]`;
    },
  });
}

export const maxBy = extremeBy(1, {
  name: "max_by",
  doc: "The value in the row with the greatest key, or an array of those in the k rows with the greatest keys.",
  example: ["SELECT max_by(x, y) FROM VALUES ('a', 1), ('b', 3), ('c', 2) t(x, y)", "b"],
});

export const minBy = extremeBy(-1, {
  name: "min_by",
  doc: "The value in the row with the least key, or an array of those in the k rows with the least keys.",
  example: ["SELECT min_by(x, y, 2) FROM VALUES ('a', 1), ('b', 3), ('c', 2) t(x, y)", "[a, c]"],
});
