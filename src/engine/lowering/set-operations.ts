import { sql } from "../../functions/sql.js";
import type { PlanOfKind } from "../../plan/plan.js";
import { columnName } from "./expressions.js";
import type { Flow } from "./flow.js";
import { ANY_ORDER } from "./order-needs.js";
import { positionTerm } from "./ordering.js";
import type { PlanContext } from "./plan-context.js";

/** INTERSECT or EXCEPT in the order of its first input. The nth of some equal rows has a partner if the other side has n. */
export function lowerOrderedSetOperation(plan: PlanOfKind<"setOperation">, context: PlanContext): Flow {
  const { operator, all, inputs, columns } = plan;
  const keys = columns.length > 0 ? columns.map((_, i) => sql`v${i}`) : [sql`v0`];
  const isSame = sql.and(keys.map((key) => sql`own.${key} IS NOT DISTINCT FROM other.${key}`));
  const isKept = sql`${all ? sql`` : sql`nth = 1 AND `}nth ${operator === "intersect" ? sql`<=` : sql`>`} coalesce(total, 0)`;
  const rows = inputs.slice(1).reduce((kept, input) => {
    const own = sql`SELECT *, row_number() OVER (PARTITION BY ${keys} ORDER BY place) AS nth FROM (${kept})`;
    const other = sql`SELECT ${keys}, count(*) AS total FROM (${context.select(input, ANY_ORDER)}) GROUP BY ALL`;
    return sql`SELECT own.* EXCLUDE (nth) FROM (${own}) AS own LEFT JOIN (${other}) AS other ON ${isSame} WHERE ${isKept}`;
  }, context.selectWithPlaces(inputs[0]));
  const place = context.statement.newName(sql`o`);
  const items = [...columns.map((column, i) => sql`v${i} AS ${columnName(column)}`), sql`place AS ${place}`];
  return { sql: sql`SELECT ${items} FROM (${rows})`, order: [positionTerm(place)], isSorted: false };
}
