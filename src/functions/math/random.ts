import { analysisError, runtimeError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { holdsExactly, numericRank } from "../../types/cast-rules.js";
import {
  type DataType,
  DOUBLE,
  INTEGER,
  isFloating,
  isIntegral,
  isNumeric,
  LONG,
  STRING,
} from "../../types/data-type.js";
import { converter } from "../cast/converter.js";
import { type CallBinder, type ScalarFunction, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { constant, optional } from "../parameters.js";
import { MersenneRandom } from "./mersenne-random.js";
import { seedAt } from "./seeds.js";
import { XorShiftRandom } from "./xorshift-random.js";

type Args = readonly Expression[];

const ALPHANUMERICS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** Makes the seed, if there is one, a literal. */
function withSeedAt(index: number, args: Args, binder: CallBinder): Args {
  if (index >= args.length) return args;
  if (!binder.isConstant(args[index])) {
    const seedExpr = `"${args[index].display}"`;
    const parameters = { seedExpr, exprWithSeed: `"${binder.calledAs}(${args.map((arg) => arg.display).join(", ")})"` };
    throw analysisError(
      "SEED_EXPRESSION_IS_UNFOLDABLE",
      `A seed must be a constant, and ${seedExpr} is not.`,
      parameters,
    );
  }
  const seed = exactArgument(args, index, [INTEGER, LONG], binder);
  const { type, nullable, display } = seed;
  return args.with(index, { kind: "literal", value: binder.constant(seed), type, nullable, display });
}

/** What every random function shares. A NULL seed is zero. */
function randomFunction(definition: Omit<ScalarFunction, "kind">): ScalarFunction {
  return scalar({
    nullable: false,
    deterministic: false,
    seeded: true,
    perPartition: true,
    takes: "nullable",
    ...definition,
  });
}

export const rand = randomFunction({
  name: "rand",
  aliases: ["random"],
  display: "rand",
  doc: "A random double from 0 up to 1. A seed makes the sequence repeatable.",
  example: ["rand(1)", "0.6363787615254752"],
  params: { seed: optional("any") },
  coerce: (args, binder) => withSeedAt(0, args, binder),
  returns: DOUBLE,
  compile(call, _, partition) {
    const random = new XorShiftRandom(seedAt(0, call, partition));
    return () => random.nextDouble();
  },
});

export const randn = randomFunction({
  name: "randn",
  doc: "A random double from the standard normal distribution.",
  example: ["randn(1)", "1.6845611254444919"],
  params: { seed: optional("any") },
  coerce: (args, binder) => withSeedAt(0, args, binder),
  returns: DOUBLE,
  compile(call, _, partition) {
    const random = new XorShiftRandom(seedAt(0, call, partition));
    return () => random.nextGaussian();
  },
});

function uniformType([{ type: low }, { type: high }]: Args): DataType {
  const ranked = [low, high].filter(isNumeric).filter((type) => type.kind !== "decimal");
  const widest = ranked.toSorted((a, b) => numericRank(b) - numericRank(a)).at(0);
  if (widest && (isFloating(widest) || ranked.length === 2)) return widest;
  if (low.kind === "decimal" && high.kind === "decimal") return holdsExactly(low, high) ? low : high;
  return isIntegral(high) ? low : high;
}

export const uniform = randomFunction({
  name: "uniform",
  doc: "A random number between two constants, of their type.",
  example: ["uniform(0, 10, 1)", "6"],
  params: { min: constant("any"), max: constant("any"), seed: optional(constant("any")) },
  coerce: (args, binder) =>
    withSeedAt(
      2,
      args.map((arg, i) => (i < 2 ? exactArgument(args, i, "numeric", binder) : arg)),
      binder,
    ),
  returns: uniformType,
  compile(call, _, partition) {
    const { args, type, settings } = call;
    const random = new XorShiftRandom(seedAt(2, call, partition));
    const [low, high] = args.slice(0, 2).map((arg) => converter(arg.type, DOUBLE, settings));
    const toResult = converter(DOUBLE, type, settings);
    return (min: number | bigint | null, max: number | bigint | null) => {
      if (min === null || max === null) return null;
      const start = Number(low(min));
      return toResult(start + (Number(high(max)) - start) * random.nextDouble());
    };
  },
});

export const randstr = randomFunction({
  name: "randstr",
  doc: "A string of random letters and digits.",
  example: ["randstr(5, 1)", "fYxVf"],
  params: { length: constant(INTEGER), seed: optional(constant("any")) },
  coerce: (args, binder) => withSeedAt(1, args, binder),
  returns: STRING,
  compile(call, _, partition) {
    const random = new XorShiftRandom(seedAt(1, call, partition));
    const character = () => ALPHANUMERICS[Math.abs(random.nextInt() % ALPHANUMERICS.length)];
    return (length: number | null) => {
      if (length === null || length >= 0) return Array.from({ length: length ?? 0 }, character).join("");
      const parameters = { parameter: "`length`", length: String(length), functionName: "`randstr`" };
      throw runtimeError("INVALID_PARAMETER_VALUE.LENGTH", `A length cannot be ${length}.`, parameters);
    };
  },
});

const HEX_DIGITS = Buffer.from("0123456789abcdef");
const UUID_DIGIT_PLACES = Array.from({ length: 36 }, (_, i) => i).filter((i) => ![8, 13, 18, 23].includes(i));

export const uuid = randomFunction({
  name: "uuid",
  doc: "A random version 4 UUID.",
  example: ["uuid(1)", "1ced31d7-59ef-4bbc-aaf6-d506ef49e4d2"],
  params: { seed: optional("any") },
  coerce(args) {
    const seed = args.at(0);
    if (!seed || (seed.kind === "literal" && seed.value === null)) return [];
    if (seed.kind === "literal" && (seed.type.kind === "integer" || seed.type.kind === "long")) return args;
    const parameters = { parameter: "`seed`", invalidValue: `"${seed.display}"`, functionName: "`UUID`" };
    throw analysisError("INVALID_PARAMETER_VALUE.LONG", "The seed of `uuid` must be an integer literal.", parameters);
  },
  returns: STRING,
  display: () => "uuid()",
  compile(call, _, partition) {
    const random = new MersenneRandom(seedAt(0, call, partition));
    const text = Buffer.from("00000000-0000-0000-0000-000000000000");
    const write = (word: number, first: number) => {
      for (let i = 0; i < 8; i++) text[UUID_DIGIT_PLACES[first + i]] = HEX_DIGITS[(word >>> (28 - 4 * i)) & 15];
    };
    return () => {
      write(random.word(), 0);
      write((random.word() & ~0xf000) | 0x4000, 8);
      write((random.word() & 0x3fffffff) | 0x80000000, 16);
      write(random.word(), 24);
      return text.toString("latin1");
    };
  },
});
