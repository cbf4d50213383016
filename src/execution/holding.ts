import type { Database, StoredRows } from "../engine/database.js";
import { type Column, columnFor } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import { type Batch, batchRows } from "../types/batch.js";
import { hasInvalidUtf8, holdsStrings, toByteForm } from "../types/byte-form.js";
import { decoding } from "./byte-form.js";
import { convertedBatch } from "./invalid-utf8.js";

/** Rows that stay put until they are released. */
export interface KeptRows {
  /** Has the same columns, ids included, as the relation that was kept. */
  readonly relation: Relation;
  release(): Promise<void>;
}

/** More rows than this are kept in the engine, which can spill them, and not on the JavaScript heap. */
const MOST_ROWS_ON_HEAP = 20_000;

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
      return { relation: { columns, plan: { kind: "rows", columns, rows } }, release: async () => {} };
    }
    waiting.push(next.value);
    count += next.value.length;
  }

  const take = async (): Promise<Batch | undefined> => waiting.shift() ?? (await batches.next()).value;
  const texts = types.flatMap((type, i) => (holdsStrings(type) ? [i] : []));
  async function* untilInvalidUtf8(): AsyncGenerator<Batch> {
    for (let batch = await take(); batch; batch = await take()) {
      const vectors = batch.columns;
      if (texts.some((i) => hasInvalidUtf8(vectors[i]))) return void waiting.unshift(batch);
      yield batch;
    }
  }
  async function* restInByteForm(): AsyncGenerator<Batch> {
    for (let batch = await take(); batch; batch = await take()) yield convertedBatch(batch, columns, toByteForm);
  }

  const tables: StoredRows[] = [];
  const release = async () => {
    for (const table of tables) await table.drop();
  };
  try {
    const database = await engine();
    tables.push(await database.store(types, untilInvalidUtf8(), description));
    if (waiting.length > 0) tables.push(await database.store(types, restInByteForm(), description));
  } catch (error) {
    await Promise.all([release(), batches.return?.()]);
    throw error;
  }
  return { relation: { columns, plan: planOver(tables, columns) }, release };
}

function planOver([plain, byteForms]: readonly StoredRows[], columns: readonly Column[]): Plan {
  if (!byteForms) return { kind: "scan", columns, scan: plain.scan };
  const [first, rest] = [columns.map(columnFor), columns.map(columnFor)];
  const inputs: Relation[] = [
    { columns: first, plan: { kind: "scan", columns: first, scan: plain.scan } },
    { columns: rest, plan: decoding(rest, (stored) => ({ kind: "scan", columns: stored, scan: byteForms.scan })) },
  ];
  return { kind: "setOperation", operator: "union", all: true, inputs, columns };
}
