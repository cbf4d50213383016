import { compileAccumulator, isRunningFrame } from "../../evaluator/accumulation.js";
import { fold } from "../../evaluator/folding.js";
import type { WindowPartition } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { type AggregateCall, ascending, type FrameBound, type WindowCall } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import { mapChildren } from "../../plan/traversal.js";
import { comparator } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { aggregatorOver } from "./aggregate.js";
import { groupRows, rowComparator, rowKeys, sortTable } from "./row-keys.js";
import type { Scope } from "./scope.js";
import { rowNumbers, type Table, type Values } from "./table.js";

type Peers = ReturnType<WindowPartition["peers"]>;

/** As in Spark, rows come out sorted for the last window. */
export function runWindow(definitions: readonly Definition<WindowCall>[], input: Table, scope: Scope): Table {
  return definitions.reduce((table, { column, expression: call }) => {
    scope.spend(table.length);
    const sorted = sortTable(table, [...call.partitionBy.map(ascending), ...call.orderBy]);
    return sorted.supply(column, () =>
      [...groupRows(rowKeys(sorted, call.partitionBy)).values()].flatMap((rows) =>
        computePartition(call, sorted.select(rows), scope),
      ),
    );
  }, input);
}

function computePartition(call: WindowCall, table: Table, scope: Scope): Value[] {
  const peers = peersOf(call, table);
  const [startOf, endOf] = [boundFinder(call, "start", table, peers), boundFinder(call, "end", table, peers)];
  const frame = (row: number) => ({ start: startOf(row), end: Math.max(startOf(row), endOf(row)) });
  const rows = rowNumbers(table.length);
  if (call.function.kind === "call") {
    const folded = mapChildren(call.function, (child) => fold(child, scope.query.clock));
    const compute = definitionOf(folded.name, "window").compile(folded);
    const args = call.function.args.map((arg) => table.evaluate(arg));
    const partition = { size: table.length, args, peers: (row: number) => peers[row], frame };
    return rows.map((row) => compute(partition, row));
  }
  const running = isRunningFrame(call.frame) && runningResults(call.function, table, scope);
  if (running) return rows.map((row) => running(frame(row).end));
  const reduce = aggregatorOver(call.function, table, scope);
  let last: { start: number; end: number; value: Value } | undefined;
  return rows.map((row) => {
    const { start, end } = frame(row);
    if (last?.start !== start || last.end !== end) {
      scope.spend((end - start) / 4);
      last = { start, end, value: reduce(rows.slice(start, end)) };
    }
    return last.value;
  });
}

/** Gives the aggregate of the rows before `end`, which must never go back. */
function runningResults(written: AggregateCall, table: Table, scope: Scope): ((end: number) => Value) | undefined {
  const call = mapChildren(written, (child) => fold(child, scope.query.clock));
  const accumulator = compileAccumulator(call)?.();
  if (!accumulator) return undefined;
  const counts = call.filter && table.evaluate(call.filter);
  const args = written.args.map((arg) => table.evaluate(arg));
  let added = 0;
  return (end) => {
    for (; added < end; added++) if (!counts || counts[added]) accumulator.add(args, added);
    // A percentile or a set may take a pass over all that it holds.
    scope.spend(end / 64);
    return accumulator.result();
  };
}

function peersOf({ orderBy }: WindowCall, table: Table): Peers[] {
  const compare = rowComparator(table, orderBy);
  const peers: Peers[] = [];
  for (let start = 0, index = 0; start < table.length; start = peers.length, index++) {
    let end = start + 1;
    while (end < table.length && compare(start, end) === 0) end++;
    for (let row = start; row < end; row++) peers.push({ start, end, index });
  }
  return peers;
}

/** For each row, the first row of its frame or the one after the last. */
function boundFinder(
  call: WindowCall,
  side: "start" | "end",
  table: Table,
  peers: readonly Peers[],
): (row: number) => number {
  const bound: FrameBound = call.frame[side];
  const past = side === "end" ? 1 : 0;
  switch (bound.kind) {
    case "unbounded":
      return () => past * table.length;
    case "currentRow":
      return call.frame.unit === "rows" ? (row) => row + past : (row) => peers[row][side];
    case "rows":
      return (row) => Math.min(Math.max(row + bound.offset + past, 0), table.length);
    case "value": {
      const [key] = call.orderBy;
      const [keys, edges] = [table.evaluate(key.expression), table.evaluate(bound.edge)];
      const compare = comparator(key.expression.type);
      return (row) =>
        firstWhere(keys, (value) => {
          const forwards = value === null || edges[row] === null ? key.nullsFirst : key.ascending;
          const order = compare(value, edges[row]) * (forwards ? 1 : -1);
          return side === "start" ? order >= 0 : order > 0;
        });
    }
  }
}

function firstWhere(sorted: Values, test: (value: Value) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
