import type { QueryClock } from "../functions/definition.js";
import { type Column, type Expression, newColumn } from "../plan/expression.js";
import { usedColumns } from "../plan/references.js";
import { mapChildren } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { compileKernel, type Kernel } from "./kernel.js";
import { compileSimdProgram, type SimdProgram } from "./simd-program.js";

type Inputs = readonly ArrayLike<Value>[];
type Source = (inputs: Inputs, length: number) => ArrayLike<Value>;
/** Fills `results`, and returns the rows that are NULL. */
type Doubles = (inputs: Inputs, length: number, results: Float64Array) => number[];

/** A kernel that first computes, for all rows at once, the parts that have SIMD routines. */
export function compileBatchedKernel(expression: Expression, clock: QueryClock): Kernel {
  const inputs = [...usedColumns(expression).values()];
  return { inputs, run: compile(expression, inputs, clock) };
}

function compile(expression: Expression, columns: readonly Column[], clock: QueryClock): Kernel["run"] {
  const batched = new Map<number, Doubles>();
  const hoist = (part: Expression): Expression => {
    if (part.kind !== "call") return part;
    const program = compileSimdProgram(part, clock);
    if (!program) return mapChildren(part, hoist);
    const column = newColumn(part.display, part.type, true);
    batched.set(column.id, withOperands(program, columns, clock));
    return column;
  };
  const rest = hoist(expression);
  const whole = rest.kind === "column" ? batched.get(rest.id) : undefined;
  const { inputs, run } = compileKernel(rest, clock);
  const sources = inputs.map(({ id }): Source => {
    const doubles = batched.get(id);
    const position = columns.findIndex((column) => column.id === id);
    return doubles ? asSource(doubles) : (all) => all[position];
  });
  return (all, length, output) => {
    if (whole && output instanceof Float64Array) return whole(all, length, output);
    const values = sources.map((source) => source(all, length));
    return run(values, length, output);
  };
}

function withOperands(program: SimdProgram, columns: readonly Column[], clock: QueryClock): Doubles {
  const operands = program.operands.map((operand) => ({
    position: columns.findIndex(({ id }) => operand.kind === "column" && id === operand.id),
    run: compile(operand, columns, clock),
    buffer: reusedDoubles(),
  }));
  return (inputs, length, results) => {
    let nulls: number[] = [];
    const values = operands.map(({ position, run, buffer }) => {
      const column = inputs[position];
      if (column instanceof Float64Array) return column;
      const computed = buffer(length);
      nulls = nulls.concat(run(inputs, length, computed));
      return computed;
    });
    program.run(values, length, results);
    return nulls;
  };
}

function asSource(doubles: Doubles): Source {
  const buffer = reusedDoubles();
  return (inputs, length) => {
    const results = buffer(length);
    const nulls = doubles(inputs, length, results);
    if (nulls.length === 0) return results;
    const values: Value[] = Array.from(results);
    for (const row of nulls) values[row] = null;
    return values;
  };
}

function reusedDoubles(): (length: number) => Float64Array {
  let doubles = new Float64Array(0);
  return (length) => {
    if (doubles.length < length) doubles = new Float64Array(length);
    return doubles.subarray(0, length);
  };
}
