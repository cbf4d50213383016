import type { QueryClock, SimdRoutine } from "../functions/definition.js";
import { mayFail } from "../functions/operators/fallibility.js";
import { definitionOf } from "../functions/registry.js";
import type { Call, Expression } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import { implementationOf } from "./implementation.js";
import { simd } from "./simd.js";

/** A tree of calls on doubles that runs in WebAssembly, a block of rows at a time. */
export interface SimdProgram {
  /** The parts of the tree that the caller computes. A NULL in any of them makes the result NULL. */
  readonly operands: readonly Expression[];
  run(operands: readonly Float64Array[], length: number, results: Float64Array): void;
}

/** The others only spare rows a trip out and back between these. */
const WORTH_THE_TRIP: readonly SimdRoutine[] = ["sin", "cos", "tan", "atan2", "hypot"];

function routineOf(expression: Expression): SimdRoutine | undefined {
  if (expression.kind !== "call") return undefined;
  const isOfDoubles = [expression, ...expression.args].every(({ type }) => type.kind === "double");
  return isOfDoubles ? definitionOf(expression.name, "scalar").simd : undefined;
}

/** Gives nothing for an expression that does not gain by it, or that has more parts than there are registers. */
export function compileSimdProgram(expression: Expression, clock: QueryClock): SimdProgram | undefined {
  if (!routineOf(expression)) return undefined;
  const { registers, step } = simd();
  const parts = partsInOrder(expression, registers.length);
  const calls = parts?.flatMap((part): [Call, SimdRoutine][] => {
    const routine = routineOf(part);
    return routine && part.kind === "call" ? [[part, routine]] : [];
  });
  if (!parts || !calls?.some(([, routine]) => WORTH_THE_TRIP.includes(routine))) return undefined;
  // Rows that a CASE would have skipped are computed too, which must have no effect.
  if (mayFail(expression) || !isDeterministic(expression)) return undefined;

  const registerOf = (part: Expression) => registers[parts.findIndex((other) => isSame(other, part))];
  const steps = calls.map(([call, routine]) =>
    step(routine, registerOf(call), call.args.map(registerOf), implementationOf(call, clock)),
  );
  const operands = parts.filter((part) => !routineOf(part));
  const [entries, exit] = [operands.map(registerOf), registerOf(expression)];
  return {
    operands,
    run(columns, length, results) {
      for (let start = 0; start < length; start += exit.length) {
        const count = Math.min(exit.length, length - start);
        for (let i = 0; i < entries.length; i++) entries[i].set(columns[i].subarray(start, start + count));
        for (const compute of steps) compute(count);
        results.set(count === exit.length ? exit : exit.subarray(0, count), start);
      }
    },
  };
}

function isSame(a: Expression, b: Expression): boolean {
  return a === b || (a.kind === "column" && b.kind === "column" && a.id === b.id);
}

/** Each distinct call and operand, after its arguments; nothing if there are more than `most`. */
function partsInOrder(root: Expression, most: number): Expression[] | undefined {
  const parts: Expression[] = [];
  const add = (part: Expression, depth: number): boolean => {
    if (parts.some((other) => isSame(other, part))) return true;
    const args = part.kind === "call" && routineOf(part) ? part.args : [];
    return depth < most && args.every((arg) => add(arg, depth + 1)) && parts.push(part) <= most;
  };
  return add(root, 0) ? parts : undefined;
}
