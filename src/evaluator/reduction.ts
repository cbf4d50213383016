import { definitionOf } from "../functions/registry.js";
import type { AggregateCall } from "../plan/expression.js";
import { fromByteForm, toByteForm } from "../types/byte-form.js";
import { field, structType } from "../types/data-type.js";
import { type HashKey, hashKey } from "../types/ordering.js";
import type { Value } from "../types/value.js";
import { spend } from "../types/work.js";
import type { Callable } from "./implementation.js";

type Rows = readonly number[];

/** Where the rows stood in the aggregate's input, which Spark slices evenly into partitions. */
export interface Positions {
  readonly length: number;
  of(row: number): number;
}

/**
 * Aggregates some of the rows of the argument vectors, given already filtered and in order. Without `positions`, they
 * are taken for the whole input.
 */
export type Reducer = (args: readonly (readonly Value[])[], rows: Rows, positions?: Positions) => Value;

export function compileReducer(call: AggregateCall): Reducer {
  if (call.onByteForms) return byteFormReducer(call);
  const definition = definitionOf(call.name, "aggregate");
  const reduce = definition.reduce(call) as Callable;
  const keyOf = hashKey(structType(call.args.map(({ type }) => field("", type))));
  return (args, rows, positions) => {
    spend(rows.length * Math.max(args.length, 1));
    const seen = new Set<HashKey>();
    const counts = (row: number) =>
      (definition.takes === "nullable" || args.every((arg) => arg[row] !== null)) &&
      (!call.distinct || seen.size < seen.add(keyOf(args.map((arg) => arg[row]))).size);
    const valuesOf = (arg: readonly Value[], kept: Rows) => kept.map((row) => arg[row]);
    if (!definition.inPartials) {
      const kept = rows.filter(counts);
      return reduce(...args.map((arg) => valuesOf(arg, kept)));
    }
    const runs = runsOf(rows, call.partitions ?? 1, positions).map((run) => run.filter(counts));
    return reduce(...args.map((arg) => runs.map((run) => valuesOf(arg, run))));
  };
}

/** What the call gives for no rows. */
export function emptyResult(call: AggregateCall): Value {
  const none = call.args.map(() => []);
  return compileReducer(call)(none, []);
}

function byteFormReducer(call: AggregateCall): Reducer {
  const decoders = call.args.map(({ type }) => fromByteForm(type));
  const args = call.args.map((arg, i) => (arg.kind === "literal" ? { ...arg, value: decoders[i](arg.value) } : arg));
  const reduce = compileReducer({ ...call, args, onByteForms: undefined });
  const encode = toByteForm(call.type);
  return (vectors, rows, positions) => {
    const decoded = vectors.map((vector, i) => vector.map(decoders[i]));
    return encode(reduce(decoded, rows, positions));
  };
}

/** Which of so many even slices of `length` rows holds a position. */
function partitionAt(position: number, length: number, partitions: number): number {
  return Math.floor(((position + 1) * Math.min(partitions, length) - 1) / length);
}

function runsOf(rows: Rows, partitions: number, positions?: Positions): Rows[] {
  if (partitions === 0) return [rows];
  const length = positions?.length ?? rows.length;
  const runs: number[][] = [[]];
  let current = -1;
  rows.forEach((row, index) => {
    const partition = partitionAt(positions?.of(row) ?? index, length, partitions);
    if (partition !== current) runs.push([]);
    current = partition;
    runs[runs.length - 1].push(row);
  });
  return runs;
}
