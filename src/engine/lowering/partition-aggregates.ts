// Over a window, DuckDB would hand each row a list of its whole frame. Where the frame is the partition, as in
// `percentile_approx(x, 0.5) OVER (PARTITION BY k)`, the aggregate is computed once for each key and joined back.
import { type Sql, sql } from "../../functions/sql.js";
import type { WindowCall } from "../../plan/expression.js";
import { fingerprint } from "../../plan/fingerprint.js";
import type { Definition } from "../../plan/plan.js";
import { type AggregateSetting, lowerAggregate } from "./aggregates.js";
import { columnName } from "./expressions.js";
import { continued, type Flow } from "./flow.js";
import { direction, sortable } from "./ordering.js";

export function isWholePartition({ frame }: WindowCall): boolean {
  return frame.start.kind === "unbounded" && frame.end.kind === "unbounded";
}

/** Adds a column for each definition. The rows may come in another order. */
export function withPartitionAggregates(
  input: Flow,
  definitions: readonly Definition<WindowCall>[],
  setting: AggregateSetting,
): Flow {
  const byKeys = new Map<string, Definition<WindowCall>[]>();
  for (const definition of definitions) {
    const key = definition.expression.partitionBy.map((each) => fingerprint(each)).join();
    byKeys.set(key, [...(byKeys.get(key) ?? []), definition]);
  }
  return [...byKeys.values()].reduce((rows, sharing) => joinedBack(rows, sharing, setting), input);
}

function joinedBack(input: Flow, definitions: readonly Definition<WindowCall>[], setting: AggregateSetting): Flow {
  const { statement, expressions } = setting;
  const keys = definitions[0].expression.partitionBy.map((key) => expressions.sql(key));
  const [rows, groups] = [sql`w`, sql`g`].map((prefix) => statement.newName(prefix));
  const names = keys.map(() => statement.newName(sql`k`));
  const items = definitions.flatMap(({ column, expression }): Sql[] => {
    if (expression.function.kind !== "aggregate") return [];
    const order = expression.orderBy.map((key) => ({
      name: sortable(expressions.sql(key.expression), key.expression.type),
      direction: direction(key),
    }));
    const inputOrder = [...order, ...setting.inputOrder];
    const aggregate = lowerAggregate(expression.function, { ...setting, inputOrder, hasKeys: keys.length > 0 });
    return [sql`${aggregate} AS ${columnName(column)}`];
  });
  const keyed = sql`SELECT ${[sql`*`, ...keys.map((key, i) => sql`${key} AS ${names[i]}`)]} FROM (${input.sql})`;
  const grouped = sql`SELECT ${[...names, ...items]} FROM ${rows} ${names.length > 0 ? sql`GROUP BY ${names}` : sql`HAVING count(*) > 0`}`;
  const matches = sql.and(names.map((name) => sql`${rows}.${name} IS NOT DISTINCT FROM ${groups}.${name}`));
  const added = definitions.map(({ column }) => columnName(column));
  return continued(
    input,
    sql`WITH ${rows} AS MATERIALIZED (${keyed}) SELECT ${rows}.*, ${added} FROM ${rows} JOIN (${grouped}) ${groups} ON ${matches}`,
  );
}
