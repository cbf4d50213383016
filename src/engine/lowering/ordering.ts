import { type Sql, sql } from "../../functions/sql.js";
import type { SortKey } from "../../plan/expression.js";
import { type DataType, isNested } from "../../types/data-type.js";

/** One term of an ORDER BY, on a column of the engine's row. */
export interface OrderTerm {
  readonly name: Sql;
  readonly direction: Sql;
  /** Set where the column is a BIGINT that only counts the rows as they arrive. */
  readonly isPosition?: boolean;
}

export function positionTerm(name: Sql): OrderTerm {
  return { name, direction: sql`ASC`, isPosition: true };
}

export function direction({ ascending, nullsFirst }: SortKey): Sql {
  return sql`${ascending ? sql`ASC` : sql`DESC`} NULLS ${nullsFirst ? sql`FIRST` : sql`LAST`}`;
}

export function termsSql(terms: readonly OrderTerm[]): Sql[] {
  return terms.map(({ name, direction }) => sql`${name} ${direction}`);
}

/**
 * The ORDER BY of a ranking window. If that is one bare column, DuckDB 1.5 looks for a proof that it is not NULL, and
 * fails on any BETWEEN in a filter below.
 */
export function rankingTermsSql(terms: readonly OrderTerm[]): Sql[] {
  return termsSql(terms.length === 1 ? [{ ...terms[0], name: sql`coalesce(${terms[0].name}, NULL)` }] : terms);
}

/** A value that sorts as Spark sorts this one. Inside arrays and structs DuckDB puts NULL last, and Spark first. */
export function sortable(key: Sql, type: DataType, depth = 0): Sql {
  if (!isNested(type)) return key;
  const member = (value: Sql, of: DataType) =>
    sql`struct_pack(f0 := ${value} IS NOT NULL, f1 := ${sortable(value, of, depth + 1)})`;
  if (type.kind === "array")
    return sql`list_transform(${key}, lambda e${depth}: ${member(sql`e${depth}`, type.element)})`;
  if (type.kind === "map" || type.fields.length === 0) return key;
  const members = type.fields.map((field, i) => sql`f${i} := ${member(sql`(${key}).f${i}`, field.type)}`);
  return sql`CASE WHEN ${key} IS NOT NULL THEN struct_pack(${members}) END`;
}
