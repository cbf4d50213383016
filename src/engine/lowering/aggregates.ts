import { Fallback, WIDE_DECIMAL } from "../../errors/fallback.js";
import { fold } from "../../evaluator/folding.js";
import { gatheredTypes } from "../../evaluator/gathering.js";
import { dependsOnCollation } from "../../functions/collation/calls.js";
import type { AggregateLowering } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { type Sql, sql } from "../../functions/sql.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { mostRows } from "../../plan/row-bounds.js";
import { statisticsOf } from "../../plan/statistics.js";
import { mapChildren } from "../../plan/traversal.js";
import { arrayType, isNested, LONG } from "../../types/data-type.js";
import { canBePacked } from "../../types/take.js";
import { castSql, structSql } from "../sql-text.js";
import type { OperatorContext } from "./expressions.js";
import { isBare, orderingKernel, reductionKernel } from "./group-kernels.js";
import { narrowSum } from "./narrow-sums.js";
import { direction, type OrderTerm, sortable, termsSql } from "./ordering.js";

export interface AggregateSetting extends OperatorContext {
  /** The order of the rows, if it is known. */
  readonly inputOrder: readonly OrderTerm[];
  /** The OVER clause, in a window. */
  readonly over?: Sql;
  /** A bound on the rows of all groups, or of all frames. */
  readonly mostRows?: number;
  /** Set where the rows are expected to be few enough for a kernel to take them all at once. */
  readonly isModerate?: boolean;
  readonly hasKeys?: boolean;
  /** Gives an argument that is computed for every row. */
  readonly argument?: (arg: Expression) => Sql;
}

/** As many as the engine hands a kernel at once. */
const FEW_ROWS = 2048;
/** The engine's aggregates to which a NULL value or key is no row, and the order of rows nothing. */
const SKIPS_NULLS = /^(count|sum|avg|min|max|var_\w+|bool_\w+|bit_\w+|quantile_disc|arg_\w+)$/;
const CHEAPLY_ORDERED_ROWS = 200_000;
/** A kernel takes this many packed rows in about a third of a second. */
const MODERATE_ROWS = 12_000_000;
/** Of a file whose rows are not counted. */
const BYTES_PER_ROW = 20;

export function sizeOf(input: Plan): { readonly mostRows: number; readonly isModerate: boolean } {
  const isLarge = (plan: Plan) =>
    plan.kind === "scan" && plan.scan.rows === undefined && plan.scan.bytes > MODERATE_ROWS * BYTES_PER_ROW;
  const isModerate = statisticsOf(input).peakRows <= MODERATE_ROWS && ![...allOperators(input)].some(isLarge);
  return { mostRows: mostRows(input), isModerate };
}

export function hasFewRows({ mostRows }: Pick<AggregateSetting, "mostRows">): boolean {
  return mostRows !== undefined && mostRows <= FEW_ROWS;
}

/** Whether the engine would make a list of each row's frame for this call, however many rows there are. */
export function gathersFrames(call: AggregateCall, setting: AggregateSetting): boolean {
  if (isNested(call.type) || !definitionOf(call.name, "aggregate").lower) return true;
  return !lowerings(call, { ...setting, over: sql`OVER ()`, mostRows: undefined }).natively();
}

export function lowerAggregate(call: AggregateCall, setting: AggregateSetting): Sql {
  const { natively, byKernel } = lowerings(call, setting);
  return natively() ?? byKernel();
}

