import type { Column, Expression } from "../../plan/expression.js";
import { isNested } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import type { Row, Value } from "../../types/value.js";

type Operator = "=" | "<" | "<=" | ">" | ">=";

/** A test of a column against a constant. It cannot fail, so a reader may apply it ahead of the query's other filters. */
export interface Comparison {
  /** The column's place among those that are read. */
  readonly at: number;
  readonly operator: Operator;
  readonly value: Value;
}

/** For each function, the operator when the column comes first and when it comes second. */
export const OPERATORS = new Map<string, readonly [Operator, Operator]>([
  ["=", ["=", "="]],
  ["==", ["=", "="]],
  ["<", ["<", ">"]],
  ["<=", ["<=", ">="]],
  [">", [">", "<"]],
  [">=", [">=", "<="]],
]);

export function comparisonsIn(conditions: readonly Expression[], columns: readonly Column[]): Comparison[] {
  return conditions.flatMap((condition) => {
    const operators = condition.kind === "call" && OPERATORS.get(condition.name);
    if (!operators) return [];
    return condition.args.flatMap((side, i) => {
      const at = columns.findIndex(({ id }) => side.kind === "column" && id === side.id);
      const other = condition.args[1 - i];
      const isPlain = at >= 0 && !isNested(side.type) && other.kind === "literal" && other.value !== null;
      return isPlain ? [{ at, operator: operators[i], value: other.value }] : [];
    });
  });
}

const ACCEPTS: Readonly<Record<Operator, (order: number) => boolean>> = {
  "=": (order) => order === 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

/** Tells whether a row has a value that fails a comparison. A NULL does not count, as it may stand for a bad cell. */
export function rowRejecter(comparisons: readonly Comparison[], columns: readonly Column[]): (row: Row) => boolean {
  const tests = comparisons.map(({ at, operator, value }) => {
    const [compare, accepts] = [comparator(columns[at].type), ACCEPTS[operator]];
    return (row: Row) => row[at] !== null && !accepts(compare(row[at], value));
  });
  return (row) => tests.some((rejects) => rejects(row));
}
