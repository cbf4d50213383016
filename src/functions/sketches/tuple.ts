import type { Invocation } from "../../plan/expression.js";
import { BINARY, DOUBLE, INTEGER, LONG } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { started, stepwise } from "../aggregates/stepwise.js";
import { type FunctionDefinition, literalArgument, scalar } from "../definition.js";
import { uncast } from "../parameters.js";
import { countedForm, KEY_TYPES, sketchAggregate } from "./arguments.js";
import {
  differenceOf,
  estimateOf,
  intersectionOf,
  type Sample,
  Sampler,
  samplingRate,
  unionOf,
} from "./datasketches/theta.js";
import { type SummaryType, writeTuple } from "./datasketches/theta-format.js";
import { keyHasher, thetaReader } from "./samples.js";
import { checkOptions, options, summariesOf, tupleReader } from "./tuple-summaries.js";

const sizeOf = (call: Invocation) => Number(literalArgument(call, -2));
const sketch = uncast(BINARY);

/** An example that estimates the keys of an expression over the sketches `a`, `b` and `theta`. */
function example(type: SummaryType, expression: string, keys: number): [string, string] {
  const of = (key: string) => `tuple_sketch_agg_${type}(${key}, 2)`;
  const all = { a: of("id"), b: of("id + 3"), theta: "theta_sketch_agg(id + 3)" };
  const used = Object.entries(all).filter(([name]) => new RegExp(`\\b${name}\\b`).test(expression));
  const sketches = used.map(([name, call]) => `${call} ${name}`).join(", ");
  return [`SELECT tuple_sketch_estimate_${type}(${expression}) FROM (SELECT ${sketches} FROM range(5))`, `${keys}.0`];
}

function uniting(type: SummaryType) {
  return stepwise<Sampler | undefined>((call) => {
    const [read, { combine }] = [tupleReader(call, type), summariesOf(call, type)];
    return {
      start: () => undefined,
      add: (union, bytes: Uint8Array) => (union ?? new Sampler(sizeOf(call), combine)).merge(read(bytes)),
      finish(unions) {
        const samples = started(unions).map((union) => union.result());
        return writeTuple(unionOf(samples, sizeOf(call), combine), type);
      },
    };
  });
}

function intersecting(type: SummaryType) {
  return stepwise<Sample | undefined>((call) => {
    const [read, { combine }] = [tupleReader(call, type), summariesOf(call, type)];
    return {
      start: () => undefined,
      add: (common, bytes: Uint8Array) => intersectionOf(started([common, read(bytes)]), combine),
      finish: (states) => writeTuple(intersectionOf(started(states), combine), type),
    };
  });
}

function aggregates(type: SummaryType): FunctionDefinition[] {
  const [building, union, intersection] = ["sketch", "union", "intersection"].map(
    (word) => `tuple_${word}_agg_${type}`,
  );
  return [
    sketchAggregate({
      name: building,
      doc: `A tuple sketch of the distinct keys, each with the sum, min or max of its ${type} summaries.`,
      example: [
        `SELECT tuple_sketch_summary_${type}(${building}(id % 2, 2, 12, 'max')) FROM range(5)`,
        type === "double" ? "4.0" : "4",
      ],
      params: { key: KEY_TYPES, summary: type === "double" ? DOUBLE : INTEGER, ...options(true, true) },
      namedArguments: true,
      coerce: (args, binder) => checkOptions(true)(args, binder).with(0, countedForm(args[0], binder)),
      ...stepwise<Sampler>((call) => {
        const [hashOf, { entry, combine }] = [keyHasher(call), summariesOf(call, type)];
        return {
          start: () => new Sampler(sizeOf(call), combine),
          add(sampler, key: Value, value: number) {
            const hash = hashOf(key);
            if (hash) sampler.add(entry(hash, value));
            return sampler;
          },
          finish(samplers) {
            const samples = samplers.map((sampler) => sampler.all());
            return writeTuple(samples.length === 1 ? samples[0] : unionOf(samples, sizeOf(call), combine), type);
          },
        };
      }),
    }),
    ...[union, intersection].map((name) =>
      sketchAggregate({
        name,
        doc: `The ${name === union ? "union" : "intersection"} of tuple sketches with ${type} summaries.`,
        example: example(type, `${name}(a)`, 5),
        params: { child: BINARY, ...options(true, name === union) },
        namedArguments: name === union,
        coerce: checkOptions(name === union),
        ...(name === union ? uniting(type) : intersecting(type)),
      }),
    ),
  ];
}

