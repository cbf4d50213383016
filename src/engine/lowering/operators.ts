import { type Sql, sql } from "../../functions/sql.js";
import { ascending, type Expression, type SortKey, type WindowCall } from "../../plan/expression.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import type { Definition, PlanOfKind } from "../../plan/plan.js";
import type { UnaryOperator } from "../../plan/required-columns.js";
import { expressionsOf } from "../../plan/traversal.js";
import { gathersFrames, sizeOf } from "./aggregates.js";
import { columnName, type OperatorContext } from "./expressions.js";
import { lowerFilter } from "./filters.js";
import { continued, disturbed, extended, type Flow, fenced, numbered, positioned, shuffled, sorted } from "./flow.js";
import { lowerGrouping } from "./grouping.js";
import { lowerCompute } from "./layers.js";
import { EXPLICIT_ORDER, hasSubquery, isByArrival, type OrderNeed } from "./order-needs.js";
import { direction, positionTerm, rankingTermsSql, sortable } from "./ordering.js";
import { isWholePartition, withPartitionAggregates } from "./partition-aggregates.js";
import type { PlanContext } from "./plan-context.js";
import { asRunningAggregate, type RunningAggregate, withRunningAggregates } from "./running-frames.js";
import { inSlices } from "./slices.js";
import { lowerWindow } from "./windows.js";

export function lowerOperator(operator: UnaryOperator, rows: Flow, need: OrderNeed, context: PlanContext): Flow {
  const keepsOrder = "keepsOrder" in operator;
  const input = keepsOrder && rows.order.length === 0 ? positioned(rows, EXPLICIT_ORDER, context.statement) : rows;
  switch (operator.kind) {
    case "compute":
      return rowWise(operator, input, need, context, (flow) => lowerCompute(operator.definitions, flow, context));
    case "filter":
      return rowWise(operator, input, need, context, (flow) => lowerFilter(operator.condition, flow, context));
    case "generate":
      return lowerGenerate(operator, input, need, context);
    case "aggregate":
      return lowerGrouping(
        operator,
        keepsOrder ? positioned(input, EXPLICIT_ORDER, context.statement) : input,
        context,
      );
    case "window":
      return lowerWindows(operator, input, need, context);
    case "sort":
      return lowerSort(operator.keys, input, context);
    case "limit": {
      const limit = sql`${operator.count === undefined ? sql`` : sql`LIMIT ${operator.count}`} OFFSET ${operator.offset}`;
      const all = input.isSorted ? sql`FROM (${input.sql})` : sorted(input).sql;
      const kept = { ...continued(input, sql`${all} ${limit}`), isSorted: true };
      return (operator.count !== undefined || operator.offset > 0) && context.mayBeFiltered(operator)
        ? fenced(kept)
        : kept;
    }
    case "tail": {
      const all = numbered(input, context.statement);
      const last = sql`FROM (${all.sql}) ORDER BY ${all.order[0].name} DESC LIMIT ${operator.count}`;
      return { sql: last, order: all.order, isSorted: false };
    }
    case "deduplicate":
      return inSlices(operator, operator.keys, input, context, (slice) => lowerDeduplicate(operator, slice));
  }
}

function lowerDeduplicate(operator: PlanOfKind<"deduplicate">, input: Flow): Flow {
  const keys = operator.keys.length > 0 ? operator.keys.map(columnName) : [sql`true`];
  // The offset stops DuckDB from testing a later condition first, which would change the row that is picked.
  const fence = operator.picks ? sql`OFFSET 0` : sql``;
  if (input.order.length === 0) return shuffled(sql`SELECT DISTINCT ON (${keys}) * FROM (${input.sql}) ${fence}`);
  const first = sql`row_number() OVER (PARTITION BY ${keys} ORDER BY ${rankingTermsSql(input.order)}) = 1`;
  return disturbed(continued(input, sql`FROM (${input.sql}) QUALIFY ${first}`));
}

/** Seeded random values follow the order of rows, and subqueries lose it unless a column holds it. */
function rowWise(
  operator: UnaryOperator,
  input: Flow,
  need: OrderNeed,
  { statement }: OperatorContext,
  apply: (flow: Flow) => Flow,
): Flow {
  const expressions = expressionsOf(operator);
  const disturbs = expressions.some(hasSubquery);
  const rows = disturbs && input.order.length === 0 ? positioned(input, need, statement) : input;
  const output = expressions.every(isDeterministic) ? apply(rows) : fenced(apply(sorted(rows)));
  return disturbs ? disturbed(output) : output;
}

