import { unsupported } from "../../errors/query-error.js";
import type { AggregateCall } from "../../plan/expression.js";
import { arrayType, BOOLEAN, DOUBLE, INTEGER, LONG, STRING } from "../../types/data-type.js";
import { formatDecimal, powerOfTen } from "../../types/decimal.js";
import { doubleToDecimal } from "../../types/float-text.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import type { Row, Value } from "../../types/value.js";
import { aggregate, literalArgument, scalar } from "../definition.js";
import { exp } from "../math/fdlibm/index.js";
import { JavaRandom } from "../math/java-random.js";
import { WellRandom } from "../math/well-random.js";
import { constant, repeated } from "../parameters.js";
import { sql } from "../sql.js";
import { fractionsOf } from "./fractions.js";
import { inHashSetOrder } from "./hash-order.js";
import { approximateQuantiles } from "./quantile-summary.js";
import { arePlain } from "./sorting.js";

// What a DataFrame's statistics and samples need and SQL has no function for.

export const atLeast = scalar({
  name: "at_least",
  doc: "Whether so many of the conditions, none of which is NULL, are true.",
  visibility: "private",
  params: { count: INTEGER, conditions: repeated(BOOLEAN) },
  returns: BOOLEAN,
  evaluate: (count: number, ...conditions: boolean[]) => conditions.filter(Boolean).length >= count,
  lower: ([count, ...conditions]) =>
    sql`(list_sum([0, ${conditions.map((condition) => sql`CAST(${condition} AS INTEGER)`)}]) >= ${count})`,
});

export const plainDigits = scalar({
  name: "plain_digits",
  doc: "The digits that Java prints for a finite double, with no exponent.",
  visibility: "private",
  params: { value: DOUBLE },
  returns: STRING,
  nullable: true,
  evaluate(value: number) {
    const decimal = doubleToDecimal(value);
    if (!decimal) return null;
    const scale = Math.max(decimal.scale, 0);
    return formatDecimal(decimal.unscaled * powerOfTen(scale - decimal.scale), scale);
  },
});

/** From this mean on, Spark draws in another way. */
const LEAST_LARGE_MEAN = 40;

export const poissonCount = scalar({
  name: "poisson_count",
  doc: "How often a sample with replacement takes a row: a draw from a Poisson distribution, by Knuth's method.",
  visibility: "private",
  params: { mean: constant(DOUBLE), seed: constant(LONG) },
  returns(args) {
    if (Number(literalArgument({ args }, 0)) < LEAST_LARGE_MEAN) return INTEGER;
    throw unsupported(`sampling with replacement at a fraction of ${LEAST_LARGE_MEAN} or more`);
  },
  deterministic: false,
  perPartition: true,
  compile(call, _, partition) {
    const seeds = new JavaRandom(BigInt(String(literalArgument(call, 1))));
    for (let skipped = 0; skipped < partition; skipped++) seeds.nextLong();
    const random = new WellRandom(seeds.nextLong());
    const least = exp(-Number(literalArgument(call, 0)));
    return () => {
      let count = 0;
      for (let product = random.nextDouble(); product >= least; product *= random.nextDouble()) count++;
      return count;
    };
  },
});

export const frequentItems = aggregate({
  name: "frequent_items",
  doc: "Up to `size` values that include all with more than that share of the rows, by Misra and Gries's counting.",
  visibility: "private",
  params: { value: "any", size: constant(INTEGER) },
  returns: ([value]) => arrayType(value.type, value.nullable),
  nullable: false,
  takes: "nullable",
  ordered: true,
  reduce(call) {
    const [identify, arrange] = [hashKey(call.args[0].type), inHashSetOrder(call.args[0].type)];
    const size = Number(literalArgument(call, 1));
    return (values: Row) => {
      const counters = new Map<HashKey, { value: Value; count: number }>();
      for (const value of values) {
        const counter = counters.get(identify(value));
        if (counter) counter.count++;
        else if (counters.size < size) counters.set(identify(value), { value, count: 1 });
        else for (const [key, other] of counters) if (--other.count === 0) counters.delete(key);
      }
      return arrange([...counters.values()].map(({ value }) => value));
    };
  },
});

export const approxQuantiles = aggregate({
  name: "approx_quantiles",
  doc: "The values near the fractions, leaving out NaN; none if there are no values.",
  visibility: "private",
  params: { value: DOUBLE, fractions: constant(arrayType(DOUBLE)), relativeError: constant(DOUBLE) },
  returns: arrayType(DOUBLE, false),
  nullable: false,
  reduce: (call) => (values: readonly number[]) => quantilesWithoutNaN(values, call),
  reduceDoubles:
    (call) =>
    ([values]) =>
      quantilesWithoutNaN(values, call),
});

function quantilesWithoutNaN(given: ArrayLike<number>, call: AggregateCall): number[] {
  const values = arePlain(given) ? given : new Float64Array(given).filter((value) => !Number.isNaN(value));
  return approximateQuantiles([values], fractionsOf(call.args), Number(literalArgument(call, 2)));
}