function lowerings(
  written: AggregateCall,
  setting: AggregateSetting,
): { natively(): Sql | undefined; byKernel(): Sql } {
  const { statement, expressions } = setting;
  const call = mapChildren(written, (child) => fold(child, statement.clock));
  const definition = definitionOf(call.name, "aggregate");
  const filter = call.filter && sql`(${expressions.condition(call.filter)})`;
  // DuckDB computes arguments before it filters, so a dropped row could raise an error. Spark does so only in a window.
  const guarded = (arg: Expression) =>
    filter && !setting.over && arg.kind === "call"
      ? sql`CASE WHEN ${filter} THEN ${expressions.sql(arg)} END`
      : (setting.argument?.(arg) ?? expressions.sql(arg));
  // A set's order depends on that of the rows only where hashes collide, so on large input only a sort is worth following.
  const isLarge = (setting.mostRows ?? Number.POSITIVE_INFINITY) > CHEAPLY_ORDERED_ROWS;
  const isByPosition = call.orderBy.length === 0 && setting.inputOrder.every((term) => term.isPosition);
  const followsInput =
    definition.ordered && !call.anyOrder && !(isLarge && isByPosition && (definition.ignoresRepeats || call.distinct));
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
      if (setting.hasKeys && (word === "min" || word === "max") && ["string", "binary"].includes(call.type.kind)) {
        // These two keep their strings outside the memory that the engine limits.
        const kept = filter ? sql`CASE WHEN ${filter} THEN ${operands[0]} END` : operands[0];
        return sql`arg_${name}(${kept}, ${kept})`;
      }
      const isOrdered = order.length > 0 && !options?.anyOrder;
      const places = isOrdered && isByPosition ? setting.inputOrder.map((term) => term.name) : [];
      // With FILTER, the time grows with the square of the number of aggregates. So where it can, a NULL drops the row.
      const orNull = (operand: Sql) => sql`CASE WHEN ${sql.and(conditions)} THEN ${operand} END`;
      if (conditions.length > 0 && places.length === 1 && (word === "first" || word === "last"))
        return sql`${word === "first" ? sql`arg_min_null` : sql`arg_max_null`}(${operands[0]}, ${orNull(places[0])})`;
      if (conditions.length > 0 && SKIPS_NULLS.test(word)) {
        const at = word.startsWith("arg_") ? 1 : 0;
        const kept = operands.with(at, orNull(operands[at]));
        return sql`${name}(${distinct ? sql`DISTINCT ` : sql``}${kept}) ${setting.over ?? sql``}`;
      }
      const where = conditions.length > 0 ? sql`FILTER (WHERE ${sql.and(conditions)})` : sql``;
      const clauses = sql`${where} ${setting.over ?? sql``}`;
      if (places.length > 0 && (word === "list" || word === "string_agg")) {
        // With many groups, sorting each list afterwards is several times quicker than the engine's ORDER BY.
        const [value, ...constants] = operands;
        const ranks = sql`list_grade_up(list(${places.length > 1 ? structSql(places) : places[0]}) ${clauses})`;
        const type = options?.elementType;
        const list =
          type && canBePacked(type) && places.length === 1 && setting.isModerate
            ? statement.callKernel(
                orderingKernel(type),
                [sql`list(${structSql([value, places[0]])}) ${clauses}`],
                arrayType(type),
              )
            : sql`list_select(list(${value}) ${clauses}, ${ranks})`;
        return word === "list" ? list : sql`list_aggregate(${[list, sql`'${name}'`, ...constants]})`;
      }
      const orderBy = isOrdered ? sql` ORDER BY ${order}` : sql``;
      return sql`${name}(${distinct ? sql`DISTINCT ` : sql``}${operands}${orderBy}) ${clauses}`;
    };

  const natively = () => {
    // The engine's DISTINCT cannot keep an order, so then the evaluator drops the repeats.
    if (call.onByteForms || dependsOnCollation(call) || (call.distinct && order.length > 0)) return;
    if (!definition.lower) return;
    const mayNarrow = !statement.fallbacks.has(WIDE_DECIMAL) && !setting.over && !hasFewRows(setting);
    const lowered = (mayNarrow && narrowSum(call, expressions)) || { call, args: call.args.map(guarded) };
    const native = definition.lower(lowered.args, lowered.call, {
      ...expressions.tools(call.settings),
      aggregate: aggregateWith(call.distinct),
      positions: () => positionsSql(call, setting),
      hasFewRows: hasFewRows(setting),
      mayGather: setting.isModerate,
      fallBack: (reason) => (statement.fallbacks.has(reason) ? undefined : statement.raise(new Fallback(reason))),
    });
    return native && castSql(native, call.type);
  };
  const byKernel = () => {
    // With many groups, finding the repeats costs the engine more than passing over them costs a packed kernel.
    const keepsRepeats = definition.reduceDoubles !== undefined && setting.hasKeys && setting.isModerate;
    const isDistinct = definition.ignoresRepeats === true && order.length === 0 && !keepsRepeats;
    const fields = call.args.filter((arg) => arg.kind !== "literal").map(guarded);
    const arrange =
      isDistinct && !call.onByteForms && fields.length === 1 ? definition.arrangeDistinct?.(call) : undefined;
    const types = gatheredTypes(call);
    const elementType = isBare(types) ? types[0] : undefined;
    const where = arrange && sql`${fields[0]} IS NOT NULL`;
    const item = elementType ? fields[0] : structSql(fields);
    const groups = aggregateWith(isDistinct)(sql`list`, [item], { where, elementType });
    if (arrange && call.anyOrder) return castSql(sql`coalesce(${groups}, [])`, call.type);
    statement.leansOnKernels = true;
    return statement.callKernel(reductionKernel(call, arrange !== undefined), [groups], call.type);
  };
  return { natively, byKernel };
}

function positionsSql(call: AggregateCall, { inputOrder, over, expressions }: AggregateSetting): Sql[] | undefined {
  if (over || call.distinct || call.orderBy.length > 0 || !inputOrder.every((term) => term.isPosition))
    return undefined;
  if (inputOrder.length > 0) return inputOrder.map(({ name }) => name);
  return [expressions.tools(call.settings).evaluate("monotonically_increasing_id", [], LONG)];
}
