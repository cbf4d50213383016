// An aggregate in two halves that can run in different places: one gathers the rows of each group, the other reduces them.
import { definitionOf } from "../functions/registry.js";
import type { AggregateCall } from "../plan/expression.js";
import { arrayType, type DataType, field, INTEGER, structType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { compileReducer } from "./reduction.js";

/** The call that gives each group as an array of structs. Constant arguments, once folded, are left out. */
export function gathering(call: AggregateCall): AggregateCall {
  const args = call.args.filter(({ kind }) => kind !== "literal");
  const type = arrayType(structType(gatheredTypes(call).map((member) => field("", member))));
  return { ...call, gathers: true, args, type, nullable: true };
}

/** Where partitions show in the result, a last field holds each row's, or NULL if that is not known. */
export function gathersPartition({ name }: AggregateCall): boolean {
  return definitionOf(name, "aggregate").inPartials === true;
}

export function gatheredTypes(call: AggregateCall, hasPartition = gathersPartition(call)): DataType[] {
  const types = call.args.filter(({ kind }) => kind !== "literal").map(({ type }) => type);
  return hasPartition ? [...types, INTEGER] : types;
}

/** Reduces one group of `gathering(call)`, given as a vector for each field. */
export function compileGroupReducer(
  call: AggregateCall,
): (fields: readonly (readonly Value[])[], length: number) => Value {
  const reduce = compileReducer(call);
  return (fields, length) => {
    let used = 0;
    const args = call.args.map((arg) =>
      arg.kind === "literal" ? new Array<Value>(length).fill(arg.value) : fields[used++],
    );
    const rows = new Array<number>(length);
    for (let row = 0; row < length; row++) rows[row] = row;
    const partitions = fields.at(used);
    if (typeof partitions?.[0] !== "number") return reduce(args, rows);
    // With as many positions as partitions, each position is its own partition.
    return reduce(args, rows, { length: call.partitions || 1, of: (row) => Number(partitions[row]) });
  };
}
