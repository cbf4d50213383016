import { Fallback } from "../errors/fallback.js";
import { limitExceeded } from "../errors/query-error.js";
import { definitionOf } from "../functions/registry.js";
import type { AggregateCall, Expression } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Plan } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import { children, expressionsOf, someExpression } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { sizeOf, variesInSize } from "../types/value-size.js";
import type { Kernel } from "./kernel.js";
import { withinProcessorTime } from "./processor-time.js";

/** How much processor time a kernel may take on the server's thread before its work moves to a thread of its own. */
const SLICE_MS = 400;
/** How much work that cannot move may take before its query fails. */
const LONGEST_HOLD_MS = 60_000;
/** One value of this size, or a full batch of values a fiftieth of it, is worth the thread that watching starts. */
const LARGE = 16_384;
/** Merely making this many values of the engine's bytes takes much of a slice. */
const MOST_VALUES = 5_000_000;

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
  return [...allOperators(plan, { subqueries: true })].some((operator) => expressionsOf(operator).some(mayRunAway));
}

/** Gives an expression's kernel back, made to keep to a limit where it may run away or its inputs are large. */
export type Guard = (expression: Expression, kernel: Kernel) => Kernel;

export interface Limits {
  /** Runs work that may never end, and that can be repeated. */
  watch<T>(work: () => T): T;
  readonly guard: Guard;
}

export const NO_LIMITS: Limits = { watch: (work) => work(), guard: (_, kernel) => kernel };

/** Keeps the kernels of one query from holding up the server's thread. It never changes an answer, only its thread. */
export class Watchdog {
  /** Set once anything has been slow. It names the functions that were, besides those that may always run away. */
  slowFunctions: Set<string> | undefined;
  private overruns = 0;

  /** For one attempt. Watching starts a thread, which costs more than most small queries do, so it is done only if needed. */
  limits(canRetry: () => boolean, planMayRunAway: boolean): Limits {
    const known = this.slowFunctions && new Set(this.slowFunctions);
    // Each of the engine's threads calls the kernels, so after one overrun none gets more time.
    let overrun: Fallback | undefined;
    let isWatching = false;
    const move = (names: readonly string[]) => {
      this.slowFunctions = new Set([...(this.slowFunctions ?? []), ...names]);
      overrun = new Fallback(`slow function ${++this.overruns}`);
      return overrun;
    };
    /** `names` is undefined for work that has moved already, or cannot. */
    const limited = <T>(work: () => T, names: readonly string[] | undefined, isRepeatable: boolean): T => {
      if (overrun) throw overrun;
      if (isWatching && !names?.length) return work();
      const canMove = names !== undefined && canRetry();
      const wasWatching = isWatching;
      isWatching = true;
      try {
        return withinProcessorTime(canMove ? SLICE_MS : LONGEST_HOLD_MS, work, isRepeatable, () =>
          canMove
            ? move(names)
            : limitExceeded("The processor time in milliseconds for one batch of rows", LONGEST_HOLD_MS),
        );
      } finally {
        isWatching = wasWatching;
      }
    };
    // Aggregates move together, or the query would fall back once for each.
    const aggregates = new Set<string>();
    const guard: Guard = (expression, kernel) => {
      if (expression.kind === "aggregate") aggregates.add(aggregateName(expression));
      const sized = kernel.inputs.flatMap(({ type }, index) => (variesInSize(type) ? [index] : []));
      const runsAway = planMayRunAway && !known && expression.kind !== "aggregate" && mayRunAway(expression);
      if (sized.length === 0 && !runsAway) return kernel;
      const movable = () => {
        const names = expression.kind === "aggregate" ? [...aggregates] : functionsOnSizedValues(expression);
        const fresh = names.filter((name) => !known?.has(name));
        return fresh.length > 0 || runsAway ? fresh : undefined;
      };
      const isRepeatable = isDeterministic(expression);
      return {
        ...kernel,
        admit(values) {
          const names = values > MOST_VALUES && canRetry() ? movable() : undefined;
          if (names) throw move(names);
        },
        run(inputs, length, output) {
          const work = () => kernel.run(inputs, length, output);
          if (sized.some((index) => isLarge(inputs[index], length))) return limited(work, movable(), isRepeatable);
          return runsAway ? limited(work, [], isRepeatable) : work();
        },
      };
    };
    return { guard, watch: (work) => (planMayRunAway && !known ? limited(work, [], true) : work()) };
  }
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

/** For a constant that analysis needs, which has no other thread to move to. */
export function withinAnalysisLimit<T>(what: string, work: () => T): T {
  const tooSlow = () => limitExceeded(`The processor time in milliseconds for ${what}`, 2 * SLICE_MS);
  return withinProcessorTime(2 * SLICE_MS, work, true, tooSlow);
}
