import type { Expression, Invocation } from "../../plan/expression.js";
import { INTEGER, STRING } from "../../types/data-type.js";
import type { CallBinder } from "../definition.js";
import { literalArgument } from "../definition.js";
import { constant, type Parameters, uncast, withDefault } from "../parameters.js";
import { outside, requireOption, sketchReader } from "./arguments.js";
import type { Combine, Entry } from "./datasketches/theta.js";
import { readTuple, type SummaryType } from "./datasketches/theta-format.js";
import { MAX_LG_ENTRIES, USUAL_LG_ENTRIES } from "./samples.js";

/** In the order of their numbers in a sketch. */
const MODES = ["sum", "min", "max", "alwaysone"];

/** How the summaries of one key are made one. */
export interface Summaries {
  readonly mode: string;
  /** With no value, the entry of a theta sketch's key, whose summary changes no other. */
  entry(hash: bigint, value?: number): Entry;
  readonly combine: Combine;
}

/** The mode is the last argument. */
export function summariesOf(call: Invocation, type: SummaryType): Summaries {
  const mode = MODES.indexOf(String(literalArgument(call, -1)).toLowerCase());
  const [most, least] = type === "double" ? [Infinity, -Infinity] : [2 ** 31 - 1, -(2 ** 31)];
  const start = [0, most, least, 1][mode];
  const steps: ((a: number, b: number) => number)[] = [
    type === "double" ? (a, b) => a + b : (a, b) => (a + b) | 0,
    (a, b) => (Number.isNaN(b) ? a : Math.min(a, b)),
    (a, b) => (Number.isNaN(b) ? a : Math.max(a, b)),
    () => 1,
  ];
  const step = steps[mode];
  return {
    mode: MODES[mode],
    entry: (hash, value = start) => ({ hash, value: step(start, value), mode }),
    combine: (a, b) => ({ hash: a.hash, value: step(step(start, a.value), b.value), mode }),
  };
}

/** The trailing parameters of a function. Aggregates cast what they are given, and the others do not. */
export function options(casts: boolean, hasSize: boolean): Parameters {
  const mode = withDefault(constant(casts ? STRING : uncast(STRING)), "sum", STRING);
  const lgNomEntries = withDefault(constant(casts ? INTEGER : uncast(INTEGER)), USUAL_LG_ENTRIES, INTEGER);
  return hasSize ? { lgNomEntries, mode } : { mode };
}

export function checkOptions(hasSize: boolean) {
  return (args: readonly Expression[], binder: CallBinder) => {
    if (hasSize) requireOption(args[args.length - 2], "lgNomEntries", binder, outside(4, MAX_LG_ENTRIES));
    const fault = (mode: unknown) =>
      !MODES.includes(String(mode).toLowerCase()) && `must be one of ${MODES.join(", ")}`;
    requireOption(args[args.length - 1], "mode", binder, fault);
    return args;
  };
}

export function tupleReader(call: Invocation, type: SummaryType) {
  const otherFamily = ["TUPLE_INVALID_INPUT_SKETCH_BUFFER_FAMILY", "TUPLE"] as const;
  return sketchReader((bytes) => readTuple(bytes, type), "TUPLE_INVALID_INPUT_SKETCH_BUFFER", call, otherFamily);
}
