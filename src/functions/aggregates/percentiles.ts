import { illegalArgumentError, unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import {
  BOOLEAN,
  DAY_TIME_INTERVAL,
  type DataType,
  DOUBLE,
  INTEGER,
  LONG,
  YEAR_MONTH_INTERVAL,
} from "../../types/data-type.js";
import { fitsInteger } from "../../types/integers.js";
import { comparator } from "../../types/ordering.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Row, Value } from "../../types/value.js";
import { wrongArgumentCount } from "../arguments.js";
import { notConstant, outOfRange, unexpectedNull } from "../collections/operands.js";
import { type AggregateFunction, aggregate, type CallBinder, literalArgument, type Partials } from "../definition.js";
import { literal } from "../literal.js";
import { withDefault } from "../parameters.js";
import { fromDouble, MEASURABLE, toDouble } from "./as-double.js";
import { type Description, soleKey } from "./clauses.js";
import { lowerContinuous } from "./engine-percentiles.js";
import {
  asLong,
  constantFractions,
  foldableFractions,
  fractionsOf,
  shapedLikeFractions,
  shapeResults,
} from "./fractions.js";
import { approximateQuantiles, quantileSummary } from "./quantile-summary.js";
import { countOf } from "./totals.js";

const QUANTITY = ["numeric", "dayTimeInterval", "yearMonthInterval"] as const;

function interpolatedType({ kind }: DataType): DataType {
  if (kind === "yearMonthInterval") return YEAR_MONTH_INTERVAL;
  return kind === "dayTimeInterval" ? DAY_TIME_INTERVAL : DOUBLE;
}

/** Values in order, each taking up as many ranks as its frequency. Ranks count from 0. */
interface Distribution {
  readonly size: number;
  at(rank: number): number;
}

function distributionOf(sorted: readonly number[], frequencies: readonly number[]): Distribution {
  let size = 0;
  const ends = frequencies.map((frequency) => {
    size += frequency;
    return size;
  });
  // Past 2⁵³ the last rank rounds up to the size.
  return { size, at: (rank) => sorted[ends.findIndex((end) => end > rank || end === size)] };
}

function continuous({ size, at }: Distribution, fraction: number): number {
  const position = (size - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [at(below), at(above)];
  return low === high ? low : (above - position) * low + (position - below) * high;
}

function discrete({ size, at }: Distribution, fraction: number, settings: Settings): number {
  if (isEnabled(settings, "spark.sql.legacy.percentileDiscCalculation")) return at(Math.floor((size - 1) * fraction));
  return at(Math.max(Math.ceil(size * fraction) - 1, 0));
}

/** Spark turns a position that is NaN into the first. */
function exactFractions({ args }: AggregateCall): number[] {
  return fractionsOf(args).map((fraction) => fraction || 0);
}

/** Gives the percentiles of a call's first argument, or none if there are no values. */
function exactPercentiles(
  call: AggregateCall,
  fractions: readonly number[],
  pick: typeof discrete,
  descending = false,
) {
  const { type } = call.args[0];
  const [compare, measure] = [comparator(type), toDouble(type)];
  const restore = fromDouble(interpolatedType(type));
  return (values: Row, frequencies: readonly number[] = values.map(() => 1)): Value[] => {
    const rows = [...values.keys()].sort((a, b) => (descending ? -1 : 1) * compare(values[a], values[b]));
    const distribution = distributionOf(
      rows.map((row) => measure(values[row])),
      rows.map((row) => frequencies[row]),
    );
    return distribution.size === 0
      ? []
      : fractions.map((fraction) => restore(pick(distribution, fraction, call.settings)));
  };
}

function negativeFrequency(frequency: bigint, { display }: Expression) {
  const parameters = { frequencyExpression: `"${display}"`, negativeValue: `${frequency}L` };
  const detail = `A frequency cannot be negative, and ${parameters.frequencyExpression} is ${frequency}.`;
  return illegalArgumentError("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", detail, parameters);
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
    const { args } = call;
    const [measure, restore] = [toDouble(args[0].type), fromDouble(args[0].type)];
    const [fractions, relativeError] = [fractionsOf(args), 1 / Number(literalArgument({ args }, 2))];
    return (values: Partials<Value>) => {
      if (countOf(values) > 0 && fractions.some(Number.isNaN)) {
        throw unclassifiedError("SparkException", "A percentage must be from 0 to 1, not NaN.");
      }
      const partials = values.map((part) => part.map(measure));
      return shapeResults(args, approximateQuantiles(partials, fractions, relativeError).map(restore));
    };
  },
  summary({ args }) {
    const [fractions, restore] = [fractionsOf(args), fromDouble(args[0].type)];
    const finish = (quantiles: number[]) => shapeResults(args, quantiles.map(restore));
    const relativeError = 1 / Number(literalArgument({ args }, 2));
    return fractions.some(Number.isNaN)
      ? undefined
      : quantileSummary(toDouble(args[0].type), fractions, relativeError, finish);
  },
});
