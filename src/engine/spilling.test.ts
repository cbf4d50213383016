import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { expect, onTestFinished, test } from "vitest";
import { translateFailure } from "./statement.js";

test("a spill that finds no room on disk is not blamed on memory", async () => {
  const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
  const database = await duckdb.open(":memory:");
  const connection = await duckdb.connect(database);
  onTestFinished(() => {
    duckdb.disconnect_sync(connection);
    duckdb.close_sync(database);
    rmSync(folder, { recursive: true });
  });
  // Unless it is set, this limit is the disk's free space.
  const settings = `SET temp_directory = '${folder}'; SET max_temp_directory_size = '1MB'; SET memory_limit = '20MB'`;
  const failure = await duckdb
    .query(connection, `${settings}; CREATE TABLE t AS SELECT hash(range) FROM range(10000000)`)
    .catch(translateFailure);
  expect(failure).toMatchObject({ condition: "EMBERLINE_LIMIT_EXCEEDED", message: expect.stringContaining("TMPDIR") });
});
