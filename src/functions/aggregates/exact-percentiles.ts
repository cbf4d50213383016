import type { AggregateCall } from "../../plan/expression.js";
import { DAY_TIME_INTERVAL, type DataType, DOUBLE, YEAR_MONTH_INTERVAL } from "../../types/data-type.js";
import { comparator, compareDoubles } from "../../types/ordering.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Row, Value } from "../../types/value.js";
import type { AggregateFunction } from "../definition.js";
import { fromDouble, toDouble } from "./as-double.js";
import { fractionsOf } from "./fractions.js";
import { SortedBag } from "./sorted-bag.js";
import { arePlain, sortedRuns } from "./sorting.js";

export function interpolatedType({ kind }: DataType): DataType {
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

export function continuous({ size, at }: Distribution, fraction: number): number {
  const position = (size - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [at(below), at(above)];
  return low === high ? low : (above - position) * low + (position - below) * high;
}

export function discrete({ size, at }: Distribution, fraction: number, settings: Settings): number {
  if (isEnabled(settings, "spark.sql.legacy.percentileDiscCalculation")) return at(Math.floor((size - 1) * fraction));
  return at(Math.max(Math.ceil(size * fraction) - 1, 0));
}

/** Spark turns a position that is NaN into the first. */
export function exactFractions({ args }: AggregateCall): number[] {
  return fractionsOf(args).map((fraction) => fraction || 0);
}

/** Gives the percentiles of a call's first argument, or none if there are no values. */
export function exactPercentiles(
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

/** What a call asks of values that count once each. */
interface Question {
  readonly fractions: readonly number[];
  readonly pick: typeof discrete;
  readonly descending?: boolean;
  finish(percentiles: readonly Value[]): Value;
}

/** The quicker implementations of an exact percentile, for the calls that have a question. */
export function onDoubles(
  questionOf: (call: AggregateCall) => Question | undefined,
): Pick<AggregateFunction, "reduceDoubles" | "accumulate"> {
  const compile = (call: AggregateCall, { fractions, pick, finish }: Question) => {
    const restore = fromDouble(interpolatedType(call.args[0].type));
    return (values: Distribution) =>
      finish(values.size === 0 ? [] : fractions.map((fraction) => restore(pick(values, fraction, call.settings))));
  };
  const orderOf = ({ descending }: Question) =>
    descending ? (a: number, b: number) => compareDoubles(b, a) : compareDoubles;
  return {
    reduceDoubles(call) {
      const question = questionOf(call);
      if (!question) return undefined;
      const answer = compile(call, question);
      return ([values]) => {
        // Both zeros keep the order in which they came.
        const isQuick = !question.descending && arePlain(values);
        const sorted = isQuick ? sortedRuns([values]) : Array.from(values).sort(orderOf(question));
        return answer({ size: sorted.length, at: (rank) => sorted[rank] });
      };
    },
    accumulate(call) {
      const question = questionOf(call);
      if (!question) return undefined;
      const [answer, measure] = [compile(call, question), toDouble(call.args[0].type)];
      return () => {
        const bag = new SortedBag(orderOf(question));
        return {
          add: (value: Value) => bag.add(measure(value)),
          result: () => answer({ size: bag.size, at: (rank) => bag.at(rank) }),
        };
      };
    },
  };
}
