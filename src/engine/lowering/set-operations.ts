import type { PlanOfKind } from "../../plan/plan.js";
import { columnName } from "./expressions.js";
import type { Flow } from "./flow.js";
import { ANY_ORDER } from "./order-needs.js";
import { positionTerm } from "./ordering.js";
import type { PlanContext } from "./plan-context.js";

/** INTERSECT or EXCEPT in the order of its first input. The nth of some equal rows has a partner if the other side has n. */
export function lowerOrderedSetOperation(plan: PlanOfKind<"setOperation">, context: PlanContext): Flow {
  const { operator, all, inputs, columns } = plan;
  const keys = columns.length > 0 ? columns.map((_, i) => `v${i}`) : ["v0"];
  const isSame = keys.map((key) => `own.${key} IS NOT DISTINCT FROM other.${key}`).join(" AND ");
  const isKept = `${all ? "" : "nth = 1 AND "}nth ${operator === "intersect" ? "<=" : ">"} coalesce(total, 0)`;
  const rows = inputs.slice(1).reduce((kept, input) => {
    const own = `SELECT *, row_number() OVER (PARTITION BY ${keys} ORDER BY place) AS nth FROM (${kept})`;
    const other = `SELECT ${keys}, count(*) AS total FROM (${context.select(input, ANY_ORDER)}) GROUP BY ALL`;
    return `SELECT own.* EXCLUDE (nth) FROM (${own}) AS own LEFT JOIN (${other}) AS other ON ${isSame} WHERE ${isKept}`;
  }, context.selectWithPlaces(inputs[0]));
  const place = context.statement.newName("o");
  const items = [...columns.map((column, i) => `v${i} AS ${columnName(column)}`), `place AS ${place}`];
  return { sql: `SELECT ${items.join(", ")} FROM (${rows})`, order: [positionTerm(place)], isSorted: false };
}
