// Whether a total overflows on the way depends on how Spark splits the rows, which only the implementation follows. So
// the engine's total stands while the magnitudes of the values leave no room for that.
import type { AggregateCall } from "../../plan/expression.js";
import { type DecimalType, decimalType, isIntegral, MAX_PRECISION } from "../../types/data-type.js";
import type { AggregateLowering } from "../definition.js";
import { type Sql, sql } from "../sql.js";
import { onOverflow, overflowError, SPARE_DIGITS, totalBits } from "./totals.js";

export const HUGE_TOTAL = "a total that may overflow on the way";

/** Under DISTINCT, a value and its opposite have one magnitude between them. */
function roomFor(largest: bigint, { distinct }: AggregateCall): bigint {
  return distinct ? largest / 2n : largest;
}

/** DuckDB adds integers in 128 bits. */
export function lowerIntegerTotal(value: Sql, call: AggregateCall, native: AggregateLowering): Sql | undefined {
  const { type } = call.args[0];
  const total = native.aggregate(sql`sum`, [value]);
  const half = 2n ** BigInt(totalBits(type) - 1);
  const mode = onOverflow(call);
  if (mode === "wrap") return sql`(((${total} + ${half}) & ${2n * half - 1n}) - ${half})`;
  const overflow = mode === "raise" ? native.raise(overflowError(type)) : sql`NULL`;
  const ifBeyond = sql`WHEN NOT ${total} BETWEEN ${-half} AND ${half - 1n} THEN ${overflow}`;
  if (isIntegral(type) && type.kind !== "long") return sql`(CASE ${ifBeyond} ELSE ${total} END)`;
  const fallBack = native.fallBack?.(HUGE_TOTAL);
  // Doubles are quick to add, and the margin covers their rounding.
  const isHuge = sql`${native.aggregate(sql`sum`, [sql`abs(CAST(${value} AS DOUBLE))`])} > ${roomFor((half * 99n) / 100n, call)}`;
  return fallBack && sql`(CASE ${ifBeyond} WHEN ${isHuge} THEN ${fallBack} ELSE ${total} END)`;
}

export function lowerDecimalTotal(
  value: Sql,
  type: DecimalType,
  call: AggregateCall,
  native: AggregateLowering,
): Sql | undefined {
  const total = native.aggregate(sql`sum`, [value]);
  if (type.precision + SPARE_DIGITS <= MAX_PRECISION) return total;
  const fallBack = native.fallBack?.(HUGE_TOTAL);
  const limit = native.literal(
    roomFor(10n ** BigInt(MAX_PRECISION) - 1n, call),
    decimalType(MAX_PRECISION, type.scale),
  );
  const isHuge = sql`${native.aggregate(sql`sum`, [sql`abs(${value})`])} > ${limit}`;
  return fallBack && sql`(CASE WHEN ${isHuge} THEN ${fallBack} ELSE ${total} END)`;
}
