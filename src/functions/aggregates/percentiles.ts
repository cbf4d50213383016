import { illegalArgumentError, unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import { BOOLEAN, INTEGER, LONG } from "../../types/data-type.js";
import { fitsInteger } from "../../types/integers.js";
import type { Row, Value } from "../../types/value.js";
import { wrongArgumentCount } from "../arguments.js";
import { notConstant, outOfRange, unexpectedNull } from "../collections/operands.js";
import {
  type AggregateFunction,
  aggregate,
  type CallBinder,
  type DoubleRuns,
  literalArgument,
  type Partials,
} from "../definition.js";
import { literal } from "../literal.js";
import { withDefault } from "../parameters.js";
import { fromDouble, MEASURABLE, toDouble } from "./as-double.js";
import { type Description, soleKey } from "./clauses.js";
import { lowerContinuous } from "./engine-percentiles.js";
import {
  continuous,
  discrete,
  exactFractions,
  exactPercentiles,
  interpolatedType,
  onDoubles,
} from "./exact-percentiles.js";
import {
  asLong,
  constantFractions,
  foldableFractions,
  fractionsOf,
  shapedLikeFractions,
  shapeResults,
} from "./fractions.js";
import { approximateQuantiles, quantileSummary } from "./quantile-summary.js";
import { runningQuantiles } from "./running-quantiles.js";
import { countOf } from "./totals.js";

const QUANTITY = ["numeric", "dayTimeInterval", "yearMonthInterval"] as const;

function negativeFrequency(frequency: bigint, { display }: Expression) {
  const parameters = { frequencyExpression: `"${display}"`, negativeValue: `${frequency}L` };
  const detail = `A frequency cannot be negative, and ${parameters.frequencyExpression} is ${frequency}.`;
  return illegalArgumentError("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", detail, parameters);
}

function atFractions(call: AggregateCall, pick: typeof discrete, descending = false) {
  return { fractions: exactFractions(call), pick, descending, finish: (found: Row) => shapeResults(call.args, found) };
}

export const percentile = aggregate({
  name: "percentile",
  doc: "The exact percentile at a fraction, or at each of an array of them, interpolating between neighbours.",
  example: ["SELECT percentile(x, 0.25) FROM VALUES (0), (10) t(x)", "2.5"],
  params: { value: QUANTITY, percentage: "any", frequency: withDefault("any", 1n, LONG) },
  coerce(args, binder) {
    const frequency = asLong(args, 2, binder);
    return [args[0], constantFractions(args, binder), frequency];
  },
  returns: (args) => shapedLikeFractions(args, interpolatedType(args[0].type)),
  reduce(call) {
    const percentiles = exactPercentiles(call, exactFractions(call), continuous);
    return (values: Row, _fractions: unknown, frequencies: readonly bigint[]) => {
      const negative = frequencies.find((frequency) => frequency < 0n);
      if (negative !== undefined) throw negativeFrequency(negative, call.args[2]);
      const total = frequencies.reduce((sum, frequency) => sum + frequency, 0n);
      // Spark's count wraps around, and it then picks some other value.
      if (!fitsInteger(total, LONG)) throw unsupported("frequencies whose total overflows a BIGINT");
      return shapeResults(call.args, percentiles(values, frequencies.map(Number)));
    };
  },
  ...onDoubles((call) => (literalArgument(call, 2) === 1n ? atFractions(call, continuous) : undefined)),
  lower: ([value], call, native) =>
    literalArgument(call, 2) === 1n ? lowerContinuous(value, call, exactFractions(call)[0], native) : undefined,
});

export const median = aggregate({
  name: "median",
  doc: "The middle value, or the mean of the two in the middle.",
  example: ["SELECT median(x) FROM VALUES (1), (2), (4), (9) t(x)", "3.0"],
  params: { value: QUANTITY },
  returns: ([{ type }]) => interpolatedType(type),
  reduce(call) {
    const percentiles = exactPercentiles(call, [0.5], continuous);
    return (values: Row) => percentiles(values).at(0) ?? null;
  },
  ...onDoubles(() => ({ fractions: [0.5], pick: continuous, finish: (found) => found.at(0) ?? null })),
  lower: ([value], call, native) => lowerContinuous(value, call, 0.5, native),
});

function inverseDistribution(pick: typeof discrete, description: Description): AggregateFunction {
  const isDescending = (args: readonly Expression[]) => literalArgument({ args }, 2) === true;
  return aggregate({
    ...description,
    params: { value: QUANTITY, percentage: "any", descending: BOOLEAN },
    clauses: {
      withinGroup(args, keys, binder) {
        if (args.length !== 1) throw wrongArgumentCount(description.name, "1", args.length);
        const { expression, ascending } = soleKey(keys, binder);
        return { args: [expression, args[0], literal(!ascending, BOOLEAN)], keys: [] };
      },
    },
    coerce: (args, binder) => [args[0], constantFractions(args, binder), args[2]],
    returns: (args) => shapedLikeFractions(args, interpolatedType(args[0].type)),
    display: ([value, fraction], _, args) =>
      `${description.name}(${fraction}) WITHIN GROUP (ORDER BY ${value}${isDescending(args) ? " DESC" : ""})`,
    reduce(call) {
      const percentiles = exactPercentiles(call, exactFractions(call), pick, isDescending(call.args));
      return (values: Row) => shapeResults(call.args, percentiles(values));
    },
    ...onDoubles((call) => atFractions(call, pick, isDescending(call.args))),
    lower: ([value], call, native) =>
      pick === continuous && !isDescending(call.args)
        ? lowerContinuous(value, call, exactFractions(call)[0], native)
        : undefined,
  });
}

export const percentileCont = inverseDistribution(continuous, {
  name: "percentile_cont",
  doc: "The percentile of the WITHIN GROUP key at a fraction, interpolating between neighbours.",
  example: ["SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x) FROM VALUES (0), (10) t(x)", "2.5"],
});

export const percentileDisc = inverseDistribution(discrete, {
  name: "percentile_disc",
  doc: "The first value of the WITHIN GROUP key that reaches a fraction of the rows.",
  example: ["SELECT percentile_disc(0.25) WITHIN GROUP (ORDER BY x) FROM VALUES (0), (10) t(x)", "0.0"],
});

function constantAccuracy(args: readonly Expression[], binder: CallBinder): Expression {
  const given = asLong(args, 2, binder);
  // Spark checks all types, then that both arguments are constant, and only then their values.
  foldableFractions(args, binder);
  if (!binder.isConstant(given)) throw notConstant("accuracy", args[2], binder);
  const accuracy = binder.constant(given);
  if (typeof accuracy !== "bigint") throw unexpectedNull("accuracy", binder);
  if (accuracy < 1n || accuracy > 2147483647n) throw outOfRange("accuracy", "(0, 2147483647]", `${accuracy}L`, binder);
  return { ...literal(accuracy, LONG), display: given.display };
}

export const percentileApprox = aggregate({
  name: "percentile_approx",
  aliases: ["approx_percentile"],
  doc: "A value whose rank is within 1 / accuracy of a fraction of the rows, or one for each of an array of fractions.",
  example: ["SELECT percentile_approx(x, array(0.5, 1)) FROM VALUES (1), (2), (9) t(x)", "[2, 9]"],
  params: { value: MEASURABLE, percentage: "any", accuracy: withDefault("any", 10000, INTEGER) },
  coerce(args, binder) {
    const accuracy = constantAccuracy(args, binder);
    return [args[0], constantFractions(args, binder), accuracy];
  },
  returns: (args) => shapedLikeFractions(args, args[0].type),
  inPartials: true,
  reduce(call) {
    const [reduce, measure] = [approximately(call), toDouble(call.args[0].type)];
    return (values: Partials<Value>) => reduce(values.map((part) => part.map(measure)));
  },
  reduceDoubles: approximately,
  accumulate(call) {
    const { fractions, relativeError, finish } = approximation(call);
    if (fractions.some(Number.isNaN)) return undefined;
    return () => runningQuantiles(toDouble(call.args[0].type), fractions, relativeError, finish);
  },
  summary(call) {
    const { fractions, relativeError, finish } = approximation(call);
    if (fractions.some(Number.isNaN)) return undefined;
    return quantileSummary(toDouble(call.args[0].type), fractions, relativeError, finish);
  },
});

function approximation({ args }: AggregateCall) {
  const restore = fromDouble(args[0].type);
  const finish = (quantiles: number[]) => shapeResults(args, quantiles.map(restore));
  return { fractions: fractionsOf(args), relativeError: 1 / Number(literalArgument({ args }, 2)), finish };
}

function approximately(call: AggregateCall): (values: DoubleRuns) => Value {
  const { fractions, relativeError, finish } = approximation(call);
  return (values) => {
    if (countOf(values) > 0 && fractions.some(Number.isNaN)) {
      throw unclassifiedError("SparkException", "A percentage must be from 0 to 1, not NaN.");
    }
    return finish(approximateQuantiles(values, fractions, relativeError));
  };
}
