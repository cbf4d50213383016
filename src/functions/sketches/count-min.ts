import { limitExceeded } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { BINARY, DOUBLE, INTEGER, LONG, STRING } from "../../types/data-type.js";
import { encodeUtf8 } from "../../types/utf8.js";
import { stepwise } from "../aggregates/stepwise.js";
import { aggregate, type CallBinder, literalArgument } from "../definition.js";
import { JavaRandom } from "../math/java-random.js";
import { murmur3Bytes } from "../math/murmur3.js";
import { constant, uncast } from "../parameters.js";
import { requireOption } from "./arguments.js";

type Item = number | bigint | string | Uint8Array;

const MAX_COUNTERS = 2 ** 26;
const HEADER_BYTES = 20;

function checkArguments(args: readonly Expression[], binder: CallBinder) {
  for (const [i, name] of ["eps", "confidence", "seed"].entries())
    requireOption(args[i + 1], name, binder, () => false);
  for (const [i, exprName, limit] of [
    [1, "eps", Infinity],
    [2, "confidence", 1],
  ] as const) {
    const value = Number(binder.constant(args[i]));
    const parameters = { exprName, valueRange: `(0.0, ${limit})`, currentValue: String(value) };
    if (!(value > 0 && value < limit))
      throw binder.mismatch("VALUE_OUT_OF_RANGE", `${exprName} must be within ${parameters.valueRange}.`, parameters);
  }
  return args;
}

/** The counter of an item in each row, whose hash functions have these factors. */
function placesOf(item: Item, factors: readonly bigint[], width: number): number[] {
  if (typeof item === "number" || typeof item === "bigint") {
    const products = factors.map((factor) => BigInt.asIntN(64, factor * BigInt(item)));
    return products.map((product) => Number((product + (product >> 32n)) & 0x7fffffffn) % width);
  }
  const bytes = typeof item === "string" ? encodeUtf8(item) : item;
  const first = murmur3Bytes(bytes, 0);
  const second = murmur3Bytes(bytes, first);
  return factors.map((_, row) => Math.abs(((first + Math.imul(row, second)) | 0) % width));
}

export const countMinSketch = aggregate({
  name: "count_min_sketch",
  doc: "A count-min sketch of how often each value occurs, in the form that Spark's `CountMinSketch` reads.",
  example: ["SELECT length(count_min_sketch(id, 0.5D, 0.5D, 1)) FROM range(3)", "60"],
  params: {
    column: uncast(["integral", STRING, BINARY]),
    epsilon: constant(uncast(DOUBLE)),
    confidence: constant(uncast(DOUBLE)),
    seed: constant(uncast([INTEGER, LONG])),
  },
  namedArguments: true,
  coerce: checkArguments,
  returns: BINARY,
  nullable: false,
  ...stepwise<Float64Array>(
    (call) => {
      const width = Math.ceil(2 / Number(literalArgument(call, 1)));
      const depth = Math.ceil(-Math.log1p(-Number(literalArgument(call, 2))) / Math.LN2);
      if (width * depth > MAX_COUNTERS)
        throw limitExceeded("The number of a count-min sketch's counters", MAX_COUNTERS);
      const random = new JavaRandom(BigInt.asIntN(32, BigInt(literalArgument(call, 3) as number | bigint)));
      const factors = Array.from({ length: depth }, () => random.nextBits(31));
      return {
        start: () => new Float64Array(depth * width),
        add(counters, item: Item) {
          for (const [row, place] of placesOf(item, factors, width).entries()) counters[row * width + place]++;
          return counters;
        },
        finish([counters]) {
          const total = counters.subarray(0, width).reduce((sum, count) => sum + count);
          const out = Buffer.alloc(HEADER_BYTES + 8 * (depth + counters.length));
          let at = out.writeInt32BE(1);
          at = out.writeBigInt64BE(BigInt(total), at);
          for (const size of [depth, width]) at = out.writeInt32BE(size, at);
          for (const long of [...factors, ...counters]) at = out.writeBigInt64BE(BigInt(long), at);
          return out;
        },
      };
    },
    { inPartials: false },
  ),
});
