import duckdb from "@duckdb/node-bindings";
import type { EngineScan } from "../plan/plan.js";
import { type Batch, sliceVector } from "../types/batch.js";
import { BOOLEAN, type DataType } from "../types/data-type.js";
import { engineType, engineTypeSql, logicalType } from "./engine-types.js";
import { writeVector } from "./vector-writer.js";

/** Reads a table whose columns are `v0`, `v1` and so on, in the order of its rows. */
export function tableScan(table: string, width: number, rows: number, description: string): EngineScan {
  const columns = Array.from({ length: width }, (_, i) => `v${i}`);
  const lower = () => ({ from: table, columns, position: "rowid" });
  return { description, rows, bytes: Number.POSITIVE_INFINITY, lower };
}

/** Makes a table with the columns `v0`, `v1` and so on, fills it, and gives its number of rows. */
export async function createTable(
  connection: duckdb.Connection,
  table: string,
  types: readonly DataType[],
  batches: AsyncIterable<Batch> | Iterable<Batch>,
): Promise<number> {
  // A table needs a column even when only its number of rows matters.
  const stored = types.length > 0 ? types : [BOOLEAN];
  const declared = stored.map((type, i) => `v${i} ${engineTypeSql(type).render()}`);
  await duckdb.query(connection, `CREATE TABLE ${table} (${declared})`);
  const appender = duckdb.appender_create(connection, null, table);
  const chunk = duckdb.create_data_chunk(stored.map((type) => logicalType(engineType(type))));
  const capacity = duckdb.vector_size();
  let rows = 0;
  try {
    for await (const { length, columns } of batches) {
      rows += length;
      for (let start = 0; start < length; start += capacity) {
        const size = Math.min(capacity, length - start);
        duckdb.data_chunk_reset(chunk);
        for (const [i, type] of types.entries()) {
          const part = sliceVector(columns[i], type, start, start + size);
          writeVector(duckdb.data_chunk_get_vector(chunk, i), type, part, size);
        }
        duckdb.data_chunk_set_size(chunk, size);
        duckdb.append_data_chunk(appender, chunk);
      }
    }
  } finally {
    duckdb.appender_close_sync(appender);
  }
  return rows;
}
