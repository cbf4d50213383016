import type { ScalarLowering } from "./definition.js";
import { type Sql, sql } from "./sql.js";

/** Native SQL for the rows that meet the condition, or make it NULL; the evaluator for the rest. */
export function nativeWhen(condition: Sql, result: Sql, native: ScalarLowering): Sql {
  return sql`(CASE WHEN NOT (${condition}) THEN ${native.fallback()} ELSE ${result} END)`;
}
