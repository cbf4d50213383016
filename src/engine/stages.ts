import { isError } from "../errors/is-error.js";
import { type Sql, sql } from "../functions/sql.js";

/** A table that is filled before a statement runs. */
export interface Stage {
  readonly table: Sql;
  readonly query: Sql;
  /** Set where the query reads a slice of this table: from the bucket of its first placeholder up to that of its second. */
  readonly slices?: Sql;
}

export const BUCKETS = 4096;
const FEWEST_SLICES = 8;

export function isOutOfMemory(error: unknown): boolean {
  return (
    isError(error) && error.message.startsWith("Out of Memory Error") && !error.message.includes("failed to offload")
  );
}

/** A slice that does not fit leaves nothing behind, and is tried again at half the size. */
export async function fillStage(
  { table, query, slices }: Stage,
  execute: (text: string) => Promise<unknown>,
): Promise<void> {
  const between = (...bounds: number[]) => query.filled((which) => sql`${bounds[which]}`);
  await execute(sql`CREATE TABLE ${table} AS ${between(0, 0)}`.render());
  if (!slices) return;
  for (let first = 0, width = BUCKETS / FEWEST_SLICES; first < BUCKETS; ) {
    try {
      await execute(sql`INSERT INTO ${table} ${between(first, first + width)}`.render());
      first += width;
    } catch (error) {
      if (width === 1 || !isOutOfMemory(error)) throw error;
      width /= 2;
    }
  }
  await execute(sql`DROP TABLE ${slices}`.render());
}
