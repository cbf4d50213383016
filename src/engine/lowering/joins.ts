import type { Sql } from "../../functions/definition.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import type { Join } from "../../plan/plan.js";
import { outerColumns, usedColumns } from "../../plan/references.js";
import { mapChildren } from "../../plan/traversal.js";
import { lowerAsOfJoin } from "./as-of.js";
import { columnName } from "./expressions.js";
import { extended, type Flow, fromClause, joinFlow, shuffled } from "./flow.js";
import { ANY_ORDER } from "./order-needs.js";
import type { PlanContext } from "./plan-context.js";

const JOIN_WORDS = { inner: "", cross: "", left: "LEFT", right: "RIGHT", full: "FULL", semi: "SEMI", anti: "ANTI" };

export function lowerJoin(join: Join, context: PlanContext): Flow {
  const asOf = lowerAsOfJoin(join, context);
  if (asOf) return asOf;
  const { type, condition, lateral } = join;
  context.demand.add(condition ? [condition] : []);
  // The right side goes first, since a lateral one adds to what the left must give.
  const lowerRight = () => context.lower(join.right, ANY_ORDER);
  const right = lateral ? context.nested(lowerRight) : lowerRight();
  const left = context.lower(join.left, ANY_ORDER);
  const isInner = type === "inner" || type === "cross";
  if (!isInner && type !== "full" && !lateral && context.isNested && outerColumns(join).length > 0)
    return correlatedJoin(join, left, right, context);
  const rightSql = `${lateral ? "LATERAL " : ""}(${right.sql})`;
  if (isInner && !condition) return joinFlow(`${fromClause(left)} CROSS JOIN ${rightSql}`);
  const on = conditionSql(condition, context);
  // DuckDB takes no condition but equalities on an outer lateral join, so it moves inside.
  if (lateral && type === "left")
    return joinFlow(`${fromClause(left)} LEFT JOIN LATERAL (FROM (${right.sql}) WHERE ${on}) ON true`);
  return joinFlow(`${fromClause(left)} ${JOIN_WORDS[type]} JOIN ${rightSql} ON ${on}`);
}

/** Of joins that are not inner, DuckDB lets only a left or right one use outer columns, and only in the side it keeps. */
function correlatedJoin(join: Join, left: Flow, right: Flow, context: PlanContext): Flow {
  const { type, condition } = join;
  if (type === "semi" || type === "anti") {
    const matches = `FROM (${right.sql}) WHERE ${conditionSql(condition, context)}`;
    return shuffled(`FROM (${left.sql}) WHERE ${type === "anti" ? "NOT" : ""} EXISTS (${matches})`);
  }
  const used = condition && usedColumns(condition);
  const outer = outerColumns(join).filter(({ id }) => used?.has(id));
  const copies = new Map(outer.map(({ id, display, type }) => [id, newColumn(display, type, true)]));
  const local = (part: Expression): Expression =>
    part.kind === "column" ? (copies.get(part.id) ?? part) : mapChildren(part, local);
  const items = outer.map((column) => `${columnName(column)} AS ${columnName(copies.get(column.id) ?? column)}`);
  const [kept, padded] = type === "right" ? [right, left] : [left, right];
  const on = conditionSql(condition && local(condition), context);
  return shuffled(`FROM (${extended(kept, items).sql}) LEFT JOIN (${padded.sql}) ON ${on}`);
}

function conditionSql(condition: Expression | undefined, { expressions }: PlanContext): Sql {
  return condition ? expressions.condition(condition) : "true";
}
