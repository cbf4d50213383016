import { Fallback, WIDE_DECIMAL } from "../../errors/fallback.js";
import { fold } from "../../evaluator/folding.js";
import { compileGroupReducer, gatheredTypes, gathering, gathersPartition } from "../../evaluator/gathering.js";
import type { Kernel } from "../../evaluator/kernel.js";
import { dependsOnCollation } from "../../functions/collation/calls.js";
import type { AggregateLowering } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import { type AggregateCall, type Expression, newColumn } from "../../plan/expression.js";
import { mapChildren } from "../../plan/traversal.js";
import { listsByField } from "../../types/copied-vectors.js";
import { INTEGER, LONG } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { castSql, literalSql, structSql } from "../sql-text.js";
import type { OperatorContext } from "./expressions.js";
import { narrowSum } from "./narrow-sums.js";
import { direction, type OrderTerm, sortable, termsSql } from "./ordering.js";

export interface AggregateSetting extends OperatorContext {
  /** The order of the rows, if it is known. */
  readonly inputOrder: readonly OrderTerm[];
  /** The OVER clause, in a window. */
  readonly over?: Sql;
  /** A bound on the rows of all groups, or of all frames. */
  readonly mostRows?: number;
}

/** As many as the engine hands a kernel at once. */
const FEW_ROWS = 2048;
/** The engine's aggregates to which a NULL is no row, and the order of rows nothing. */
const SKIPS_NULLS = /^(count|sum|min|max|var_\w+|bool_\w+|bit_\w+)$/;
const CHEAPLY_ORDERED_ROWS = 200_000;

export function lowerAggregate(written: AggregateCall, setting: AggregateSetting): Sql {
  const { statement, expressions } = setting;
  const call = mapChildren(written, (child) => fold(child, statement.clock));
  const definition = definitionOf(call.name, "aggregate");
  const filter = call.filter && sql`(${expressions.condition(call.filter)})`;
  // DuckDB computes arguments before it filters, so a dropped row could raise an error. Spark does so only in a window.
  const guarded = (arg: Expression) =>
    filter && !setting.over && arg.kind === "call"
      ? sql`CASE WHEN ${filter} THEN ${expressions.sql(arg)} END`
      : expressions.sql(arg);
  // A set's order depends on that of the rows only where hashes collide, so on large input only a sort is worth following.
  const isLarge = (setting.mostRows ?? Number.POSITIVE_INFINITY) > CHEAPLY_ORDERED_ROWS;
  const isByPosition = call.orderBy.length === 0 && setting.inputOrder.every((term) => term.isPosition);
  const followsInput = definition.ordered && !(isLarge && isByPosition && (definition.ignoresRepeats || call.distinct));
  const order = [
    ...call.orderBy.map((key) => sql`${sortable(guarded(key.expression), key.expression.type)} ${direction(key)}`),
    ...(followsInput ? termsSql(setting.inputOrder) : []),
  ];
  const aggregateWith =
    (distinct: boolean): AggregateLowering["aggregate"] =>
    (name, operands, options) => {
      const word = name.render();
      const conditions = [filter, options?.where].filter((condition) => condition !== undefined);
      if (setting.over && conditions.length > 0 && (word === "first" || word === "last")) {
        // Over a window these two take no FILTER. The list tells a NULL value from a row that is left out.
        return sql`(${name}(CASE WHEN ${sql.and(conditions)} THEN [${operands[0]}] END IGNORE NULLS) ${setting.over})[1]`;
      }
      if (conditions.length > 0 && SKIPS_NULLS.test(word) && operands.length === 1) {
        // With FILTER, the time grows with the square of the number of aggregates, as in a pivot.
        const kept = sql`CASE WHEN ${sql.and(conditions)} THEN ${operands[0]} END`;
        return sql`${name}(${distinct ? sql`DISTINCT ` : sql``}${kept}) ${setting.over ?? sql``}`;
      }
      const where = conditions.length > 0 ? sql`FILTER (WHERE ${sql.and(conditions)})` : sql``;
      const clauses = sql`${where} ${setting.over ?? sql``}`;
      const isOrdered = order.length > 0 && !options?.anyOrder;
      if (isOrdered && isByPosition && (word === "list" || word === "string_agg")) {
        // With many groups, sorting each list afterwards is several times quicker than the engine's ORDER BY.
        const [value, ...constants] = operands;
        const places = setting.inputOrder.map((term) => term.name);
        const ranks = sql`list_grade_up(list(${places.length > 1 ? structSql(places) : places[0]}) ${clauses})`;
        const list = sql`list_select(list(${value}) ${clauses}, ${ranks})`;
        return word === "list" ? list : sql`list_aggregate(${[list, sql`'${name}'`, ...constants]})`;
      }
      const orderBy = isOrdered ? sql` ORDER BY ${order}` : sql``;
      return sql`${name}(${distinct ? sql`DISTINCT ` : sql``}${operands}${orderBy}) ${clauses}`;
    };

  // The engine's DISTINCT cannot keep an order, so then the evaluator drops the repeats.
  const canLower =
    !call.gathers && !call.onByteForms && !dependsOnCollation(call) && (!call.distinct || order.length === 0);
  const hasFewRows = setting.mostRows !== undefined && setting.mostRows <= FEW_ROWS;
  const mayNarrow = canLower && !statement.fallbacks.has(WIDE_DECIMAL) && !setting.over && !hasFewRows;
  const lowered = (mayNarrow && narrowSum(call, expressions)) || { call, args: call.args.map(guarded) };
  const native =
    canLower &&
    definition.lower?.(lowered.args, lowered.call, {
      ...expressions.tools(call.settings),
      aggregate: aggregateWith(call.distinct),
      positions: () => positionsSql(call, setting),
      hasFewRows,
      fallBack: (reason) => (statement.fallbacks.has(reason) ? undefined : statement.raise(new Fallback(reason))),
    });
  if (native) return castSql(native, call.type);
  const gather = aggregateWith(definition.ignoresRepeats === true && order.length === 0);
  const fields = lowered.args.filter((_, i) => call.gathers || call.args[i].kind !== "literal");
  const groups = gather(sql`list`, [
    structSql(gathersPartition(call) ? [...fields, literalSql(null, INTEGER)] : fields),
  ]);
  if (call.gathers) return castSql(groups, call.type);
  statement.leansOnKernels = true;
  const turnstile = statement.turnstile(sql`count(*) ${setting.over ?? sql``}`);
  return statement.callKernel(statement.guard(call, reductionKernel(call)), [groups], call.type, false, turnstile);
}

function positionsSql(call: AggregateCall, { inputOrder, over, expressions }: AggregateSetting): Sql[] | undefined {
  if (over || call.distinct || call.orderBy.length > 0 || !inputOrder.every((term) => term.isPosition))
    return undefined;
  if (inputOrder.length > 0) return inputOrder.map(({ name }) => name);
  return [expressions.tools(call.settings).evaluate("monotonically_increasing_id", [], LONG)];
}

/** DuckDB takes no aggregates of ours, so it gathers each group into a list, which this kernel reduces. */
function reductionKernel(call: AggregateCall): Kernel {
  const reduce = compileGroupReducer(call);
  const types = gatheredTypes(call);
  return {
    inputs: [newColumn("group", gathering(call).type, true)],
    run([groups], length, output) {
      const nulls: number[] = [];
      const groupAt = listsByField(Array.from<Value>(groups), types);
      for (let index = 0; index < length; index++) {
        const group = groupAt(index);
        const value = reduce(group.columns, group.length);
        if (value === null) nulls.push(index);
        else output[index] = value;
      }
      return nulls;
    },
  };
}
