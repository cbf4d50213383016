import { type Sql, sql } from "../../functions/sql.js";
import { type Expression, newColumn } from "../../plan/expression.js";
import { reversesMatches, streamedSide } from "../../plan/join-order.js";
import type { Join } from "../../plan/plan.js";
import { outerColumns, usedColumns } from "../../plan/references.js";
import { isHuge } from "../../plan/statistics.js";
import { mapChildren } from "../../plan/traversal.js";
import { lowerAsOfJoin } from "./as-of.js";
import { columnName } from "./expressions.js";
import { extended, type Flow, fromClause, joinFlow, positioned, shuffled } from "./flow.js";
import { ANY_ORDER, EXPLICIT_ORDER, FOR_TIES, type OrderNeed } from "./order-needs.js";
import { type OrderTerm, positionTerm } from "./ordering.js";
import type { PlanContext } from "./plan-context.js";
import { hashedJoin } from "./residual-joins.js";

const JOIN_WORDS = {
  inner: sql``,
  cross: sql``,
  left: sql`LEFT`,
  right: sql`RIGHT`,
  full: sql`FULL`,
  semi: sql`SEMI`,
  anti: sql`ANTI`,
};
const LAST_POSITION = 2n ** 63n - 1n;

export function lowerJoin(join: Join, need: OrderNeed, context: PlanContext): Flow {
  const asOf = lowerAsOfJoin(join, context);
  if (asOf) return asOf;
  context.required.add(join.condition ? [join.condition] : []);
  const followsBroadcast = join.buildSide && (need.isSeen || need.wantsPosition) && !context.isNested && !isHuge(join);
  if (join.keepsOrder || followsBroadcast) return orderedJoin(join, join.keepsOrder || need.isSeen, context);
  // The right side goes first, since a lateral one adds to what the left must give.
  const right = lowerRight(join, ANY_ORDER, context);
  return joined(join, context.lower(join.left, ANY_ORDER), right, context);
}

function lowerRight({ right, lateral }: Join, need: OrderNeed, context: PlanContext): Flow {
  return lateral ? context.nested(() => context.lower(right, need)) : context.lower(right, need);
}

/** The rows in the order of the streamed side, and the matches of each in that of the other. */
function orderedJoin(join: Join, isSeen: boolean, context: PlanContext): Flow {
  const { statement } = context;
  const need = isSeen ? EXPLICIT_ORDER : FOR_TIES;
  const filtersLeft = join.type === "semi" || join.type === "anti";
  const right = lowerRight(join, filtersLeft ? ANY_ORDER : join.lateral ? FOR_TIES : need, context);
  const left = context.lower(join.left, need);
  const isLeftStreamed = streamedSide(join) === "left";
  const [own, other] = isLeftStreamed ? [left, right] : [right, left];
  const streamed = own.order.length > 0 && join.type !== "full" ? own : positioned(own, need, statement);
  if (streamed.order.length === 0) return joined(join, left, right, context);
  const built = filtersLeft || join.lateral ? other : positioned(other, need, statement);
  const rows = isLeftStreamed ? joined(join, streamed, built, context) : joined(join, built, streamed, context);
  const sign = reversesMatches(join) ? sql`-` : sql``;
  const items: Sql[] = [];
  // A position is never NULL, even for a row with no match.
  const padded = (term: OrderTerm, position: Sql, missing: bigint): OrderTerm => {
    if (!term.isPosition) return term;
    const name = statement.newName(sql`o`);
    items.push(sql`coalesce(${position}, ${missing}) AS ${name}`);
    return positionTerm(name);
  };
  const order = [
    ...streamed.order.map((term) => (join.type === "full" ? padded(term, term.name, LAST_POSITION) : term)),
    ...(filtersLeft ? [] : built.order.map((term) => padded(term, sql`${sign}${term.name}`, 0n))),
  ];
  return { sql: extended(rows, items).sql, order, isSorted: false, isJoined: true };
}

function joined(join: Join, left: Flow, right: Flow, context: PlanContext): Flow {
  const { type, condition, lateral } = join;
  const isInner = type === "inner" || type === "cross";
  if (!isInner && type !== "full" && !lateral && context.isNested && outerColumns(join).length > 0)
    return correlatedJoin(join, left, right, context);
  const rightSql = sql`${lateral ? sql`LATERAL ` : sql``}(${right.sql})`;
  if (isInner && !condition) return joinFlow(sql`${fromClause(left)} CROSS JOIN ${rightSql}`);
  const hashed = hashedJoin(join, JOIN_WORDS[type], left.sql, right.sql, context);
  if (hashed) return joinFlow(hashed);
  const on = conditionSql(condition, context);
  // DuckDB takes no condition but equalities on an outer lateral join, so it moves inside.
  if (lateral && type === "left")
    return joinFlow(sql`${fromClause(left)} LEFT JOIN LATERAL (FROM (${right.sql}) WHERE ${on}) ON true`);
  return joinFlow(sql`${fromClause(left)} ${JOIN_WORDS[type]} JOIN ${rightSql} ON ${on}`);
}

/** Of joins that are not inner, DuckDB lets only a left or right one use outer columns, and only in the side it keeps. */
function correlatedJoin(join: Join, left: Flow, right: Flow, context: PlanContext): Flow {
  const { type, condition } = join;
  if (type === "semi" || type === "anti") {
    const matches = sql`FROM (${right.sql}) WHERE ${conditionSql(condition, context)}`;
    return shuffled(sql`FROM (${left.sql}) WHERE ${type === "anti" ? sql`NOT` : sql``} EXISTS (${matches})`);
  }
  const used = condition && usedColumns(condition);
  const outer = outerColumns(join).filter(({ id }) => used?.has(id));
  const copies = new Map(outer.map(({ id, display, type }) => [id, newColumn(display, type, true)]));
  const local = (part: Expression): Expression =>
    part.kind === "column" ? (copies.get(part.id) ?? part) : mapChildren(part, local);
  const items = outer.map((column) => sql`${columnName(column)} AS ${columnName(copies.get(column.id) ?? column)}`);
  const [kept, padded] = type === "right" ? [right, left] : [left, right];
  const on = conditionSql(condition && local(condition), context);
  return shuffled(sql`FROM (${extended(kept, items).sql}) LEFT JOIN (${padded.sql}) ON ${on}`);
}

function conditionSql(condition: Expression | undefined, { expressions }: PlanContext): Sql {
  return condition ? expressions.condition(condition) : sql`true`;
}
