import { definitionOf } from "../functions/registry.js";
import type { AggregateCall, Frame } from "../plan/expression.js";
import type { Value } from "../types/value.js";

/** An aggregate of the rows so far. */
export interface RowAccumulator {
  add(args: readonly ArrayLike<Value>[], row: number): void;
  result(): Value;
}

/** Whether each row's frame is that of the row before, and perhaps more rows at its end. */
export function isRunningFrame({ start, end }: Frame): boolean {
  return start.kind === "unbounded" && end.kind !== "unbounded";
}

/** What starts an accumulator for each partition, if the function has one. The call's constants must be folded. */
export function compileAccumulator(call: AggregateCall): (() => RowAccumulator) | undefined {
  const { accumulate, takes } = definitionOf(call.name, "aggregate");
  const start = !call.onByteForms && !call.distinct && call.orderBy.length === 0 && accumulate?.(call);
  if (!start) return undefined;
  return () => {
    const accumulator = start();
    return {
      add(args, row) {
        const values = args.map((arg) => arg[row]);
        if (takes === "nullable" || !values.includes(null)) accumulator.add(...(values as never[]));
      },
      result: () => accumulator.result(),
    };
  };
}
