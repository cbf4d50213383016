// For an aggregate that the engine lacks, it gathers the rows of each group, which are then reduced here.
import type { AggregateCall } from "../plan/expression.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { compileReducer } from "./reduction.js";

/** Constant arguments, once folded, are not gathered. */
export function gatheredTypes(call: AggregateCall): DataType[] {
  return call.args.filter(({ kind }) => kind !== "literal").map(({ type }) => type);
}

/** Reduces one group, given as a vector for each of the gathered types. */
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
    return reduce(args, rows);
  };
}
