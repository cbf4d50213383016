// Over a window, DuckDB would hand each row a list of its whole frame. Where the frame starts with the partition, as in
// `skewness(x) OVER (ORDER BY t)`, the rows instead pass in order through a kernel that keeps the aggregate so far.

import { internalError } from "../../errors/query-error.js";
import { compileAccumulator, isRunningFrame, type RowAccumulator } from "../../evaluator/accumulation.js";
import { fold } from "../../evaluator/folding.js";
import type { Kernel } from "../../evaluator/kernel.js";
import { emptyResult } from "../../evaluator/reduction.js";
import type { QueryClock } from "../../functions/definition.js";
import { type Sql, sql } from "../../functions/sql.js";
import {
  type AggregateCall,
  type Column,
  columnFor,
  type Frame,
  newColumn,
  type WindowCall,
} from "../../plan/expression.js";
import { fingerprint } from "../../plan/fingerprint.js";
import type { Definition } from "../../plan/plan.js";
import { mapChildren } from "../../plan/traversal.js";
import { BOOLEAN, INTEGER } from "../../types/data-type.js";
import { literalSql } from "../sql-text.js";
import type { AggregateSetting } from "./aggregates.js";
import { columnName } from "./expressions.js";
import { continued, extended, type Flow, fenced } from "./flow.js";
import { windowClauses } from "./windows.js";

export interface RunningAggregate {
  readonly column: Column;
  readonly window: WindowCall;
  readonly call: AggregateCall;
  readonly start: () => RowAccumulator;
}

/** Undefined unless the call has such a frame and its function an accumulator. */
export function asRunningAggregate(
  { column, expression: window }: Definition<WindowCall>,
  clock: QueryClock,
): RunningAggregate | undefined {
  if (window.function.kind !== "aggregate" || !isRunningFrame(window.frame)) return undefined;
  const call = mapChildren(window.function, (child) => fold(child, clock));
  const start = compileAccumulator(call);
  return start && { column, window, call, start };
}

/** Adds a column for each aggregate. The rows may come in another order. */
export function withRunningAggregates(
  input: Flow,
  aggregates: readonly RunningAggregate[],
  setting: AggregateSetting,
): Flow {
  const byWindow = new Map<string, RunningAggregate[]>();
  for (const aggregate of aggregates) {
    const key = fingerprint({ ...aggregate.window, function: aggregates[0].call });
    byWindow.set(key, [...(byWindow.get(key) ?? []), aggregate]);
  }
  return [...byWindow.values()].reduce((rows, sharing) => accumulated(rows, sharing, setting), input);
}

function accumulated(input: Flow, aggregates: readonly RunningAggregate[], setting: AggregateSetting): Flow {
  const { statement, expressions } = setting;
  const [{ window }] = aggregates;
  const clauses = windowClauses(window, setting);
  const [place, end, isEnd] = [sql`o`, sql`n`, sql`n`].map((prefix) => statement.newName(prefix));
  const keys = clauses.partition.map(() => statement.newName(sql`k`));
  const endsHere = window.frame.unit === "rows" && window.frame.end.kind === "currentRow";
  const numbered = extended(input, [
    ...clauses.partition.map((key, i) => sql`${key} AS ${keys[i]}`),
    sql`row_number() ${clauses.overRows} AS ${place}`,
    sql`${endsSomeFrame(window.frame, clauses)} AS ${isEnd}`,
    ...(endsHere ? [] : [sql`count(*) ${clauses.overFrame} AS ${end}`]),
  ]);
  const soFar = aggregates.map(({ column }) => (endsHere ? columnName(column) : statement.newName(sql`n`)));
  const results = aggregates.map(({ call, start }, i) => {
    const counts = call.filter ? sql`(${expressions.condition(call.filter)})` : sql`true`;
    const args = [place, isEnd, counts, ...call.args.map((arg) => expressions.sql(arg))];
    return sql`${statement.callKernel(runningKernel(call, start), args, call.type, true)} AS ${soFar[i]}`;
  });
  const inOrder = continued(input, sql`FROM (${numbered.sql}) ORDER BY ${[...keys, place]}`);
  // The fences keep the kernels on one thread, and filters above them.
  const output = fenced(extended(fenced(inOrder), results));
  if (endsHere) return output;
  const all = sql`OVER (${partitionedBy(keys)} ORDER BY ${place} ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)`;
  const atEnds = aggregates.map(({ call, column }, i) => {
    const [empty, atEnd] = [
      literalSql(emptyResult(call), call.type),
      sql`nth_value(${soFar[i]}, greatest(${end}, 1)) ${all}`,
    ];
    return sql`CASE WHEN ${end} = 0 THEN ${empty} ELSE ${atEnd} END AS ${columnName(column)}`;
  });
  return extended(output, atEnds);
}

/** A result that no frame ends with is not computed, since it might fail or be large. */
function endsSomeFrame({ unit, end }: Frame, { overRows, overPeers }: ReturnType<typeof windowClauses>): Sql {
  if (unit === "range") return sql`row_number() ${overRows} = count(*) ${overPeers}`;
  if (end.kind !== "rows") return sql`true`;
  const hasRowAfter = (distance: number) => sql`lead(true, ${distance}, false) ${overRows}`;
  return end.offset < 0
    ? hasRowAfter(-end.offset)
    : sql`row_number() ${overRows} > ${end.offset} OR NOT ${hasRowAfter(1)}`;
}

function partitionedBy(keys: readonly Sql[]): Sql {
  return keys.length > 0 ? sql`PARTITION BY ${keys}` : sql``;
}

/** Takes each row's place in its partition, whether its result is wanted, whether it counts, and the arguments. */
function runningKernel(call: AggregateCall, start: () => RowAccumulator): Kernel {
  let accumulator: RowAccumulator | undefined;
  let lastPlace = 0;
  const flags = [newColumn("wanted", BOOLEAN, false), newColumn("counts", BOOLEAN, true)];
  return {
    inputs: [newColumn("place", INTEGER, false), ...flags, ...call.args.map(columnFor)],
    run([places, wanted, counts, ...args], length, output) {
      const nulls: number[] = [];
      for (let row = 0; row < length; row++) {
        if (places[row] === 1) [accumulator, lastPlace] = [start(), 0];
        if (!accumulator || places[row] !== ++lastPlace) throw internalError("A window's rows came out of order.");
        if (counts[row]) accumulator.add(args, row);
        const value = wanted[row] ? accumulator.result() : null;
        if (value === null) nulls.push(row);
        else output[row] = value;
      }
      return nulls;
    },
  };
}
