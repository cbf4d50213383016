import { ascending, type Expression, newColumn } from "../../plan/expression.js";
import { reversesMatches, streamedSide } from "../../plan/join-order.js";
import type { Join } from "../../plan/plan.js";
import { conjuncts, isEquality, outerColumns, usedColumns } from "../../plan/references.js";
import { groupRows, rowComparator, rowKeys } from "./row-keys.js";
import type { Scope } from "./scope.js";
import { concatenate, NO_ROW, rowNumbers, rowsWhere, type Table } from "./table.js";

/** The right side's rows, and those of them that each left row may match. */
interface Candidates {
  readonly right: Table;
  readonly rowsFor: (leftRow: number) => readonly number[];
  readonly equalities: readonly Equality[];
}

interface Equality {
  readonly left: Expression;
  readonly right: Expression;
}

type Pair = readonly [left: number, right: number];

export function runJoin(join: Join, scope: Scope): Table {
  const left = scope.run(join.left);
  const conditions = join.condition ? conjuncts(join.condition) : [];
  const isLateral = join.lateral && outerColumns(join.right).some(({ id }) => left.has(id));
  const { right, rowsFor, equalities } = isLateral
    ? lateralCandidates(join, left, scope)
    : hashCandidates(conditions, left, scope.run(join.right));
  const tableOf = (pairs: readonly Pair[]) =>
    scope.table(pairs.length, [
      { table: left, rows: pairs.map((pair) => pair[0]) },
      { table: right, rows: pairs.map((pair) => pair[1]) },
    ]);

  const leftRows = rowNumbers(left.length);
  scope.spend(leftRows.reduce((count, row) => count + rowsFor(row).length, 0));
  const candidates = leftRows.flatMap((row) => rowsFor(row).map((match): Pair => [row, match]));
  const matches = rowsWhere(tableOf(candidates), conditions).map((index) => candidates[index]);
  const unmatched = (side: 0 | 1) => {
    const matched = new Set(matches.map((pair) => pair[side]));
    return rowNumbers((side === 0 ? left : right).length).filter((row) => !matched.has(row));
  };
  const direction = reversesMatches(join) ? -1 : 1;
  const byLeft = (pairs: Pair[]) => pairs.sort((a, b) => a[0] - b[0] || direction * (a[1] - b[1]));
  const byRight = (pairs: Pair[]) => pairs.sort((a, b) => a[1] - b[1] || direction * (a[0] - b[0]));
  const withLeft = () => byLeft([...matches, ...unmatched(0).map((row): Pair => [row, NO_ROW])]);
  const rightOnly = () => unmatched(1).map((row): Pair => [NO_ROW, row]);

  switch (join.type) {
    case "inner":
    case "cross":
      return tableOf(streamedSide(join) === "left" ? byLeft(matches) : byRight(matches));
    case "semi":
      return left.select([...new Set(matches.map((pair) => pair[0]))]);
    case "anti":
      return left.select(unmatched(0));
    case "left":
      return tableOf(withLeft());
    case "right":
      return tableOf(byRight([...matches, ...rightOnly()]));
    case "full":
      return tableOf(inKeyOrder([...withLeft(), ...rightOnly()], equalities, left, right, scope));
  }
}

function hashCandidates(conditions: readonly Expression[], left: Table, right: Table): Candidates {
  const equalities = conditions.flatMap((condition) => asEquality(condition, left, right) ?? []);
  // Spark tests the conditions on one side first, so the keys of rows that fail them raise no errors.
  const keysOf = (table: Table, side: keyof Equality) => {
    const rows = rowsWhere(
      table,
      conditions.filter((condition) => readsOnly(condition, table)),
    );
    const keys = rowKeys(
      table.select(rows),
      equalities.map((equality) => equality[side]),
    );
    return { rows, keys };
  };
  const [own, other] = [keysOf(left, "left"), keysOf(right, "right")];
  const groups = new Map([...groupRows(other.keys)].map(([key, group]) => [key, group.map((i) => other.rows[i])]));
  const matches = new Map(own.rows.map((row, i) => [row, groups.get(own.keys[i])]));
  return { right, equalities, rowsFor: (row) => matches.get(row) ?? [] };
}

function readsOnly(expression: Expression, table: Table): boolean {
  const ids = [...usedColumns(expression).keys()];
  return ids.length > 0 && ids.every((id) => table.has(id));
}

function asEquality(condition: Expression, left: Table, right: Table): Equality | undefined {
  if (!isEquality(condition)) return undefined;
  const [a, b] = condition.args;
  if (readsOnly(a, left) && readsOnly(b, right)) return { left: a, right: b };
  return readsOnly(b, left) && readsOnly(a, right) ? { left: b, right: a } : undefined;
}

function lateralCandidates(join: Join, left: Table, scope: Scope): Candidates {
  const outer = outerColumns(join.right);
  const vectors = outer.map((column) => left.read(column));
  const parts = rowNumbers(left.length).map((row) =>
    scope
      .withOuter(
        outer,
        vectors.map((values) => values[row]),
      )
      .run(join.right),
  );
  let total = 0;
  const ranges = parts.map(({ length }) => {
    total += length;
    return rowNumbers(length, total - length);
  });
  return { right: concatenate(parts, scope), equalities: [], rowsFor: (row) => ranges[row] };
}

/** Spark merges sorted sides for a full join, so its rows come in the order of their keys. */
function inKeyOrder(pairs: Pair[], equalities: readonly Equality[], left: Table, right: Table, scope: Scope): Pair[] {
  const keys = scope.table(pairs.length);
  const columns = equalities.map((equality) => {
    const column = newColumn("key", equality.left.type, true);
    const [leftValues, rightValues] = [left.evaluate(equality.left), right.evaluate(equality.right)];
    keys.supply(column, () => pairs.map(([l, r]) => (l === NO_ROW ? rightValues[r] : leftValues[l])));
    return column;
  });
  return rowNumbers(pairs.length)
    .sort(rowComparator(keys, columns.map(ascending)))
    .map((index) => pairs[index]);
}
