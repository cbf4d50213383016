import duckdb from "@duckdb/node-bindings";
import { expect, test } from "vitest";
import { CORES } from "../types/cores.js";
import { THREADS, ThreadCount } from "./threads.js";

test("threads come when they are wanted, and go only when no other query is running", async () => {
  const database = await duckdb.open(":memory:");
  const connection = await duckdb.connect(database);
  const threads = new ThreadCount();
  const threadsAfter = async (wanted, isAlone) => {
    await threads.suit(connection, wanted, isAlone);
    const result = await duckdb.query(connection, "SELECT CAST(current_setting('threads') AS INTEGER)");
    const vector = duckdb.data_chunk_get_vector(await duckdb.fetch_chunk(result), 0);
    return Buffer.from(duckdb.vector_get_data(vector, 4)).readInt32LE();
  };
  expect(await threadsAfter(THREADS.forKernels, false)).toBe(CORES + 2);
  expect(await threadsAfter(THREADS.usual, false)).toBe(CORES + 2);
  expect(await threadsAfter(THREADS.forRange, true)).toBe(1);
  expect(await threadsAfter(THREADS.usual, false)).toBe(CORES);
  duckdb.disconnect_sync(connection);
  duckdb.close_sync(database);
});
