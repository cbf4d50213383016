import type { Database } from "../engine/database.js";
import type { Column } from "../plan/expression.js";
import type { Relation } from "../plan/plan.js";
import { type Batch, batchRows } from "../types/batch.js";

/** Rows that stay put until they are released. */
export interface KeptRows {
  /** Has the same columns, ids included, as the relation that was kept. */
  readonly relation: Relation;
  release(): Promise<void>;
}

/** More rows than this are kept in the engine, which can spill them, and not on the JavaScript heap. */
export const MOST_ROWS_ON_HEAP = 20_000;

/** What `explain` calls them. */
export const KEPT_ROWS = "kept rows";

export async function holdRows(
  columns: readonly Column[],
  source: AsyncIterable<Batch>,
  description: string,
  engine: () => Promise<Database>,
): Promise<KeptRows> {
  const types = columns.map(({ type }) => type);
  const batches = source[Symbol.asyncIterator]();
  const waiting: Batch[] = [];
  for (let count = 0; count <= MOST_ROWS_ON_HEAP; ) {
    const next = await batches.next();
    if (next.done) {
      const rows = waiting.flatMap((batch) => batchRows(batch, types));
      return { relation: { columns, plan: { kind: "rows", columns, rows, isHeld: true } }, release: async () => {} };
    }
    waiting.push(next.value);
    count += next.value.length;
  }

  async function* all(): AsyncGenerator<Batch> {
    yield* waiting.splice(0);
    yield* { [Symbol.asyncIterator]: () => batches };
  }
  try {
    const { plan, drop } = await (await engine()).store(columns, all(), description);
    return { relation: { columns, plan }, release: drop };
  } catch (error) {
    await batches.return?.();
    throw error;
  }
}