const KEYS_AFTER = { union: 8, intersection: 2, difference: 3 };

function setOperation(type: SummaryType, operation: keyof typeof KEYS_AFTER, withTheta: boolean): FunctionDefinition {
  const name = `tuple_${operation}${withTheta ? "_theta" : ""}_${type}`;
  const [isUnion, hasMode] = [operation === "union", operation !== "difference"];
  return scalar({
    name,
    doc: `The ${operation} of a tuple sketch with ${type} summaries and ${withTheta ? "a theta sketch" : "another"}.`,
    example: example(type, `${name}(a, ${withTheta ? "theta" : "b"})`, KEYS_AFTER[operation]),
    params: { first: sketch, second: sketch, ...(hasMode && options(false, isUnion)) },
    namedArguments: isUnion,
    coerce: hasMode ? checkOptions(isUnion) : undefined,
    returns: BINARY,
    compile(call) {
      const read = tupleReader(call, type);
      const readSecond = withTheta ? thetaReader(call) : read;
      if (!hasMode) return (a: Uint8Array, b: Uint8Array) => writeTuple(differenceOf(read(a), readSecond(b)), type);
      const { entry, combine } = summariesOf(call, type);
      return (a: Uint8Array, b: Uint8Array) => {
        const [first, second] = [read(a), readSecond(b)];
        const both = [
          first,
          withTheta ? { ...second, entries: second.entries.map(({ hash }) => entry(hash)) } : second,
        ];
        return writeTuple(isUnion ? unionOf(both, sizeOf(call), combine) : intersectionOf(both, combine), type);
      };
    },
  });
}

function measures(type: SummaryType): FunctionDefinition[] {
  const measure = (word: string, result: string) => {
    const name = `tuple_sketch_${word}_${type}`;
    const query = `SELECT ${name}(tuple_sketch_agg_${type}(id, 2)) FROM range(5)`;
    return { name, example: [query, result] as const, params: { sketch }, returns: DOUBLE };
  };
  return [
    scalar({
      ...measure("estimate", "5.0"),
      doc: `The number of distinct keys that a tuple sketch with ${type} summaries stands for.`,
      compile: (call) => (bytes: Uint8Array) => estimateOf(tupleReader(call, type)(bytes)),
    }),
    scalar({
      ...measure("theta", "1.0"),
      doc: `The share of its keys that a tuple sketch with ${type} summaries has kept.`,
      compile: (call) => (bytes: Uint8Array) => samplingRate(tupleReader(call, type)(bytes)),
    }),
    scalar({
      ...measure("summary", type === "double" ? "10.0" : "10"),
      doc: `The sum, min or max of the ${type} summaries that a tuple sketch has kept, or for \`alwaysone\` their number.`,
      params: { sketch, ...options(false, false) },
      coerce: checkOptions(false),
      returns: type === "double" ? DOUBLE : LONG,
      compile(call) {
        // Sums of integers do not wrap around here, as they do within a sketch.
        const { mode, combine } = summariesOf(call, "double");
        return (bytes: Uint8Array) => {
          const { entries } = tupleReader(call, type)(bytes);
          const value = mode === "alwaysone" || entries.length === 0 ? entries.length : entries.reduce(combine).value;
          return type === "double" ? value : BigInt(value);
        };
      },
    }),
  ];
}

export const TUPLE_FUNCTIONS = (["double", "integer"] as const).flatMap((type) => [
  ...aggregates(type),
  ...(["union", "intersection", "difference"] as const).flatMap((operation) =>
    [false, true].map((withTheta) => setOperation(type, operation, withTheta)),
  ),
  ...measures(type),
]);
