import { createContext, Script } from "node:vm";
import { limitExceeded } from "../errors/query-error.js";
import { definitionOf } from "../functions/registry.js";
import type { AggregateCall, Expression } from "../plan/expression.js";
import type { Plan } from "../plan/plan.js";
import { allSteps } from "../plan/references.js";
import { children, expressionsOf, someExpression } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { sizeOf, variesInSize } from "../types/value-size.js";
import type { Kernel } from "./kernel.js";

/** How long a kernel may hold the server's thread before its work moves to a thread of its own. */
export const TIME_SLICE_MS = 400;

/** How long work that cannot move may hold the thread before its query fails. */
const LONGEST_HOLD_MS = 60_000;
/** One value of this size, or a full batch of values a fiftieth of it, is worth the thread that watching starts. */
const LARGE = 16_384;
/** Merely making this many values of the engine's bytes takes much of a slice. */
const MOST_VALUES = 5_000_000;

/** Thrown when work outlasts its slice. It names the functions that were working through large values, if any were. */
export class TooSlow extends Error {
  constructor(readonly functions: readonly string[] = []) {
    super();
  }
}

/** Whether this very call can be busy for ever though its rows are small. */
export function isUnbounded(expression: Expression): boolean {
  if (expression.kind !== "call") return false;
  const definition = definitionOf(expression.name);
  return (
    (definition.kind === "scalar" && definition.unbounded === true) ||
    expression.args.some((arg) => arg.kind === "lambda" || (arg.kind === "literal" && sizeOf(arg.value, LARGE) > LARGE))
  );
}

export function mayRunAway(expression: Expression): boolean {
  return someExpression(expression, isUnbounded);
}

export function planMayRunAway(plan: Plan): boolean {
  return [...allSteps(plan, { subqueries: true })].some((step) => expressionsOf(step).some(mayRunAway));
}

/** Watches the kernels of one query. Each of the engine's threads calls them, so after one overrun none gets more time. */
export function watcher(milliseconds: () => number): <T>(work: () => T) => T {
  let hasOverrun = false;
  return (work) => {
    if (hasOverrun) throw new TooSlow();
    try {
      return withinTime(milliseconds(), work);
    } catch (error) {
      hasOverrun = error instanceof TooSlow;
      throw error;
    }
  };
}

/** Gives an expression's kernel back, made to keep to a time limit whenever its inputs are large. */
export type Guard = (expression: Expression, kernel: Kernel) => Kernel;

/** Guards the kernels of one query. A function that `canMove` to another thread gets one slice, and others far longer. */
export function guardian(canMove: (name: string) => boolean): Guard {
  const watch = watcher(() => TIME_SLICE_MS);
  const watchLong = watcher(() => LONGEST_HOLD_MS);
  // Aggregates move together, or the query would start over for each.
  const aggregates = new Set<string>();
  return (expression, kernel) => {
    if (expression.kind === "aggregate") aggregates.add(aggregateName(expression));
    const sized = kernel.inputs.flatMap(({ type }, index) => (variesInSize(type) ? [index] : []));
    if (sized.length === 0) return kernel;
    const movableNames = () =>
      (expression.kind === "aggregate" ? [...aggregates] : functionsOnSizedValues(expression)).filter(canMove);
    const admit = (values: number) => {
      if (values > MOST_VALUES && movableNames().length > 0) throw new TooSlow(movableNames());
    };
    const run: Kernel["run"] = (inputs, length, output) => {
      const work = () => kernel.run(inputs, length, output);
      if (!sized.some((index) => isLarge(inputs[index], length))) return work();
      const movable = movableNames();
      try {
        return movable.length > 0 ? watch(work) : watchLong(work);
      } catch (error) {
        if (!(error instanceof TooSlow)) throw error;
        if (movable.length > 0) throw new TooSlow(movable);
        throw limitExceeded("The time in milliseconds that one function took for a batch of rows", LONGEST_HOLD_MS);
      }
    };
    return { ...kernel, run, admit };
  };
}

/** Finer than the function's name, since the engine may compute other calls of it by itself. */
export function aggregateName({ name, display }: AggregateCall): string {
  return `${name} ${display}`;
}

/** Sizes are squared, since some functions take that long. */
function isLarge(values: ArrayLike<Value>, length: number): boolean {
  let squares = 0;
  for (let row = 0; row < length && squares <= LARGE ** 2; row++) squares += sizeOf(values[row], LARGE) ** 2;
  return squares > LARGE ** 2;
}

export function takesSizedValues(expression: Expression): boolean {
  return expression.kind === "call" && expression.args.some(({ type }) => variesInSize(type));
}

function functionsOnSizedValues(expression: Expression): string[] {
  const own = expression.kind === "call" && takesSizedValues(expression) ? [expression.name] : [];
  return own.concat(children(expression).flatMap(functionsOnSizedValues));
}

/** For work that cannot move to another thread, and can be repeated. Time that a busy machine withheld does not count. */
export function withinProcessorTime<T>(what: string, work: () => T): T {
  const start = process.cpuUsage();
  for (let milliseconds = 2 * TIME_SLICE_MS; ; milliseconds *= 2) {
    try {
      return withinTime(milliseconds, work);
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error;
      const { user, system } = process.cpuUsage(start);
      if (user + system > TIME_SLICE_MS * 1000)
        throw limitExceeded(`The time in milliseconds for ${what}`, 2 * TIME_SLICE_MS);
    }
  }
}

let sandbox: { script: Script; context: { work?: () => unknown } } | undefined;

/** A script's timeout is the one way to stop running JavaScript, a regular expression included, from its own thread. */
function withinTime<T>(milliseconds: number, work: () => T): T {
  sandbox ??= { script: new Script("work()"), context: createContext({}) };
  sandbox.context.work = work;
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout: milliseconds, displayErrors: false });
  } catch (error) {
    const timedOut =
      typeof error === "object" && error !== null && "code" in error && error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
    throw timedOut ? new TooSlow() : error;
  } finally {
    sandbox.context.work = undefined;
  }
}
