import { type Sql, sql } from "../../functions/sql.js";
import type { Expression } from "../../plan/expression.js";
import { fingerprint, isDeterministic } from "../../plan/fingerprint.js";
import { isGlobal } from "../../plan/grouping-sets.js";
import type { Aggregate } from "../../plan/plan.js";
import { mostRows } from "../../plan/row-bounds.js";
import { isFloating } from "../../types/data-type.js";
import { literalSql } from "../sql-text.js";
import { hasFewRows, lowerAggregate, sizeOf } from "./aggregates.js";
import { columnName, type OperatorContext } from "./expressions.js";
import { extended, type Flow, shuffled } from "./flow.js";
import { type OrderTerm, positionTerm } from "./ordering.js";
import { asPivot, lowerPivot } from "./pivots.js";
import type { PlanContext } from "./plan-context.js";
import { inSlices } from "./slices.js";

export function lowerGrouping(operator: Aggregate, input: Flow, context: PlanContext): Flow {
  const { keys, sets } = operator;
  const inEverySet = keys.filter((_, i) => sets?.members.every((members) => members.includes(i)) ?? true);
  const mayPivot = !hasFewRows({ mostRows: mostRows(operator.input) }) && !context.isCorrelated(operator);
  const pivot = mayPivot && asPivot(operator, context.statement.clock);
  const group = (grouping: Aggregate, rows: Flow) => groupBy(grouping, rows, context);
  return inSlices(
    operator,
    inEverySet.map(({ expression }) => expression),
    input,
    context,
    (rows) => (pivot ? lowerPivot(operator, pivot, rows, context, group) : group(operator, rows)),
  );
}

function groupBy(operator: Aggregate, input: Flow, context: OperatorContext): Flow {
  const { keys, aggregates, sets } = operator;
  const { statement, expressions } = context;
  const keyNames = keys.map(() => statement.newName(sql`k`));
  const keyItems = keys.map(({ expression }, i) => {
    const key = expressions.typed(expression);
    // Adding zero shows the group of both zeros as 0.0.
    return sql`${isFloating(expression.type) ? sql`${key} + ${literalSql(0, expression.type)}` : key} AS ${keyNames[i]}`;
  });
  // The engine would compute an argument with a CASE in it once for each aggregate that a lowering gives it to.
  const shared = new Map<string, { readonly name: Sql; readonly value: Sql }>();
  const argument = (arg: Expression) => {
    if (arg.kind !== "call" || !isDeterministic(arg)) return expressions.sql(arg);
    const key = fingerprint(arg);
    const item = shared.get(key) ?? { name: statement.newName(sql`a`), value: expressions.sql(arg) };
    shared.set(key, item);
    return item.name;
  };
  const setting = {
    ...context,
    ...sizeOf(operator.input),
    inputOrder: input.order,
    hasKeys: keys.length > 0,
    argument,
  };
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
  const argumentItems = [...shared.values()].map(({ name, value }) => sql`${value} AS ${name}`);
  const from = sql`FROM (${extended(input, [...keyItems, ...argumentItems]).sql})`;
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
