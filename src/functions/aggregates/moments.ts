import { DOUBLE } from "../../types/data-type.js";
import { type AggregateFunction, type AggregateLowering, aggregate, type DoubleRuns } from "../definition.js";
import { type Sql, sql } from "../sql.js";
import type { Description } from "./clauses.js";
import { type Moments, momentsOf, RunningMoments } from "./running-moments.js";
import { momentSummary } from "./summaries.js";

function moment(formula: (moments: Moments) => number | null, description: Description): AggregateFunction {
  const result = (moments: Moments) => (moments.n > 0 ? formula(moments) : null);
  const reduce = () => (partials: DoubleRuns) => result(momentsOf(partials));
  return aggregate({
    ...description,
    params: { value: DOUBLE },
    returns: DOUBLE,
    inPartials: true,
    reduce,
    reduceDoubles: reduce,
    accumulate: () => () => {
      const moments = new RunningMoments();
      return { add: (value: number) => moments.add(value), result: () => result(moments) };
    },
    summary: () => momentSummary(formula),
  });
}

/** Below this, no sum of squares overflows. */
const LARGEST_SAFE = sql`1e140`;

/** Whether larger values give a number, infinity or NaN depends on the order of Spark's steps, which only `reduce` has. */
function lowerVariance(value: Sql, kind: "pop" | "samp", native: AggregateLowering): Sql | undefined {
  const fallBack = !native.hasFewRows && native.fallBack?.(`a variance of values beyond ${LARGEST_SAFE.render()}`);
  if (!fallBack) return undefined;
  const [count, largest] = [native.aggregate(sql`count`, [value]), native.aggregate(sql`max`, [sql`abs(${value})`])];
  // DuckDB raises an error where a variance is not finite.
  const variance = native.aggregate(sql`var_${sql.raw(kind)}`, [
    sql`CASE WHEN abs(${value}) < ${LARGEST_SAFE} THEN ${value} END`,
  ]);
  return sql`(CASE WHEN ${count} <= ${kind === "pop" ? 0 : 1} THEN NULL
    WHEN ${largest} < ${LARGEST_SAFE} THEN ${variance}
    WHEN isfinite(${largest}) THEN ${fallBack}
    ELSE ${native.literal(Number.NaN, DOUBLE)} END)`;
}

function spread(kind: "pop" | "samp", root: boolean, description: Description): AggregateFunction {
  const formula = ({ n, m2 }: Moments) => {
    const degrees = kind === "pop" ? n : n - 1;
    if (degrees === 0) return null;
    return root ? Math.sqrt(m2 / degrees) : m2 / degrees;
  };
  return {
    ...moment(formula, description),
    lower([value], _, native) {
      const variance = lowerVariance(value, kind, native);
      return variance && root ? sql`sqrt${variance}` : variance;
    },
  };
}

export const varSamp = spread("samp", false, {
  name: "var_samp",
  aliases: ["variance"],
  doc: "The variance of a sample.",
  example: ["SELECT var_samp(x) FROM VALUES (1), (3) t(x)", "2.0"],
});

export const varPop = spread("pop", false, {
  name: "var_pop",
  doc: "The variance of a whole population.",
  example: ["SELECT var_pop(x) FROM VALUES (1), (3) t(x)", "1.0"],
});

export const stddevSamp = spread("samp", true, {
  name: "stddev_samp",
  aliases: ["stddev", "std"],
  doc: "The standard deviation of a sample.",
  example: ["SELECT stddev_samp(x) FROM VALUES (1), (3), (5) t(x)", "2.0"],
});

export const stddevPop = spread("pop", true, {
  name: "stddev_pop",
  doc: "The standard deviation of a whole population.",
  example: ["SELECT stddev_pop(x) FROM VALUES (1), (5) t(x)", "2.0"],
});

export const skewness = moment(({ n, m2, m3 }) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2)), {
  name: "skewness",
  doc: "How lopsided the values are about their mean.",
  example: ["SELECT skewness(x) FROM VALUES (1), (2), (3) t(x)", "0.0"],
});

export const kurtosis = moment(({ n, m2, m4 }) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3), {
  name: "kurtosis",
  doc: "How heavy the tails of the values are, less the 3 of a normal distribution.",
  example: ["SELECT kurtosis(x) FROM VALUES (1), (2), (3) t(x)", "-1.5"],
});
