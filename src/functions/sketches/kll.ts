import { runtimeError } from "../../errors/query-error.js";
import type { Expression, Invocation } from "../../plan/expression.js";
import {
  arrayType,
  BINARY,
  BYTE,
  type DataType,
  DOUBLE,
  FLOAT,
  INTEGER,
  LONG,
  SHORT,
  STRING,
} from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import { started, stepwise } from "../aggregates/stepwise.js";
import { type CallBinder, type FunctionDefinition, literalArgument, scalar } from "../definition.js";
import { constant, optional, uncast } from "../parameters.js";
import { outside, requireOption, sketchAggregate, sketchReader } from "./arguments.js";
import { check } from "./datasketches/bytes.js";
import { type Item, Kll, quantileOf, rankOf } from "./datasketches/kll.js";
import { describeKll, readKll, writeKll } from "./datasketches/kll-format.js";

const USUAL_K = 200;
const DAMAGED = "KLL_INVALID_INPUT_SKETCH_BUFFER";
const k = optional(constant(uncast(INTEGER)));

function checkK(args: readonly Expression[], binder: CallBinder) {
  if (args.length > 1) requireOption(args[1], "k", binder, outside(8, 65535));
  return args;
}

const newSketch = (call: Invocation) => new Kll(Number(literalArgument(call, 1) ?? USUAL_K));
const merge = (sketch: Kll, other: Kll) => sketch.merge(other);

/** The result for one argument, or an array for an array of them. */
const oneOrMany = (type: DataType) => (args: readonly Expression[]) =>
  args[1].type.kind === "array" ? arrayType(type, false) : type;

function checkedRank(rank: number, { name }: Invocation): number {
  if (rank >= 0 && rank <= 1) return rank;
  const functionName = quoteName(name);
  throw runtimeError("KLL_SKETCH_INVALID_QUANTILE_RANGE", `${functionName} takes ranks from 0 to 1.`, { functionName });
}

function family(
  suffix: string,
  type: typeof LONG | typeof FLOAT | typeof DOUBLE,
  takes: readonly DataType[],
): FunctionDefinition[] {
  const { kind } = type;
  const readerFor = (call: Invocation) => sketchReader((bytes) => readKll(bytes, kind), DAMAGED, call);
  const stepsReader = (call: Invocation) =>
    sketchReader(
      (bytes) => {
        const sketch = readKll(bytes, kind);
        check(sketch.n > 0);
        return sketch.cumulative();
      },
      DAMAGED,
      call,
    );
  const sketchOfIds = `kll_sketch_agg_${suffix}(CAST(id AS ${suffix.toUpperCase()}))`;
  const described = (stem: string, doc: string, use: (name: string) => string, result: string) => {
    const name = `kll_${stem}_${suffix}`;
    const sketches = `SELECT ${sketchOfIds} s FROM range(5)`;
    return {
      name,
      doc: doc.replace("…", `${suffix}s`),
      example: [`SELECT ${use(name)} FROM (${sketches})`, result] as const,
    };
  };
  const countOf = (sketch: string) => `kll_sketch_get_n_${suffix}(${sketch})`;
  return [
    sketchAggregate({
      name: `kll_sketch_agg_${suffix}`,
      doc: `A KLL sketch of the quantiles of ${suffix}s, more exact for a larger \`k\`.`,
      example: [`SELECT ${countOf(sketchOfIds)} FROM range(5)`, "5"],
      params: { value: uncast(takes), k },
      coerce: checkK,
      ...stepwise<Kll>((call) => ({
        start: () => newSketch(call),
        add: (sketch, value: Item) => sketch.add(kind === "long" ? BigInt(value) : value),
        finish: (sketches) => writeKll(sketches.reduce(merge), kind),
      })),
    }),
    sketchAggregate({
      ...described(
        "merge_agg",
        "The merger of KLL sketches of …, by default with the `k` of the first.",
        (name) => countOf(`${name}(s)`),
        "5",
      ),
      params: { sketch: uncast(BINARY), k },
      coerce: checkK,
      ...stepwise<Kll | undefined>((call) => {
        const [read, hasK] = [readerFor(call), call.args.length > 1];
        return {
          start: () => undefined,
          add(all, bytes: Uint8Array) {
            const sketch = read(bytes);
            return (all ?? (hasK ? newSketch(call) : new Kll(sketch.k))).merge(sketch);
          },
          finish(states) {
            const sketches = started(states);
            return writeKll(
              (hasK || sketches.length === 0 ? [newSketch(call), ...sketches] : sketches).reduce(merge),
              kind,
            );
          },
        };
      }),
    }),
    scalar({
      ...described("sketch_merge", "The merger of two KLL sketches of ….", (name) => countOf(`${name}(s, s)`), "10"),
      params: { left: BINARY, right: BINARY },
      returns: BINARY,
      compile: (call) => (a: Uint8Array, b: Uint8Array) => writeKll([a, b].map(readerFor(call)).reduce(merge), kind),
    }),
    scalar({
      ...described("sketch_get_n", "How many values a KLL sketch of … has been given.", (name) => `${name}(s)`, "5"),
      params: { sketch: BINARY },
      returns: LONG,
      compile: (call) => (bytes: Uint8Array) => BigInt(readerFor(call)(bytes).n),
    }),
    scalar({
      ...described(
        "sketch_to_string",
        "A summary of a KLL sketch of ….",
        (name) => `${name}(s) LIKE '%Min Item%'`,
        "true",
      ),
      params: { sketch: BINARY },
      returns: STRING,
      compile: (call) => (bytes: Uint8Array) => describeKll(readerFor(call)(bytes), kind),
    }),
    scalar({
      ...described(
        "sketch_get_quantile",
        "The value at a rank from 0 to 1, or at each of an array of them, in a KLL sketch of ….",
        (name) => `${name}(s, 0.5)`,
        kind === "long" ? "2" : "2.0",
      ),
      params: { sketch: BINARY, rank: constant([DOUBLE, arrayType(DOUBLE)]) },
      returns: oneOrMany(type),
      compile: (call) => (bytes: Uint8Array, ranks: number | readonly (number | null)[]) => {
        const steps = stepsReader(call)(bytes);
        const at = (rank: number | null) => quantileOf(steps, checkedRank(rank ?? 0, call));
        return typeof ranks === "number" ? at(ranks) : ranks.map(at);
      },
    }),
    scalar({
      ...described(
        "sketch_get_rank",
        "The share of the values up to one, or up to each of an array, in a KLL sketch of ….",
        (name) => `${name}(s, 1)`,
        "0.4",
      ),
      params: { sketch: BINARY, quantile: constant([type, arrayType(type)]) },
      returns: oneOrMany(DOUBLE),
      compile: (call) => (bytes: Uint8Array, values: Item | readonly (Item | null)[]) => {
        const steps = stepsReader(call)(bytes);
        return typeof values === "object" ? values.map((value) => rankOf(steps, value ?? 0)) : rankOf(steps, values);
      },
    }),
  ];
}

export const KLL_FUNCTIONS = [
  ...family("bigint", LONG, [BYTE, INTEGER, LONG, SHORT]),
  ...family("float", FLOAT, [FLOAT]),
  ...family("double", DOUBLE, [FLOAT, DOUBLE]),
];
