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
  /** The tables that the slices have given so far. `table` becomes a view of them, so that no batch holds several. */
  readonly parts: Sql[];
}

export const BUCKETS = 4096;
/** Small slices also keep small the batches of groups that leave the engine. */
const FEWEST_SLICES = 32;

export function isOutOfMemory(error: unknown): boolean {
  return (
    isError(error) && error.message.startsWith("Out of Memory Error") && !error.message.includes("failed to offload")
  );
}

export async function fillStage(
  { table, query, order, slices, parts }: Stage,
  execute: (text: string) => Promise<unknown>,
): Promise<void> {
  const run = (statement: Sql) => execute(statement.render());
  // A statement that fails leaves nothing behind.
  const fits = (statement: Sql) =>
    run(statement).then(
      () => true,
      (error) => (isOutOfMemory(error) ? false : Promise.reject(error)),
    );
  if (!slices) {
    const create = sql`CREATE TABLE ${table} AS ${query}`;
    if (!order || !(await fits(sql`${create} ORDER BY ${order}`))) await run(create);
    return;
  }
  for (let first = 0, width = BUCKETS / FEWEST_SLICES; first < BUCKETS; ) {
    const part = sql`${table}_${first}`;
    const create = sql`CREATE TABLE ${part} AS ${query.filled((bound) => sql`${first + bound * width}`)}`;
    if (width === 1) await run(create);
    else if (!(await fits(create))) {
      width /= 2;
      continue;
    }
    parts.push(part);
    first += width;
  }
  await run(sql`DROP TABLE ${slices}`);
  await run(sql`CREATE VIEW ${table} AS FROM ${sql.join(parts, sql` UNION ALL FROM `)}`);
}

export function dropStage({ table, slices, parts }: Stage): string {
  const drops = parts.map((part) => sql`DROP TABLE IF EXISTS ${part};`);
  return sql.join([sql`DROP ${slices ? sql`VIEW` : sql`TABLE`} IF EXISTS ${table};`, ...drops], sql``).render();
}
