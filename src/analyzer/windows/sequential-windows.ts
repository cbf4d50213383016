import { internalError } from "../../errors/query-error.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { definitionOf } from "../../functions/registry.js";
import type { Expression, WindowCall } from "../../plan/expression.js";
import type { RowSource } from "../../plan/plan.js";
import { vectorValues } from "../../types/batch.js";
import { type DataType, INTEGER, STRING } from "../../types/data-type.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import { letOthersIn } from "../../types/turns.js";
import type { Value } from "../../types/value.js";

type Scan = (values: readonly Value[]) => readonly Value[];

/**
 * Rewrites a window function that must visit rows in order, such as `ewm`, as an external call. A built-in window
 * numbers the rows, so `ewm(x) OVER (PARTITION BY k ORDER BY t)` becomes a call on `k`, that number and `x`. Other
 * window calls stay as they are.
 */
export function withSequentialScan(window: WindowCall, binder: Binder): Expression {
  const { function: call, partitionBy, type, nullable, display } = window;
  const scan = call.kind === "call" && definitionOf(call.name, "window").sequential?.(call);
  if (!scan) return window;
  const count = binder.call("count", literal(1, INTEGER));
  if (count.kind !== "aggregate") throw internalError("count is not an aggregate.");
  const position = { ...window, function: count, type: count.type, nullable: false };
  const key = binder.call("named_struct", ...partitionBy.flatMap((part, i) => [literal(`_${i}`, STRING), part]));
  const args = [key, position, call.args[0]];
  const source = scanningSource(
    display,
    scan,
    args.map((arg) => arg.type),
  );
  return { kind: "external", args, source, deterministic: true, readsAllRows: true, type, nullable, display };
}

/** The rows come in any order, so it holds them all until the last has come. */
function scanningSource(description: string, scan: Scan, types: readonly DataType[]): RowSource {
  const keyOf = hashKey(types[0]);
  return {
    description,
    async *produce([input]) {
      const partitions = new Map<HashKey, Partition>();
      const owners: Partition[][] = [];
      for await (const { columns, length } of input) {
        const [keys, positions, values] = columns.map((vector, i) => vectorValues(vector, types[i], length));
        const add = (key: HashKey, row: number) => {
          const partition = partitions.get(key) ?? new Partition();
          partitions.set(key, partition);
          partition.add(Number(positions[row]) - 1, values[row]);
          return partition;
        };
        owners.push(keys.map(keyOf).map(add));
      }
      for (const batch of owners) {
        await letOthersIn();
        yield { length: batch.length, columns: [batch.map((partition) => partition.nextResult(scan))] };
      }
    },
  };
}

/** Takes rows in any order, and gives their results in that same order. */
class Partition {
  private readonly positions: number[] = [];
  private readonly values: Value[] = [];
  private results: readonly Value[] | undefined;
  private answered = 0;

  add(position: number, value: Value): void {
    this.positions.push(position);
    this.values.push(value);
  }

  nextResult(scan: Scan): Value {
    this.results ??= scan(this.inWindowOrder());
    return this.results[this.positions[this.answered++]];
  }

  private inWindowOrder(): Value[] {
    const sorted = this.values.slice();
    for (const [row, position] of this.positions.entries()) sorted[position] = this.values[row];
    return sorted;
  }
}
