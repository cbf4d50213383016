import { type Sql, sql } from "../../functions/sql.js";
import type { Expression } from "../../plan/expression.js";
import type { Statement } from "../statement.js";
import type { OrderNeed } from "./order-needs.js";
import { type OrderTerm, positionTerm, termsSql } from "./ordering.js";

/** A lowered plan: a query whose columns are named for their ids, and the order that Spark would give its rows. */
export interface Flow {
  readonly sql: Sql;
  /** Sorting waits until an operator needs it, since joins and aggregates would undo it. */
  readonly order: readonly OrderTerm[];
  readonly isSorted: boolean;
  /** Set where the rows have no order to keep, as after a grouping. Otherwise no `order` means that of their arrival. */
  readonly isShuffled?: boolean;
  /** Conditions that every row has passed. See `lowerFilter`. */
  readonly passed?: readonly Expression[];
  /** Set where the rows have come through a join. */
  readonly isJoined?: boolean;
  /** The FROM clause of a join, for as long as the query is nothing else. */
  readonly bareJoin?: Sql;
}

/** What to put after FROM to read these rows. DuckDB reorders joins only while no subquery stands between them. */
export function fromClause(flow: Flow): Sql {
  return flow.bareJoin ?? sql`(${flow.sql})`;
}

export function asArriving(query: Sql): Flow {
  return { sql: query, order: [], isSorted: true };
}

export function shuffled(query: Sql): Flow {
  return { ...asArriving(query), isShuffled: true };
}

export function joinFlow(bareJoin: Sql): Flow {
  return { ...shuffled(sql`FROM ${bareJoin}`), isJoined: true, bareJoin };
}

/** A query over these rows that keeps what is known of them. */
export function continued(flow: Flow, query: Sql): Flow {
  return { ...flow, sql: query, bareJoin: undefined };
}

/** The same rows, flowing in their order. */
export function sorted(flow: Flow): Flow {
  if (flow.isSorted) return flow;
  return { ...continued(flow, sql`FROM (${flow.sql}) ORDER BY ${termsSql(flow.order)}`), isSorted: true };
}

/** Adds columns, given as `expression AS name`. */
export function extended(flow: Flow, items: readonly Sql[]): Flow {
  return items.length === 0 ? flow : continued(flow, sql`SELECT *, ${items} FROM (${flow.sql})`);
}

/** Puts the rows' order in one column. The engine counts on one thread, and moves no filter below the count. */
export function numbered(flow: Flow, statement: Statement): Flow {
  const name = statement.newName(sql`o`);
  return { ...extended(sorted(flow), [sql`row_number() OVER () AS ${name}`]), order: [positionTerm(name)] };
}

/** Puts the rows' order in one column, unless they have only that of their arrival and it may be lost. */
export function positioned(flow: Flow, { isSeen }: OrderNeed, statement: Statement): Flow {
  const { order, isShuffled } = flow;
  const isSettled = order.length === 0 ? isShuffled || !isSeen : order.length === 1 && order[0].isPosition;
  return isSettled ? flow : numbered(flow, statement);
}

/**
 * Stops the engine from moving a later filter below these rows, which would change what a limit keeps or what `rand`
 * gives them. An offset stops its optimizer, but only a window stops the filter that a join makes of its other side.
 */
export function fenced(flow: Flow): Flow {
  return continued(flow, sql`FROM (${flow.sql}) QUALIFY row_number() OVER () > 0 OFFSET 0`);
}

/** Marks rows that the engine may have shuffled, as it does when it turns a subquery into a join. */
export function disturbed(flow: Flow): Flow {
  return flow.order.length > 0 ? { ...flow, isSorted: false } : { ...flow, isShuffled: true };
}
