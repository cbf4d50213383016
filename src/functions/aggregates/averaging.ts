import type { AggregateCall } from "../../plan/expression.js";
import {
  DAY_TIME_INTERVAL,
  type DataType,
  type DecimalType,
  DOUBLE,
  isAnsiInterval,
  YEAR_MONTH_INTERVAL,
} from "../../types/data-type.js";
import { boundedDecimal, decimalOutOfRange, divideRounding, fitDecimal, powerOfTen } from "../../types/decimal.js";
import { doubleToDecimal } from "../../types/float-text.js";
import type { Value } from "../../types/value.js";
import type { Accumulator, Implementation, Partials } from "../definition.js";
import { countOf, decimalTotal, doubleTotal, integerTotal, onOverflow, totalType } from "./totals.js";

/** Up to this many digits in the result, Spark averages decimals as doubles, which shows in how ties round. */
const MOST_DIGITS_IN_A_DOUBLE = 15;

export function averageType(type: DataType): DataType {
  if (type.kind === "decimal") return boundedDecimal(type.precision + 4, type.scale + 4);
  if (type.kind === "yearMonthInterval") return YEAR_MONTH_INTERVAL;
  return type.kind === "dayTimeInterval" ? DAY_TIME_INTERVAL : DOUBLE;
}

/** Divides an unscaled total, whose values have `scale`, by their number. */
export function decimalMean(scale: number, type: DecimalType) {
  return (total: bigint, count: bigint, raises: boolean): Value => {
    const rounded =
      type.precision <= MOST_DIGITS_IN_A_DOUBLE && doubleToDecimal(Number(total) / Number(count) / 10 ** scale);
    const mean = rounded || {
      unscaled: divideRounding(total * powerOfTen(type.scale - scale), count),
      scale: type.scale,
    };
    const fitted = fitDecimal(mean, type);
    if (fitted === undefined && raises) throw decimalOutOfRange(mean, type);
    return fitted ?? null;
  };
}

export function reduceAverage(call: AggregateCall): Implementation {
  const [{ type }] = call.args;
  if (type.kind === "decimal" && call.type.kind === "decimal") {
    const raises = onOverflow(call) === "raise";
    const mean = decimalMean(type.scale, call.type);
    return (values: Partials<bigint>) => {
      const total = decimalTotal(values, totalType(type), raises);
      return total === null ? null : mean(total, BigInt(countOf(values)), raises);
    };
  }
  if (!isAnsiInterval(type)) {
    return (values: Partials<number | bigint>) => (countOf(values) > 0 ? doubleTotal(values) / countOf(values) : null);
  }
  return (values: Partials<number | bigint>) => {
    const total = integerTotal(values, call);
    return total === null ? null : intervalMean(total, countOf(values), type);
  };
}

/** For the types whose totals are doubles or intervals. The engine averages decimals by itself. */
export function accumulateAverage(call: AggregateCall): (() => Accumulator) | undefined {
  const [{ type }] = call.args;
  if (type.kind === "decimal") return undefined;
  return () => {
    let [count, sum] = [0, 0];
    let total: bigint | null = 0n;
    return {
      add(value: number | bigint) {
        count++;
        if (!isAnsiInterval(type)) sum += Number(value);
        else if (total !== null) total = integerTotal([[total, value]], call);
      },
      result() {
        if (count === 0 || total === null) return null;
        return isAnsiInterval(type) ? intervalMean(total, count, type) : sum / count;
      },
    };
  };
}

function intervalMean(total: bigint, count: number, type: DataType): Value {
  const mean = divideRounding(total, BigInt(count));
  return type.kind === "yearMonthInterval" ? Number(mean) : mean;
}
