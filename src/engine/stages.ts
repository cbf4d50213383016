import { isError } from "../errors/is-error.js";
import { type Sql, sql } from "../functions/sql.js";

/** A table that is filled before a statement runs. */
export interface Stage {
  readonly table: Sql;
  readonly query: Sql;
  /** A column to sort the rows by, if there is memory for that. */
  readonly order?: Sql;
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

export async function fillStage(
  { table, query, order, slices }: Stage,
  execute: (text: string) => Promise<unknown>,
): Promise<void> {
  const run = (statement: Sql) => execute(statement.render());
  // A statement that fails leaves nothing behind.
  const fits = (statement: Sql) =>
    run(statement).then(
      () => true,
      (error) => (isOutOfMemory(error) ? false : Promise.reject(error)),
    );
  const between = (...bounds: number[]) => query.filled((which) => sql`${bounds[which]}`);
  const create = sql`CREATE TABLE ${table} AS ${between(0, 0)}`;
  if (!order || !(await fits(sql`${create} ORDER BY ${order}`))) await run(create);
  if (!slices) return;
  for (let first = 0, width = BUCKETS / FEWEST_SLICES; first < BUCKETS; ) {
    const insert = sql`INSERT INTO ${table} ${between(first, first + width)}`;
    if (width === 1) await run(insert);
    if (width === 1 || (await fits(insert))) first += width;
    else width /= 2;
  }
  await run(sql`DROP TABLE ${slices}`);
}
