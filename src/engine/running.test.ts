import duckdb from "@duckdb/node-bindings";
import { expect, onTestFinished, test } from "vitest";
import { chunksOf, interruptOn } from "./running.js";

/** Gives some chunks, and then searches for ever. */
const STALLS = "SELECT range FROM range(1000000000000000) WHERE range < 200000 OR range % 7 > 8";

test("a reader can leave while the chunk that is read ahead never comes", async () => {
  const database = await duckdb.open(":memory:");
  const connection = await duckdb.connect(database);
  onTestFinished(() => {
    duckdb.disconnect_sync(connection);
    duckdb.close_sync(database);
  });
  const read = async (most) => {
    const result = await duckdb.execute_prepared_streaming(await duckdb.prepare(connection, STALLS));
    const patience = new AbortController();
    const stopWatching = interruptOn(patience.signal, connection, () => {});
    let count = 0;
    for await (const _ of chunksOf(result, connection, () => {})) {
      if (++count === most) break;
      if (count === 1 && !most) setTimeout(() => patience.abort(), 500);
    }
    stopWatching();
    return count;
  };
  const beforeStall = await read();
  expect(beforeStall).toBeGreaterThan(0);
  expect(await read(beforeStall)).toBe(beforeStall);
  expect(duckdb.row_count(await duckdb.query(connection, "SELECT 1"))).toBe(1);
});
