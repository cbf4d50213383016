import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { expect, onTestFinished, test } from "vitest";
import { batchRows } from "../types/batch.js";
import { STRING } from "../types/data-type.js";
import { readChunk } from "./vector-reader.js";

/** Strings that are inline, short and long, with NULLs among them. */
const textOf = (n) => (n % 17 === 0 ? null : `é${n}`.repeat(n % 50 === 1 ? 40 : n % 7));
const TEXT_SQL = "CASE WHEN n % 17 <> 0 THEN repeat('é' || n, CASE WHEN n % 50 = 1 THEN 40 ELSE n % 7 END) END";
const ROWS = 100_000;

// A Parquet dictionary leaves each row pointing somewhere into one block of memory, which may be small or large.
test.for([3, 1009, 15_013, ROWS])("strings of %i distinct values are read whole", async (distinct) => {
  const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
  const database = await duckdb.open(":memory:");
  onTestFinished(() => {
    duckdb.close_sync(database);
    rmSync(folder, { recursive: true });
  });
  const connection = await duckdb.connect(database);
  const file = join(folder, "texts.parquet");
  const numbers = `SELECT range * 7919 % ${distinct} AS n FROM range(${ROWS})`;
  await duckdb.query(connection, `COPY (SELECT ${TEXT_SQL} FROM (${numbers})) TO '${file}'`);

  const texts = [];
  const reader = duckdb.create_scalar_function();
  duckdb.scalar_function_set_name(reader, "read");
  duckdb.scalar_function_add_parameter(reader, duckdb.create_logical_type(duckdb.Type.VARCHAR));
  duckdb.scalar_function_set_return_type(reader, duckdb.create_logical_type(duckdb.Type.INTEGER));
  duckdb.scalar_function_set_special_handling(reader);
  duckdb.scalar_function_set_volatile(reader);
  duckdb.scalar_function_set_function(reader, (_, chunk) => {
    texts.push(...batchRows(readChunk(chunk, [STRING], 0), [STRING]).flat());
  });
  duckdb.register_scalar_function(connection, reader);
  await duckdb.query(connection, `SELECT read(COLUMNS(*)) FROM '${file}'`);
  duckdb.disconnect_sync(connection);

  expect(texts.length).toBe(ROWS);
  expect(texts.filter((text, row) => text !== textOf((row * 7919) % distinct)).slice(0, 5)).toEqual([]);
});
