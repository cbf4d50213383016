import { type Sql, sql } from "../../functions/sql.js";
import { ascending, type SortKey } from "../../plan/expression.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import { isGlobal } from "../../plan/grouping-sets.js";
import type { Aggregate, PlanOfKind } from "../../plan/plan.js";
import type { UnaryOperator } from "../../plan/required-columns.js";
import { mostRows } from "../../plan/row-bounds.js";
import { expressionsOf } from "../../plan/traversal.js";
import { isFloating } from "../../types/data-type.js";
import { literalSql } from "../sql-text.js";
import { lowerAggregate } from "./aggregates.js";
import { columnName, type OperatorContext } from "./expressions.js";
import { lowerFilter } from "./filters.js";
import { continued, disturbed, extended, type Flow, fenced, numbered, positioned, shuffled, sorted } from "./flow.js";
import { lowerCompute } from "./layers.js";
import { EXPLICIT_ORDER, hasSubquery, isByArrival, type OrderNeed } from "./order-needs.js";
import { direction, type OrderTerm, positionTerm, rankingTermsSql, sortable } from "./ordering.js";
import { gathersWholePartition, withPartitionAggregates } from "./partition-aggregates.js";
import type { PlanContext } from "./plan-context.js";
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
    case "deduplicate": {
      const keys = operator.keys.length > 0 ? operator.keys.map(columnName) : [sql`true`];
      // The offset stops DuckDB from testing a later condition first, which would change the row that is picked.
      const fence = operator.picks ? sql`OFFSET 0` : sql``;
      if (input.order.length === 0) return shuffled(sql`SELECT DISTINCT ON (${keys}) * FROM (${input.sql}) ${fence}`);
      const first = sql`row_number() OVER (PARTITION BY ${keys} ORDER BY ${rankingTermsSql(input.order)}) = 1`;
      return disturbed(continued(input, sql`FROM (${input.sql}) QUALIFY ${first}`));
    }
  }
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
  const withArray = (flow: Flow) => extended(flow, [sql`${expressions.typed(operator.array)} AS ${list}`]);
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
    operator.columns.map((column, i) => sql`${element}.f${i} AS ${columnName(column)}`),
  );
}

function lowerGrouping(operator: Aggregate, input: Flow, context: OperatorContext): Flow {
  const { keys, aggregates, sets } = operator;
  const { statement, expressions } = context;
  const keyNames = keys.map(() => statement.newName(sql`k`));
  const keyItems = keys.map(({ expression }, i) => {
    const key = expressions.typed(expression);
    // Adding zero shows the group of both zeros as 0.0.
    return sql`${isFloating(expression.type) ? sql`${key} + ${literalSql(0, expression.type)}` : key} AS ${keyNames[i]}`;
  });
  const setting = { ...context, inputOrder: input.order, mostRows: mostRows(operator.input) };
  const grouped = (index: number) => sets?.members.some((members) => members.includes(index)) ?? true;
  const items = [
    ...keys.map(
      ({ column }, i) => sql`${grouped(i) ? keyNames[i] : literalSql(null, column.type)} AS ${columnName(column)}`,
    ),
    ...aggregates.map(({ column, expression }) => sql`${lowerAggregate(expression, setting)} AS ${columnName(column)}`),
  ];
  if (items.length === 0) items.push(sql`count(*) AS ${statement.newName(sql`n`)}`);
  // Groups come in the order of their first rows.
  const firsts = operator.keepsOrder ? input.order.map(({ name }) => sql`min(${name})`) : [];
  const grouping = (query: Sql, terms: readonly OrderTerm[]): Flow =>
    terms.length > 0 ? { sql: query, order: terms, isSorted: false } : shuffled(query);
  const order = firsts.map(() => positionTerm(statement.newName(sql`o`)));
  items.push(...firsts.map((first, i) => sql`${first} AS ${order[i].name}`));
  const from = sql`FROM (${extended(input, keyItems).sql})`;
  if (sets && isGlobal(operator)) items.push(sql`CAST(0 AS BIGINT) AS ${columnName(sets.id)}`);
  if (!sets || isGlobal(operator))
    return grouping(sql`SELECT ${items} ${from} ${keys.length > 0 ? sql`GROUP BY ${keyNames}` : sql``}`, order);

  const id = keyNames.reduce(
    (high, name, i) => sql`(${high} * 2 + ${grouped(i) ? sql`grouping(${name})` : 1})`,
    sql`CAST(0 AS BIGINT)`,
  );
  const setsSql = sets.members.map((members) => sql`(${members.map((index) => keyNames[index])})`);
  if (order.length > 0) {
    const ids = sets.members.map((members) =>
      keys.reduce((bits, _, i) => bits * 2n + (members.includes(i) ? 0n : 1n), 0n),
    );
    order.push(positionTerm(statement.newName(sql`o`)));
    items.push(sql`CAST(list_position([${ids}], ${id}) AS BIGINT) AS ${order[1].name}`);
  }
  // Unlike DuckDB, Spark gives no total row for no input.
  return grouping(
    sql`SELECT ${items}, ${id} AS ${columnName(sets.id)} ${from} GROUP BY GROUPING SETS (${setsSql}) HAVING count(*) > 0`,
    order,
  );
}

function lowerWindows(
  { definitions, input: below, keepsOrder }: PlanOfKind<"window">,
  rows: Flow,
  need: OrderNeed,
  context: OperatorContext,
): Flow {
  const last = definitions.at(-1)?.expression;
  if (!last) return rows;
  const counts = rows.order.length === 0 && definitions.some(({ expression }) => isByArrival(expression));
  const input = counts ? numbered(rows, context.statement) : rows;
  const setting = { ...context, inputOrder: input.order, mostRows: mostRows(below) ** 2 };
  const once = definitions.filter(({ expression }) => gathersWholePartition(expression));
  const items = definitions
    .filter((definition) => !once.includes(definition))
    .map(({ column, expression }) => sql`${lowerWindow(expression, setting)} AS ${columnName(column)}`);
  const output = disturbed(
    withPartitionAggregates(extended(input, items), once, { ...setting, mostRows: mostRows(below) }),
  );
  if (keepsOrder) return output;
  // Spark leaves rows sorted for the window within each partition, which shows in a later `first` or `collect_list`.
  if (last.partitionBy.length > 0 && !need.wantsPosition) return shuffled(output.sql);
  return lowerSort([...last.partitionBy.map(ascending), ...last.orderBy], output, context);
}

function lowerSort(keys: readonly SortKey[], input: Flow, { statement, expressions }: OperatorContext): Flow {
  if (keys.length === 0) return input;
  const terms = keys.map((key) => ({ name: statement.newName(sql`o`), direction: direction(key) }));
  const items = keys.map(
    ({ expression }, i): Sql => sql`${sortable(expressions.sql(expression), expression.type)} AS ${terms[i].name}`,
  );
  return { sql: extended(input, items).sql, order: [...terms, ...input.order], isSorted: false };
}
