import { arithmeticError, isDataError } from "../../errors/query-error.js";
import type { AggregateCall, Expression } from "../../plan/expression.js";
import { DOUBLE, LONG } from "../../types/data-type.js";
import type { Row } from "../../types/value.js";
import { type AggregateFunction, aggregate, type Binder, type DoubleRuns } from "../definition.js";
import { literal } from "../literal.js";
import { sql } from "../sql.js";
import { accumulateAverage, averageType, reduceAverage } from "./averaging.js";
import type { Description } from "./clauses.js";
import { type PairMoments, pairMomentsOf, runningPairMoments } from "./running-moments.js";
import { type PairFormula, pairSummary } from "./summaries.js";
import { ANSI_CONFIG } from "./totals.js";

function isConstantNull(value: Expression, binder: Binder): boolean {
  try {
    return value.nullable && binder.isConstant(value, "replaced", "late") && binder.constant(value) === null;
  } catch (error) {
    if (isDataError(error)) return false;
    throw error;
  }
}

/** Beside a constant NULL in one of these places, Spark does not compute the other argument, which so cannot fail. */
function settledByNull(...places: readonly (0 | 1)[]): Required<Pick<AggregateFunction, "coerce">> {
  return {
    coerce: (args, binder) =>
      places.some((place) => isConstantNull(args[place], binder))
        ? args.map(({ type, display }) => ({ ...literal(null, type), display }))
        : args,
  };
}

/** For a statistic of one of the two values. DISTINCT looks at that one alone, so the other shows only where it is NULL. */
function ofOne(index: 0 | 1): Pick<AggregateFunction, "coerce"> {
  const { coerce: settled } = settledByNull(0, 1);
  return {
    coerce(written, binder) {
      const args = settled(written, binder);
      if (!binder.distinct) return args;
      const other = args[1 - index];
      const presence = binder.call("when", binder.call("isnotnull", other), literal(0, DOUBLE));
      return args.with(1 - index, { ...presence, display: other.display });
    },
  };
}

/** A statistic of the rows in which neither value is NULL; NULL if there are none. */
function ofPairs(
  formula: PairFormula,
  description: Description & Pick<AggregateFunction, "coerce">,
): AggregateFunction {
  const result = (pairs: PairMoments, call: AggregateCall) => (pairs.n > 0 ? formula(pairs, call) : null);
  const reduce = (call: AggregateCall) => (y: DoubleRuns, x: DoubleRuns) => result(pairMomentsOf(y, x), call);
  return aggregate({
    ...description,
    params: { y: DOUBLE, x: DOUBLE },
    returns: DOUBLE,
    inPartials: true,
    reduce,
    reduceDoubles: (call) => (call.args.some(({ kind }) => kind === "literal") ? undefined : reduce(call)),
    accumulate: (call) => () => {
      const { add, moments } = runningPairMoments();
      return { add, result: () => result(moments(), call) };
    },
    summary: (call) => pairSummary(formula, call),
  });
}

const onSample = (name: string, result: string) =>
  [`SELECT ${name}(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x)`, result] as const;

export const covarPop = ofPairs(({ n, yx }) => yx().xy / n, {
  name: "covar_pop",
  doc: "The covariance of a whole population of pairs.",
  example: onSample("covar_pop", "2.5"),
});

export const covarSamp = ofPairs(({ n, yx }) => (n > 1 ? yx().xy / (n - 1) : null), {
  name: "covar_samp",
  doc: "The covariance of a sample of pairs.",
  example: onSample("covar_samp", "3.3333333333333335"),
});

function correlation(pairs: PairMoments, { settings }: AggregateCall): number | null {
  const { n, xy, xx, yy } = pairs.yx();
  if (n === 1) return null;
  if (xx * yy !== 0) return xy / Math.sqrt(xx * yy);
  if (!settings.ansi) return null;
  throw arithmeticError("DIVIDE_BY_ZERO", "A correlation divides by zero when a column is constant.", {
    config: ANSI_CONFIG,
  });
}

