import type { Expression, SortKey } from "../../plan/expression.js";
import { field, structType } from "../../types/data-type.js";
import { comparator, type HashKey, hashKey } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { rowNumbers, type Table } from "./table.js";

/** For each row, a key that is equal where all the expressions are. */
export function rowKeys(table: Table, expressions: readonly Expression[]): HashKey[] {
  const vectors = expressions.map((expression) => table.evaluate(expression));
  if (expressions.length === 1) return vectors[0].map(hashKey(expressions[0].type));
  const keyOf = hashKey(structType(expressions.map(({ type }) => field("", type))));
  return rowNumbers(table.length).map((row) => keyOf(vectors.map((values) => values[row])));
}

/** The rows that have each key, in the order that keys are first seen. */
export function groupRows(keys: readonly HashKey[]): Map<HashKey, number[]> {
  const groups = new Map<HashKey, number[]>();
  keys.forEach((key, row) => {
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  });
  return groups;
}

export function rowComparator(table: Table, keys: readonly SortKey[]): (a: number, b: number) => number {
  return vectorComparator(
    keys,
    keys.map((key) => table.evaluate(key.expression)),
  );
}

/** Compares rows by their numbers, given the values of each key. */
export function vectorComparator(
  keys: readonly SortKey[],
  vectors: readonly (readonly Value[])[],
): (a: number, b: number) => number {
  const columns = keys.map((key, i) => ({ ...key, values: vectors[i], compare: comparator(key.expression.type) }));
  return (a, b) => {
    for (const { values, compare, ascending, nullsFirst } of columns) {
      const order = compare(values[a], values[b]);
      const forwards = values[a] === null || values[b] === null ? nullsFirst : ascending;
      if (order !== 0) return forwards ? order : -order;
    }
    return 0;
  };
}

/** Rows that tie keep their order. */
export function sortTable(table: Table, keys: readonly SortKey[]): Table {
  return keys.length === 0 ? table : table.select(rowNumbers(table.length).sort(rowComparator(table, keys)));
}
