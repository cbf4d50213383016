import { parseError } from "../../errors/query-error.js";
import type { PartitionTransform, TableDefinition } from "../../plan/command-parts.js";
import type { SortTerm } from "../../plan/iceberg-change.js";
import type { Cursor } from "../cursor.js";
import { multipartName } from "../names.js";

/** `column`, `days(column)` or `bucket(16, column)`. The number may come last, as in `truncate(column, 4)`. */
export function partitionTransform(cursor: Cursor): PartitionTransform {
  const written = multipartName(cursor);
  if (!cursor.at("(")) return { name: "identity", column: written };
  const name = written.join(".").toLowerCase();
  const describe = cursor.peek(1).text;
  if (name === "bucket" && !/^\d+$/.test(describe))
    throw parseError("_LEGACY_ERROR_TEMP_0023", `${describe} is not a number of buckets.`, { describe });
  const args = cursor.parenthesizedList(() =>
    cursor.peek().kind === "number" ? Number.parseFloat(cursor.next().text) : multipartName(cursor),
  );
  const [column, ...more] = args.filter((arg) => typeof arg !== "number");
  const [argument, extra] = args.filter((arg) => typeof arg === "number");
  if (!column || extra !== undefined) throw cursor.unexpected("a column, and at most one number");
  return { name, column, argument, more: more.length > 0 ? more : undefined };
}

export function partitionedBy(
  items: readonly PartitionTransform[],
): Pick<TableDefinition, "partitionBy" | "transforms"> {
  const columns = items.filter(({ name }) => name === "identity").map(({ column }) => column);
  const arePlain = columns.length === items.length && columns.every((path) => path.length === 1);
  return { partitionBy: columns.map((path) => path.join(".")), transforms: arePlain ? undefined : items };
}

/** `a DESC NULLS LAST, days(ts)`, with or without parentheses. */
export function sortTerms(cursor: Cursor): SortTerm[] {
  return cursor.at("(") ? cursor.parenthesizedList(sortTerm) : cursor.list(sortTerm);
}

function sortTerm(cursor: Cursor): SortTerm {
  const term = partitionTransform(cursor);
  const descending = cursor.acceptAny("ASC", "DESC") === "DESC";
  const nullsFirst = cursor.accept("NULLS") ? cursor.expectAny("FIRST", "LAST") === "FIRST" : !descending;
  return { term, descending, nullsFirst };
}
