import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { newColumn } from "../../../plan/expression.js";
import { Session } from "../../../runtime/session.js";
import { INTEGER } from "../../../types/data-type.js";
import { connector } from "../connector.js";

/** A table with the id 1, and the means to open it as each run of a query would. */
function withTable(work) {
  const [path, folder] = [folderWith(), folderWith()];
  const t = `delta.\`${path}\``;
  return withServer({}, async (sql, runtime) => {
    await sql(`CREATE TABLE ${t} USING delta TBLPROPERTIES (delta.checkpointInterval = 2) AS SELECT 1 id`);
    const context = new Session(runtime, "tester").fileContext(new AbortController().signal);
    const open = async (options = {}) =>
      (await connector.readStream({ paths: [path], options }, context)).open({ ...context, folder });
    const columns = [newColumn("id", INTEGER, true)];
    async function rowsOf(source, start, end) {
      const request = { columns, used: [0], filters: [], isLimited: false, signal: context.run.signal };
      return { columns, plan: await (await source.getBatch(start, end)).plan(request) };
    }
    const idsOf = async (...batch) =>
      (await context.executor.collect(await rowsOf(...batch), context.run)).flat().sort();
    await work({ sql, t, path, context, open, rowsOf, idsOf });
  });
}

test.each([
  [{}, [1, 2]],
  [{ startingversion: "latest" }, [2]],
])("with %o, a first batch that is repeated has the same rows, though the table has grown", (options, ids) =>
  withTable(async ({ sql, t, open, idsOf }) => {
    const first = await open(options);
    await first.latestOffset(undefined, false);
    await sql(`INSERT INTO ${t} VALUES (2)`);
    const end = await first.latestOffset(undefined, false);
    await sql(`INSERT INTO ${t} VALUES (3)`);
    expect(await idsOf(await open(options), undefined, end)).toEqual(ids);
  }),
);

test("a stream whose commits have been cleaned away fails, unless it may lose them", () =>
  withTable(async ({ sql, t, path, open, idsOf }) => {
    const start = await (await open()).latestOffset(undefined, false);
    for (const id of [2, 3, 4]) await sql(`INSERT INTO ${t} VALUES (${id})`);
    const log = join(path, "_delta_log");
    for (const name of readdirSync(log)) if (/0[01]\.json$/.test(name)) rmSync(join(log, name));
    await expect((await open()).latestOffset(start, false)).rejects.toThrow("DELTA_MISSING_FILES_UNEXPECTED_VERSION");
    const lenient = await open({ failondataloss: "false" });
    expect(await idsOf(lenient, start, await lenient.latestOffset(start, false))).toEqual([3, 4]);
  }));

test("a sink passes over a batch that an earlier run of its query has stored", () =>
  withTable(async ({ sql, context, open, rowsOf }) => {
    const source = await open();
    const rows = await rowsOf(source, undefined, await source.latestOffset(undefined, false));
    const target = { path: folderWith(), outputMode: "append", fields: [], partitionBy: [], options: {} };
    const batches = [
      ["a", 0],
      ["a", 0],
      ["a", 1],
      ["b", 0],
    ];
    for (const [queryId, batchId] of batches)
      await (await connector.writeStream({ ...target, queryId }, context)).addBatch(batchId, rows);
    expect(await sql(`SELECT count(*) FROM delta.\`${target.path}\``)).toEqual([[3n]]);
  }));
