import type { AggregateCall } from "../../plan/expression.js";
import { DOUBLE } from "../../types/data-type.js";
import type { AggregateLowering } from "../definition.js";
import { type Sql, sql } from "../sql.js";

/** Up to here DuckDB turns a decimal into the nearest double. */
const MOST_EXACT_DIGITS = 15;

/** An interpolated percentile in the engine, for more rows than a kernel should take. Its own `quantile_cont` rounds in another way. */
export function lowerContinuous(
  value: Sql,
  call: AggregateCall,
  fraction: number,
  native: AggregateLowering,
): Sql | undefined {
  const { type } = call.args[0];
  if (call.type.kind !== "double" || (type.kind === "decimal" && type.precision > MOST_EXACT_DIGITS)) return undefined;
  // Over a window, only the median needs no list of each frame.
  if (native.mayGather || (call.partitions === 0 && fraction !== 0.5)) return undefined;
  if (fraction === 0.5) {
    // The two values in the middle are found without sorting. A negative fraction counts from the greatest.
    const [low, high] = [sql`0.5`, sql`-0.5`].map(
      (half) => sql`CAST(${native.aggregate(sql`quantile_disc`, [value, half])} AS DOUBLE)`,
    );
    return between(low, high, sql`0.5`, sql`0.5`);
  }
  const sorted = sql`list_sort(${native.aggregate(sql`list`, [value], { where: sql`${value} IS NOT NULL` })})`;
  const position = sql`((len(s) - 1) * ${native.literal(fraction, DOUBLE)})`;
  const [below, above] = [sql`floor(${position})`, sql`ceil(${position})`];
  const [low, high] = [below, above].map((rank) => sql`CAST(s[CAST(${rank} AS BIGINT) + 1] AS DOUBLE)`);
  return sql`list_transform([${sorted}], lambda s: ${between(low, high, sql`(${above} - ${position})`, sql`(${position} - ${below})`)})[1]`;
}

function between(low: Sql, high: Sql, lowWeight: Sql, highWeight: Sql): Sql {
  return sql`CASE WHEN ${low} = ${high} THEN ${low} ELSE ${lowWeight} * ${low} + ${highWeight} * ${high} END`;
}
