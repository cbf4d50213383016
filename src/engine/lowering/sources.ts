import { type Sql, sql } from "../../functions/sql.js";
import type { PlanOfKind } from "../../plan/plan.js";
import { castSql, literalSql, sqlText } from "../sql-text.js";
import type { Statement } from "../statement.js";

/** A `TableSql` in fragments. */
export interface Source {
  readonly from: Sql;
  readonly columns: readonly Sql[];
  readonly position?: Sql;
}

/** Up to here, rows are quicker to write into the statement than to load into a table. */
const MOST_INLINE_CELLS = 64;
/** Counting rows takes one thread, which costs little on text files of up to this size. */
const MOST_COUNTED_BYTES = 32 << 20;

export function rowsSql({ columns, rows }: PlanOfKind<"rows">, statement: Statement): Source {
  const types = columns.map(({ type }) => type);
  if (rows.length === 0 || types.length === 0)
    return {
      from: sql`range(${rows.length})`,
      columns: types.map((type) => literalSql(null, type)),
      position: sql`range`,
    };
  if ("streams" in rows || rows.length * types.length > MOST_INLINE_CELLS)
    return { from: statement.upload(types, rows), columns: types.map((_, i) => sql`v${i}`), position: sql`rowid` };
  const tuples = rows.map((row, place) => sql`(${row.map((value, i) => literalSql(value, types[i]))}, ${place})`);
  const position = sql`CAST(col${types.length} AS BIGINT)`;
  return { from: sql`(VALUES ${tuples})`, columns: types.map((_, i) => sql`col${i}`), position };
}

export function rangeSql({ start, end, step }: PlanOfKind<"range">): Source {
  return {
    from: sql`range(${start}, ${end}, ${step})`,
    columns: [sql`range`],
    position: step > 0n ? sql`range` : sql`~range`,
  };
}

export function scanSql({ scan, columns }: PlanOfKind<"scan">, wantsPosition: boolean, statement: Statement): Source {
  statement.scans.add(scan);
  const table = scan.lower({ ...sqlText, raise: (error) => statement.raise(error).render() }, wantsPosition);
  const counted = scan.bytes <= MOST_COUNTED_BYTES ? sql`row_number() OVER ()` : undefined;
  // A connector writes strings, in which `sqlText` has escaped what came from users.
  return {
    from: sql.raw(table.from),
    columns: columns.map(({ type }, i) => castSql(sql.raw(table.columns[i]), type)),
    position: table.position ? sql.raw(table.position) : counted,
  };
}
