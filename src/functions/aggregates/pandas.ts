import type { AggregateCall } from "../../plan/expression.js";
import { BOOLEAN, DOUBLE, INTEGER, isIntegral, LONG } from "../../types/data-type.js";
import { type AggregateFunction, aggregate, literalArgument } from "../definition.js";
import { exp, log } from "../math/fdlibm/index.js";
import { constant } from "../parameters.js";
import { callText } from "./clauses.js";
import { folding } from "./folding.js";
import { jointMomentsOf, type Moments, momentsOf, RunningMoments } from "./running-moments.js";
import { onOverflow, overflowError } from "./totals.js";

// What the pandas API on Spark sends, where pandas' definition differs from SQL's.

type Series = readonly number[];

export const product = aggregate({
  name: "product",
  doc: "The product of the values.",
  visibility: "protocol",
  params: { value: DOUBLE },
  returns: DOUBLE,
  ...folding(() => (values: Series) => (values.length > 0 ? values.reduce((a, b) => a * b) : null)),
});

function integerProduct(values: readonly bigint[], call: AggregateCall): bigint {
  return values.reduce((total, value) => {
    const wrapped = BigInt.asIntN(64, total * value);
    if (wrapped !== total * value && onOverflow(call) === "raise") throw overflowError(LONG);
    return wrapped;
  }, 1n);
}

/** Goes through logarithms, so that nothing overflows on the way. */
function doubleProduct(values: Series): number {
  if (values.includes(0)) return 0;
  const magnitude = exp(values.reduce((total, value) => total + log(Math.abs(value)), 0));
  return values.filter((value) => value < 0).length % 2 === 0 ? magnitude : -magnitude;
}

export const pandasProduct = aggregate({
  name: "pandas_product",
  doc: "The product of the values, which is 1 for none. A NULL makes it NULL unless `ignoreNA` is true.",
  visibility: "protocol",
  params: { value: "numeric", ignoreNA: constant(BOOLEAN) },
  coerce: ([value, flag], binder) => [binder.cast(value, isIntegral(value.type) ? LONG : DOUBLE), flag],
  returns: ([{ type }]) => type,
  nullable: (args) => !literalArgument({ args }, 1),
  display: ([value], binder) => callText("pandas_product", [value], binder),
  takes: "nullable",
  reduce: (call) => (given: readonly (number | bigint | null)[]) => {
    const values = given.filter((value) => value !== null);
    if (values.length < given.length && !literalArgument(call, 1)) return null;
    return call.type.kind === "long" ? integerProduct(values.map(BigInt), call) : doubleProduct(values.map(Number));
  },
});

/** The implementations of a statistic of one series. */
function ofMoments(
  formula: (moments: Moments, call: AggregateCall) => number | null,
): Pick<AggregateFunction, "reduce" | "reduceDoubles" | "accumulate"> {
  return {
    reduce: (call) => (values: Series) => formula(momentsOf([values]), call),
    reduceDoubles: (call) => (runs) => formula(momentsOf(runs), call),
    accumulate: (call) => () => {
      const moments = new RunningMoments();
      return { add: (value: number) => moments.add(value), result: () => formula(moments, call) };
    },
  };
}

/** The last argument is `ddof`. */
function withDegreesOfFreedom(name: string, columns: readonly string[]): Omit<AggregateFunction, "kind" | "reduce"> {
  return {
    name,
    doc: "A variance, deviation or covariance with `ddof` fewer degrees of freedom than there are rows.",
    visibility: "protocol",
    params: { ...Object.fromEntries(columns.map((column) => [column, DOUBLE])), ddof: constant(INTEGER) },
    returns: DOUBLE,
    display: (shown, binder) => callText(name, shown.slice(0, -1), binder),
  };
}

function perDegreeOfFreedom(total: number, rows: number, call: AggregateCall): number | null {
  const degrees = rows - Number(literalArgument(call, -1));
  return rows === 0 || degrees === 0 ? null : total / degrees;
}

export const pandasVar = aggregate({
  ...withDegreesOfFreedom("pandas_var", ["value"]),
  ...ofMoments(({ m2, n }, call) => perDegreeOfFreedom(m2, n, call)),
});

export const pandasStddev = aggregate({
  ...withDegreesOfFreedom("pandas_stddev", ["value"]),
  ...ofMoments(({ m2, n }, call) => {
    const variance = perDegreeOfFreedom(m2, n, call);
    return variance === null ? null : Math.sqrt(variance);
  }),
});

export const pandasCovar = aggregate({
  ...withDegreesOfFreedom("pandas_covar", ["x", "y"]),
  reduce: (call) => (x: Series, y: Series) => perDegreeOfFreedom(jointMomentsOf([x], [y]).xy, x.length, call),
});

const withoutNoise = (value: number) => (Math.abs(value) < 1e-14 ? 0 : value);

function unbiasedShape(
  name: string,
  display: string,
  leastRows: number,
  formula: (moments: Moments) => number,
): AggregateFunction {
  return aggregate({
    name,
    doc: "The skewness or kurtosis of a sample, corrected for its size.",
    visibility: "protocol",
    params: { value: DOUBLE },
    returns: DOUBLE,
    display,
    ...ofMoments((moments) => (moments.n < leastRows ? null : formula(moments))),
  });
}

export const pandasSkew = unbiasedShape("pandas_skew", "pandas_skewness", 3, ({ n, m2, m3 }) =>
  withoutNoise(m2) === 0 ? 0 : (Math.sqrt(n - 1) * (n / (n - 2)) * withoutNoise(m3)) / Math.sqrt(m2 * m2 * m2),
);

export const pandasKurt = unbiasedShape("pandas_kurt", "pandas_kurtosis", 4, ({ n, m2, m4 }) => {
  const divisor = withoutNoise((n - 2) * (n - 3) * m2 * m2);
  const normal = ((n - 1) / (n - 2)) * ((n - 1) / (n - 3)) * 3;
  return divisor === 0 ? 0 : withoutNoise(n * (n + 1) * (n - 1) * m4) / divisor - normal;
});
