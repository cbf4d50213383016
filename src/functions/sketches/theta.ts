import type { Expression, Invocation } from "../../plan/expression.js";
import { BINARY, INTEGER, LONG } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { started, stepwise } from "../aggregates/stepwise.js";
import { aggregate, type CallBinder, literalArgument, type ScalarFunction, scalar } from "../definition.js";
import { uncast, withDefault } from "../parameters.js";
import { checkedSize, countedForm, folded, KEY_TYPES, mustBeConstant } from "./arguments.js";
import {
  type Combine,
  differenceOf,
  estimateOf,
  intersectionOf,
  type Sample,
  Sampler,
  unionOf,
} from "./datasketches/theta.js";
import { writeTheta } from "./datasketches/theta-format.js";
import { keyHasher, MAX_LG_ENTRIES, thetaReader, USUAL_LG_ENTRIES } from "./samples.js";

const [sketch, lgNomEntries] = [uncast(BINARY), withDefault(uncast(INTEGER), USUAL_LG_ENTRIES, INTEGER)];

/** The result is a function of the set of rows alone. */
const OF_A_SET = { returns: BINARY, nullable: false, ignoresRepeats: true };

const either: Combine = (entry) => entry;

const sizeOf = (value: Value | undefined, call: Invocation) =>
  checkedSize(value, MAX_LG_ENTRIES, "SKETCH_INVALID_LG_NOM_ENTRIES", call);

const withConstantSize = ([value, size]: readonly Expression[], binder: CallBinder) => [
  countedForm(value, binder),
  folded(size, binder, mustBeConstant("THETA_LG_NOM_ENTRIES_MUST_BE_CONSTANT", binder)),
];

/** `feed` gives the sampler one row's argument. */
function sampling<Argument>(feedOf: (call: Invocation) => (sampler: Sampler, argument: Argument) => void) {
  return stepwise<Sampler>(
    (call) => {
      const feed = feedOf(call);
      return {
        start: () => new Sampler(sizeOf(literalArgument(call, 1), call), either),
        add(sampler, argument: Argument) {
          feed(sampler, argument);
          return sampler;
        },
        finish: ([sampler]) => writeTheta(sampler.result()),
      };
    },
    { inPartials: false },
  );
}

const SKETCHES = "(SELECT theta_sketch_agg(x) s FROM VALUES (1, 1), (1, 2), (2, 2) t(g, x) GROUP BY g)";

export const thetaSketchAgg = aggregate({
  name: "theta_sketch_agg",
  doc: "A theta sketch of the distinct values, which keeps up to 2^lgNomEntries hashes.",
  example: ["SELECT theta_sketch_estimate(theta_sketch_agg(x)) FROM VALUES (1), (1), (2) t(x)", "2"],
  params: { value: uncast(KEY_TYPES), lgNomEntries },
  coerce: withConstantSize,
  ...OF_A_SET,
  ...sampling((call) => {
    const hashOf = keyHasher(call);
    return (sampler, value: Value) => {
      const hash = hashOf(value);
      if (hash) sampler.add({ hash, value: 0, mode: 0 });
    };
  }),
});

export const thetaUnionAgg = aggregate({
  name: "theta_union_agg",
  doc: "The union of theta sketches.",
  example: [`SELECT theta_sketch_estimate(theta_union_agg(s)) FROM ${SKETCHES}`, "2"],
  params: { sketch, lgNomEntries },
  coerce: withConstantSize,
  ...OF_A_SET,
  ...sampling((call) => {
    const read = thetaReader(call);
    return (union, bytes: Uint8Array) => union.merge(read(bytes));
  }),
});

export const thetaIntersectionAgg = aggregate({
  name: "theta_intersection_agg",
  doc: "The intersection of theta sketches.",
  example: [`SELECT theta_sketch_estimate(theta_intersection_agg(s)) FROM ${SKETCHES}`, "1"],
  params: { sketch },
  ...OF_A_SET,
  ...stepwise<Sample | undefined>(
    (call) => {
      const read = thetaReader(call);
      return {
        start: () => undefined,
        add: (common, bytes: Uint8Array) => intersectionOf(started([common, read(bytes)]), either),
        finish: (states) => writeTheta(intersectionOf(started(states), either)),
      };
    },
    { inPartials: false },
  ),
});

function setOperation(
  operation: string,
  expected: string,
  apply: (a: Sample, b: Sample, size: () => number) => Sample,
  more: ScalarFunction["params"] = {},
) {
  const name = `theta_${operation}`;
  return scalar({
    name,
    doc: `The ${operation} of two theta sketches.`,
    example: [
      `SELECT theta_sketch_estimate(${name}(theta_sketch_agg(id), theta_sketch_agg(id + 3))) FROM range(5)`,
      expected,
    ],
    params: { first: sketch, second: sketch, ...more },
    returns: BINARY,
    compile(call) {
      const read = thetaReader(call);
      return (a: Uint8Array, b: Uint8Array, size?: number) =>
        writeTheta(apply(read(a), read(b), () => sizeOf(size, call)));
    },
  });
}

export const thetaUnion = setOperation("union", "8", (a, b, size) => unionOf([a, b], size(), either), { lgNomEntries });
export const thetaIntersection = setOperation("intersection", "2", (a, b) => intersectionOf([a, b], either));
export const thetaDifference = setOperation("difference", "3", differenceOf);

export const thetaSketchEstimate = scalar({
  name: "theta_sketch_estimate",
  doc: "The number of distinct values that a theta sketch stands for.",
  example: ["SELECT theta_sketch_estimate(theta_sketch_agg(id)) FROM range(100)", "100"],
  params: { sketch },
  returns: LONG,
  compile: (call) => (bytes: Uint8Array) => BigInt(Math.round(estimateOf(thetaReader(call)(bytes)))),
});
