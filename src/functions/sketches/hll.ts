import { runtimeError } from "../../errors/query-error.js";
import type { Invocation } from "../../plan/expression.js";
import { BINARY, BOOLEAN, INTEGER, LONG, STRING } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Value } from "../../types/value.js";
import { started, stepwise } from "../aggregates/stepwise.js";
import { literalArgument, scalar } from "../definition.js";
import { constant, uncast, withDefault } from "../parameters.js";
import { checkedSize, countedForm, folded, mustBeConstant, sketchAggregate, sketchReader } from "./arguments.js";
import { hasher } from "./datasketches/hashing.js";
import { Coupons, couponOf, type Hll, unionOf } from "./datasketches/hll.js";
import { readHll, writeHll } from "./datasketches/hll-format.js";

const USUAL_LG_K = 12;

const readerFor = (call: Invocation) => sketchReader(readHll, "HLL_INVALID_INPUT_SKETCH_BUFFER", call);

function requireSameSize(a: Hll, b: Hll, allowsDifferent: boolean, { name }: Invocation): void {
  if (allowsDifferent || a.lgK === b.lgK) return;
  const parameters = { function: quoteName(name), left: String(a.lgK), right: String(b.lgK) };
  const detail = `The sketches have an lgConfigK of ${a.lgK} and of ${b.lgK}. Pass true as the last argument to allow that.`;
  throw runtimeError("HLL_UNION_DIFFERENT_LG_K", detail, parameters);
}

export const hllSketchAgg = sketchAggregate({
  name: "hll_sketch_agg",
  doc: "An HLL sketch of the distinct values, with 2^lgConfigK registers.",
  example: ["SELECT hll_sketch_estimate(hll_sketch_agg(x)) FROM VALUES (1), (1), (2) t(x)", "2"],
  params: {
    value: uncast([INTEGER, LONG, STRING, BINARY]),
    lgConfigK: withDefault(uncast(INTEGER), USUAL_LG_K, INTEGER),
  },
  coerce: ([value, lgK], binder) => [
    countedForm(value, binder),
    folded(lgK, binder, mustBeConstant("HLL_K_MUST_BE_CONSTANT", binder)),
  ],
  ...stepwise<Hll>((call) => {
    const hashOf = hasher(call.args[0].type);
    return {
      start: () => new Coupons(checkedSize(literalArgument(call, 1), 21, "HLL_INVALID_LG_K", call)),
      add(sketch, value: Value) {
        const hash = hashOf(value);
        return hash ? sketch.add(couponOf(hash)) : sketch;
      },
      finish: (sketches) => writeHll(sketches.reduce(unionOf)),
    };
  }),
});

export const hllUnionAgg = sketchAggregate({
  name: "hll_union_agg",
  doc: "The union of HLL sketches.",
  example: [
    "SELECT hll_sketch_estimate(hll_union_agg(s)) FROM (SELECT hll_sketch_agg(id) s FROM range(6) GROUP BY id % 2)",
    "6",
  ],
  params: { sketch: uncast(BINARY), allowDifferentLgConfigK: withDefault(constant(uncast(BOOLEAN)), false, BOOLEAN) },
  ...stepwise<Hll | undefined>((call) => {
    const read = readerFor(call);
    const merged = (union: Hll, sketch: Hll) => {
      requireSameSize(union, sketch, literalArgument(call, 1) === true, call);
      return unionOf(union, sketch);
    };
    return {
      start: () => undefined,
      add: (union, bytes: Uint8Array) => (union ? merged(union, read(bytes)) : read(bytes)),
      finish(states) {
        const unions = started(states);
        return writeHll(unions.length > 0 ? unions.reduce(merged) : new Coupons(USUAL_LG_K));
      },
    };
  }),
});

export const hllUnion = scalar({
  name: "hll_union",
  doc: "The union of two HLL sketches.",
  example: ["SELECT hll_sketch_estimate(hll_union(hll_sketch_agg(id), hll_sketch_agg(id + 3))) FROM range(5)", "8"],
  params: {
    first: uncast(BINARY),
    second: uncast(BINARY),
    allowDifferentLgConfigK: withDefault(uncast(BOOLEAN), false, BOOLEAN),
  },
  returns: BINARY,
  compile: (call) => (first: Uint8Array, second: Uint8Array, allowsDifferent: boolean) => {
    const [a, b] = [first, second].map(readerFor(call));
    requireSameSize(a, b, allowsDifferent, call);
    return writeHll([a, b].reduce(unionOf, new Coupons(Math.min(a.lgK, b.lgK))));
  },
});

export const hllSketchEstimate = scalar({
  name: "hll_sketch_estimate",
  doc: "The number of distinct values that an HLL sketch stands for.",
  example: ["SELECT hll_sketch_estimate(hll_sketch_agg(id)) FROM range(100)", "100"],
  params: { sketch: uncast(BINARY) },
  returns: LONG,
  compile: (call) => (bytes: Uint8Array) => BigInt(Math.round(readerFor(call)(bytes).estimate())),
});
