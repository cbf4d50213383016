import type { AggregateCall } from "../../plan/expression.js";
import type { Row, Value } from "../../types/value.js";
import type { AggregateFunction, Partials } from "../definition.js";

/** An aggregate that takes rows one by one into a state, as a sketch does. */
export interface Steps<State> {
  start(): State;
  /** May change the state that it is given. */
  add(state: State, ...args: never[]): State;
  /** Gets a state for each of Spark's partitions. A running frame goes on with its only one, which must stay as it is. */
  finish(states: readonly State[]): Value;
}

type Members = Pick<AggregateFunction, "reduce" | "accumulate" | "inPartials">;

/** Without `inPartials`, all of a group's rows go into one state. */
export function stepwise<State>(stepsOf: (call: AggregateCall) => Steps<State>, { inPartials = true } = {}): Members {
  return {
    inPartials: inPartials || undefined,
    reduce(call) {
      const { start, add, finish } = stepsOf(call);
      const stateOf = (args: readonly Row[]) =>
        args[0].reduce<State>((state, _, row) => add(state, ...(args.map((arg) => arg[row]) as never[])), start());
      if (!inPartials) return (...args: Row[]) => finish([stateOf(args)]);
      return (...args: Partials<Value>[]) => finish(args[0].map((_, run) => stateOf(args.map((arg) => arg[run]))));
    },
    accumulate: (call) => () => {
      const { start, add, finish } = stepsOf(call);
      let state = start();
      return {
        add(...args) {
          state = add(state, ...args);
        },
        result: () => finish([state]),
      };
    },
  };
}

/** For steps whose state is absent until the first row. */
export function started<State>(states: readonly (State | undefined)[]): State[] {
  return states.filter((state) => state !== undefined);
}
