import { fold } from "../../evaluator/folding.js";
import { compileReducer } from "../../evaluator/reduction.js";
import type { AggregateCall } from "../../plan/expression.js";
import { isGlobal } from "../../plan/grouping-sets.js";
import type { Aggregate } from "../../plan/plan.js";
import { mapChildren } from "../../plan/traversal.js";
import { withPositiveZeros } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { groupRows, rowComparator, rowKeys } from "./row-keys.js";
import type { Scope } from "./scope.js";
import { NO_ROW, rowNumbers, rowsWhere, type Table } from "./table.js";

interface Group {
  readonly rows: readonly number[];
  /** Which keys its grouping set holds. */
  readonly members: readonly number[];
}

export function runAggregate(operator: Aggregate, input: Table, scope: Scope): Table {
  const { keys, aggregates, sets } = operator;
  for (const { column, expression } of keys) input.define(column, expression);
  const groupsOf = (members: readonly number[]): Group[] => {
    scope.spend(input.length);
    const found = groupRows(
      rowKeys(
        input,
        members.map((index) => keys[index].column),
      ),
    );
    return [...found.values()].map((rows) => ({ rows, members }));
  };
  const groups = isGlobal(operator)
    ? [{ rows: rowNumbers(input.length), members: [] }]
    : (sets?.members ?? [rowNumbers(keys.length)]).flatMap(groupsOf).sort((a, b) => a.rows[0] - b.rows[0]);

  const output = scope.table(groups.length);
  keys.forEach(({ column }, index) => {
    output.supply(column, () => {
      const values = input.read(column);
      return groups.map(({ rows, members }) => (members.includes(index) ? withPositiveZeros(values[rows[0]]) : null));
    });
  });
  for (const { column, expression } of aggregates) {
    output.supply(column, () => {
      const reduce = aggregatorOver(expression, input, scope);
      return groups.map(({ rows }) => reduce(rows));
    });
  }
  if (sets) {
    const idOf = ({ members }: Group) =>
      keys.reduce((id, _, index) => id * 2n + (members.includes(index) ? 0n : 1n), 0n);
    output.supply(sets.id, () => groups.map(idOf));
  }
  return output;
}

/** Prepares to aggregate any group of a table's rows. Only a window computes arguments for rows that FILTER drops. */
export function aggregatorOver(written: AggregateCall, table: Table, scope: Scope): (rows: readonly number[]) => Value {
  const call = mapChildren(written, (child) => fold(child, scope.query.clock));
  const passing = rowsWhere(table, call.filter ? [call.filter] : []);
  const kept = call.filter ? table.select(passing) : table;
  const positions = new Array<number>(table.length).fill(NO_ROW);
  passing.forEach((row, position) => {
    positions[row] = position;
  });
  const isWindow = call.partitions === 0;
  const args = written.args.map((arg) =>
    isWindow && call.filter ? table.evaluate(arg).filter((_, row) => positions[row] !== NO_ROW) : kept.evaluate(arg),
  );
  const compare = rowComparator(kept, call.orderBy);
  const reduce = compileReducer(call);
  const inInput = { length: table.length, of: (position: number) => passing[position] };
  return (rows) => {
    const members = rows.map((row) => positions[row]).filter((position) => position !== NO_ROW);
    return reduce(args, call.orderBy.length > 0 ? members.sort(compare) : members, inInput);
  };
}
