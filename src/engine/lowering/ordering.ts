import type { Sql } from "../../functions/definition.js";
import type { SortKey } from "../../plan/expression.js";
import { type DataType, isNested } from "../../types/data-type.js";

/** One term of an ORDER BY, on a column of the engine's row. */
export interface OrderTerm {
  readonly name: string;
  readonly direction: string;
  /** Set where the column is a BIGINT that only counts the rows as they arrive. */
  readonly isPosition?: boolean;
}

export function positionTerm(name: string): OrderTerm {
  return { name, direction: "ASC", isPosition: true };
}

export function direction({ ascending, nullsFirst }: SortKey): string {
  return `${ascending ? "ASC" : "DESC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

export function termsSql(terms: readonly OrderTerm[]): Sql[] {
  return terms.map(({ name, direction }) => `${name} ${direction}`);
}

/** A value that sorts as Spark sorts this one. Inside arrays and structs DuckDB puts NULL last, and Spark first. */
export function sortable(sql: Sql, type: DataType, depth = 0): Sql {
  if (!isNested(type)) return sql;
  const member = (value: Sql, of: DataType) =>
    `struct_pack(f0 := ${value} IS NOT NULL, f1 := ${sortable(value, of, depth + 1)})`;
  if (type.kind === "array") return `list_transform(${sql}, lambda e${depth}: ${member(`e${depth}`, type.element)})`;
  if (type.kind === "map" || type.fields.length === 0) return sql;
  const members = type.fields.map((field, i) => `f${i} := ${member(`(${sql}).f${i}`, field.type)}`);
  return `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${members.join(", ")}) END`;
}