export const corr = ofPairs(correlation, {
  name: "corr",
  doc: "Pearson's correlation coefficient.",
  example: onSample("corr", "1.0"),
});

function determination(pairs: PairMoments): number | null {
  const { xy, xx: ofDependent, yy: ofIndependent } = pairs.yx();
  if (ofIndependent === 0) return null;
  return ofDependent === 0 ? 1 : (xy / Math.sqrt(ofDependent * ofIndependent)) ** 2;
}

export const regrR2 = ofPairs(determination, {
  name: "regr_r2",
  ...settledByNull(0),
  doc: "The share of the variance of y that the least-squares line explains.",
  example: onSample("regr_r2", "1.0"),
});

function leastSquares(pairs: PairMoments): { slope: number; intercept: number } | undefined {
  const { xy, meanX, meanY } = pairs.xy();
  const { m2 } = pairs.x();
  return m2 === 0 ? undefined : { slope: xy / m2, intercept: meanY - (xy / m2) * meanX };
}

export const regrSlope = ofPairs((pairs) => leastSquares(pairs)?.slope ?? null, {
  name: "regr_slope",
  ...settledByNull(1),
  doc: "The slope of the least-squares line of y against x.",
  example: onSample("regr_slope", "2.0"),
});

export const regrIntercept = ofPairs((pairs) => leastSquares(pairs)?.intercept ?? null, {
  name: "regr_intercept",
  ...settledByNull(1),
  doc: "The value at x = 0 of the least-squares line of y against x.",
  example: onSample("regr_intercept", "1.0"),
});

export const regrSxx = ofPairs(({ x }) => x().m2, {
  name: "regr_sxx",
  ...ofOne(1),
  doc: "The sum of the squared distances of x from its mean, over the complete pairs.",
  example: onSample("regr_sxx", "5.0"),
});

export const regrSyy = ofPairs(({ y }) => y().m2, {
  name: "regr_syy",
  ...ofOne(0),
  doc: "The sum of the squared distances of y from its mean, over the complete pairs.",
  example: onSample("regr_syy", "20.0"),
});

export const regrSxy = ofPairs(({ yx }) => yx().xy, {
  name: "regr_sxy",
  ...settledByNull(0),
  doc: "The sum of the products of the distances of x and y from their means.",
  example: onSample("regr_sxy", "10.0"),
});

export const regrCount = aggregate({
  name: "regr_count",
  doc: "The number of pairs in which neither value is NULL.",
  example: onSample("regr_count", "4"),
  params: { y: "numeric", x: "numeric" },
  returns: LONG,
  nullable: false,
  reduce: () => (y: Row) => BigInt(y.length),
  lower: ([y, x], call, native) =>
    call.distinct ? undefined : native.aggregate(sql`count`, [y], { where: sql`${x} IS NOT NULL` }),
});

function averageOfOne(index: 0 | 1, description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { y: "numeric", x: "numeric" },
    ...ofOne(index),
    returns: (args) => averageType(args[index].type),
    inPartials: true,
    reduce(call) {
      const average = reduceAverage({ ...call, args: [call.args[index]] });
      return (...series: never[]) => average(series[index]);
    },
    accumulate(call) {
      const start = accumulateAverage({ ...call, args: [call.args[index]] });
      if (!start) return undefined;
      return () => {
        const { add, result } = start();
        return { add: (...pair: never[]) => add(pair[index]), result };
      };
    },
  });
}

export const regrAvgy = averageOfOne(0, {
  name: "regr_avgy",
  doc: "The mean of y over the pairs in which neither value is NULL.",
  example: onSample("regr_avgy", "4.0"),
});

export const regrAvgx = averageOfOne(1, {
  name: "regr_avgx",
  doc: "The mean of x over the pairs in which neither value is NULL.",
  example: onSample("regr_avgx", "1.5"),
});
