import type { PlanOfKind, TableSql } from "../../plan/plan.js";
import { castSql, literalSql, sqlText } from "../sql-text.js";
import type { Statement } from "../statement.js";

/** Up to here, rows are quicker to write into the statement than to load into a table. */
const MOST_INLINE_CELLS = 64;
/** Counting rows takes one thread, which costs little on text files of up to this size. */
const MOST_COUNTED_BYTES = 32 << 20;

export function rowsSql({ columns, rows }: PlanOfKind<"rows">, statement: Statement): TableSql {
  const types = columns.map(({ type }) => type);
  if (rows.length === 0 || types.length === 0)
    return { from: `range(${rows.length})`, columns: types.map((type) => literalSql(null, type)), position: "range" };
  if (rows.length * types.length > MOST_INLINE_CELLS)
    return { from: statement.upload(types, rows), columns: types.map((_, i) => `v${i}`), position: "rowid" };
  const tuples = rows.map((row, place) => `(${row.map((value, i) => literalSql(value, types[i]))}, ${place})`);
  const position = `CAST(col${types.length} AS BIGINT)`;
  return { from: `(VALUES ${tuples})`, columns: types.map((_, i) => `col${i}`), position };
}

export function rangeSql({ start, end, step }: PlanOfKind<"range">): TableSql {
  return { from: `range(${start}, ${end}, ${step})`, columns: ["range"], position: step > 0n ? "range" : "~range" };
}

export function scanSql({ scan, columns }: PlanOfKind<"scan">, wantsPosition: boolean, statement: Statement): TableSql {
  statement.scans.add(scan);
  const table = scan.lower({ ...sqlText, raise: (error) => statement.raise(error) }, wantsPosition);
  const position = table.position ?? (scan.bytes <= MOST_COUNTED_BYTES ? "row_number() OVER ()" : undefined);
  return { ...table, position, columns: columns.map(({ type }, i) => castSql(table.columns[i], type)) };
}
