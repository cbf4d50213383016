import type { ScalarLowering } from "../definition.js";
import { type Sql, sql } from "../sql.js";

export function isNotAscii(text: Sql): Sql {
  return sql`strlen(${text}) <> length(${text})`;
}

/** The engine's own expression, except for the rows where one of the conditions holds. */
export function unless(conditions: readonly Sql[], lowered: Sql, native: ScalarLowering): Sql {
  if (conditions.length === 0) return lowered;
  return sql`(CASE WHEN ${sql.join(conditions, sql` OR `)} THEN ${native.fallback()} ELSE ${lowered} END)`;
}