function lowerGenerate(operator: PlanOfKind<"generate">, input: Flow, need: OrderNeed, context: OperatorContext): Flow {
  const { statement, expressions } = context;
  const [list, element, place] = [sql`l`, sql`e`, sql`o`].map((prefix) => statement.newName(prefix));
  const bare = explodedArray(operator.array);
  const withArray = (flow: Flow) => extended(flow, [sql`${expressions.typed(bare ?? operator.array)} AS ${list}`]);
  const arrays = rowWise(operator, input, need, context, withArray);
  const elements = operator.outer ? sql`CASE WHEN len(${list}) > 0 THEN ${list} ELSE [NULL] END` : list;
  // The rows made from one row tie in its order, so a later sort needs their places too.
  const places = need.wantsPosition && arrays.order.length > 0 ? [positionTerm(place)] : [];
  const rows = need.isSeen && places.length === 0 ? sorted(arrays) : arrays;
  const items = [
    sql`unnest(${elements}) AS ${element}`,
    ...places.map(() => sql`generate_subscripts(${elements}, 1) AS ${place}`),
  ];
  const query = sql`SELECT * EXCLUDE (${list}), ${items} FROM (${rows.sql})`;
  return extended(
    { ...continued(rows, query), order: [...rows.order, ...places] },
    operator.columns.map((column, i) => sql`${bare ? element : sql`${element}.f${i}`} AS ${columnName(column)}`),
  );
}

/** The array of a plain `explode`, whose elements need not be made structs first. */
function explodedArray(rows: Expression): Expression | undefined {
  const isExplode = rows.kind === "call" && (rows.name === "explode" || rows.name === "explode_outer");
  return isExplode && rows.args[0].type.kind === "array" ? rows.args[0] : undefined;
}

function lowerWindows(operator: PlanOfKind<"window">, rows: Flow, need: OrderNeed, context: PlanContext): Flow {
  const { definitions, keepsOrder } = operator;
  const last = definitions.at(-1)?.expression;
  if (!last) return rows;
  const counts = rows.order.length === 0 && definitions.some(({ expression }) => isByArrival(expression));
  const input = counts ? numbered(rows, context.statement) : rows;
  const output = disturbed(
    inSlices(operator, commonKeys(definitions), input, context, (slice) => withWindows(operator, slice, context)),
  );
  if (keepsOrder) return output;
  // Spark leaves rows sorted for the window within each partition, which shows in a later `first` or `collect_list`.
  if (last.partitionBy.length > 0 && !need.wantsPosition) return shuffled(output.sql);
  return lowerSort([...last.partitionBy.map(ascending), ...last.orderBy], output, context);
}

function commonKeys(definitions: readonly Definition<WindowCall>[]): Expression[] {
  const isInAll = (key: string) =>
    definitions.every(({ expression }) => expression.partitionBy.some((other) => fingerprint(other) === key));
  return definitions[0].expression.partitionBy.filter((key) => isInAll(fingerprint(key)));
}

/** What the engine has no aggregate for is computed once for a whole partition, and step by step for a running frame. */
function withWindows(operator: PlanOfKind<"window">, input: Flow, context: PlanContext): Flow {
  const size = sizeOf(operator.input);
  const setting = { ...context, inputOrder: input.order, mostRows: size.mostRows ** 2 };
  const once: Definition<WindowCall>[] = [];
  const items: Sql[] = [];
  const running: RunningAggregate[] = [];
  for (const definition of operator.definitions) {
    const { column, expression } = definition;
    const gathers = expression.function.kind === "aggregate" && gathersFrames(expression.function, setting);
    const stepwise =
      gathers && !context.isCorrelated(operator) && asRunningAggregate(definition, context.statement.clock);
    if (stepwise) running.push(stepwise);
    else if (gathers && isWholePartition(expression)) once.push(definition);
    else items.push(sql`${lowerWindow(expression, setting)} AS ${columnName(column)}`);
  }
  const flow = withRunningAggregates(extended(input, items), running, setting);
  return withPartitionAggregates(flow, once, { ...setting, ...size });
}

function lowerSort(keys: readonly SortKey[], input: Flow, { statement, expressions }: OperatorContext): Flow {
  if (keys.length === 0) return input;
  const terms = keys.map((key) => ({ name: statement.newName(sql`o`), direction: direction(key) }));
  const items = keys.map(
    ({ expression }, i): Sql => sql`${sortable(expressions.sql(expression), expression.type)} AS ${terms[i].name}`,
  );
  return { sql: extended(input, items).sql, order: [...terms, ...input.order], isSorted: false };
}
