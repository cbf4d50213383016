import { internalError } from "../../errors/query-error.js";
import type { AggregateCall } from "../../plan/expression.js";
import {
  BOOLEAN,
  type DataType,
  decimalType,
  isAnsiInterval,
  isIntegral,
  LONG,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { decimalOutOfRange, fitsPrecision } from "../../types/decimal.js";
import {
  type AggregateFunction,
  type AggregateLowering,
  aggregate,
  type Implementation,
  type Partials,
  scalar,
} from "../definition.js";
import { type Sql, sql } from "../sql.js";
import { accumulateAverage, averageType, decimalMean, reduceAverage } from "./averaging.js";
import type { Description } from "./clauses.js";
import { lowerDecimalTotal, lowerIntegerTotal } from "./engine-totals.js";
import {
  countOf,
  decimalTotal,
  doubleTotal,
  integerTotal,
  onOverflow,
  SPARE_DIGITS,
  summable,
  totalType,
} from "./totals.js";

function sumType(type: DataType): DataType {
  if (type.kind === "decimal") return totalType(type);
  return isIntegral(type) ? LONG : type;
}

function reduceSum(call: AggregateCall): Implementation {
  const { type } = call;
  if (type.kind === "double") return (values: Partials) => (countOf(values) > 0 ? doubleTotal(values) : null);
  if (type.kind === "decimal") {
    const raises = onOverflow(call) === "raise";
    return (values: Partials<bigint>) => {
      const unscaled = decimalTotal(values, type, raises);
      if (unscaled === null || fitsPrecision(unscaled, type.precision)) return unscaled;
      if (raises) throw decimalOutOfRange({ unscaled, scale: type.scale }, type);
      return null;
    };
  }
  return (values: Partials<number | bigint>) => {
    const total = integerTotal(values, call);
    return total !== null && type.kind === "yearMonthInterval" ? Number(total) : total;
  };
}

/** Whether a total may round or overflow on the way, so that it matters how Spark would split the rows. */
function dependsOnOrder(type: DataType): boolean {
  if (type.kind === "decimal") return type.precision + SPARE_DIGITS > MAX_PRECISION;
  return type.kind === "long" || !isIntegral(type);
}

function lowerSum([value]: readonly Sql[], call: AggregateCall, native: AggregateLowering): Sql | undefined {
  const { type } = call.args[0];
  if (native.hasFewRows && dependsOnOrder(type)) return undefined;
  if (type.kind === "decimal") return lowerDecimalTotal(value, type, call, native);
  return type.kind === "double" ? native.aggregate(sql`sum`, [value]) : lowerIntegerTotal(value, call, native);
}

function lowerAverage([value]: readonly Sql[], call: AggregateCall, native: AggregateLowering): Sql | undefined {
  const { type } = call.args[0];
  if (isAnsiInterval(type) || (native.hasFewRows && dependsOnOrder(type))) return undefined;
  if (type.kind === "double") return native.aggregate(sql`avg`, [value]);
  const count = native.aggregate(sql`count`, [value]);
  if (type.kind !== "decimal") return sql`(CAST(${native.aggregate(sql`sum`, [value])} AS DOUBLE) / ${count})`;
  const total = lowerDecimalTotal(value, type, call, native);
  if (!total) return undefined;
  const operands = [
    { sql: total, type: decimalType(MAX_PRECISION, type.scale) },
    { sql: count, type: LONG },
    { sql: native.literal(onOverflow(call) === "raise", BOOLEAN), type: BOOLEAN },
  ];
  return native.evaluate("decimal_mean", operands, call.type);
}

function summation(description: Description): AggregateFunction {
  return aggregate({
    ...description,
    params: { value: "any" },
    coerce: summable,
    returns: ([{ type }]) => sumType(type),
    sumsArgument: true,
    inPartials: true,
    reduce: reduceSum,
    lower: lowerSum,
  });
}

function average(description: Description): AggregateFunction {
  return {
    ...summation(description),
    returns: ([{ type }]) => averageType(type),
    reduce: reduceAverage,
    accumulate: (call) => (isAnsiInterval(call.type) ? accumulateAverage(call) : undefined),
    lower: lowerAverage,
  };
}

export const sum = summation({
  name: "sum",
  doc: "The total of the values.",
  example: ["SELECT sum(x) FROM VALUES (1), (2), (NULL) t(x)", "3"],
});

export const trySum = summation({
  name: "try_sum",
  doc: "The total of the values, or NULL if it overflows.",
  example: ["SELECT try_sum(x) FROM VALUES (9223372036854775807), (1) t(x)", "NULL"],
});

export const avg = average({
  name: "avg",
  aliases: ["mean"],
  doc: "The mean of the values.",
  example: ["SELECT avg(x) FROM VALUES (1), (2), (NULL) t(x)", "1.5"],
});

export const tryAvg = average({
  name: "try_avg",
  doc: "The mean of the values, or NULL if their total overflows.",
  example: ["SELECT try_avg(x) FROM VALUES (1.0), (2.0) t(x)", "1.50000"],
});

function decimalOf(type: DataType) {
  if (type.kind !== "decimal") throw internalError("A decimal aggregate was given another type.");
  return type;
}

export const meanOfDecimals = scalar({
  name: "decimal_mean",
  doc: "Divides the engine's total of a group's decimals by their number.",
  visibility: "private",
  params: { total: "decimal", count: LONG, raises: BOOLEAN },
  returns: ([{ type }]) => averageType(type),
  nullable: true,
  compile: ({ args, type }) => decimalMean(decimalOf(args[0].type).scale, decimalOf(type)),
});
