// Which of a call's arguments Spark computes, and in what order, decides which of their errors a query raises.
import type { Call } from "../plan/expression.js";
import type { ArgumentOrder, ScalarFunction } from "./definition.js";

export interface Turn {
  readonly index: number;
  /** Whether a NULL here is the result, with no later argument computed. */
  readonly stops: boolean;
}

/** The arguments of a call that is not lazy, as Spark comes to them. */
export function turnsOf(call: Call, { order, takes = "present" }: ScalarFunction): Turn[] {
  const { first = [], stopsAt } = order?.(call) ?? {};
  const places = call.args.map((_, index) => index);
  const ordered = first.length === 0 ? places : [...new Set([...first, ...places])].filter((i) => i < places.length);
  return ordered.map((index) => ({ index, stops: stopsAt ? stopsAt.includes(index) : takes === "present" }));
}

export const secondFirst = (): ArgumentOrder => ({ first: [1] });

export const stoppingAtFirst = (): ArgumentOrder => ({ stopsAt: [0] });

/** Spark's interpreter computes every argument before it looks for a NULL, as it does to call a Java method. */
export const eagerIfInterpreted = ({ interpreted }: Call): ArgumentOrder => (interpreted ? { stopsAt: [] } : {});
