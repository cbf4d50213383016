import { existsSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { Storage } from "../../../storage/storage.js";
import { logFileName } from "./listing.js";

/** A table with the ids 0 to 2, whose last checkpoint is version 400 and last commit 401. Nothing has read it. */
function withOldTable(work) {
  const folder = folderWith();
  const [first, path] = [join(folder, "first"), join(folder, "t")];
  const file = (version, extension, table = path) => join(table, "_delta_log", logFileName(version, extension));
  const commit = (from, to, table = path) => {
    for (let version = from; version <= to; version++)
      writeFileSync(file(version, "json", table), JSON.stringify({ txn: { appId: "a", version } }));
  };
  return withServer({}, async (sql) => {
    await sql(`CREATE TABLE delta.\`${first}\` USING delta AS SELECT 0 id`);
    commit(1, 399, first);
    for (const id of [1, 2]) await sql(`INSERT INTO delta.\`${first}\` VALUES (${id})`);
    renameSync(first, path);
    const ids = async () => (await sql(`SELECT id FROM delta.\`${path}\` ORDER BY id`)).join();
    const insert = () => sql(`INSERT INTO delta.\`${path}\` VALUES (9)`);
    return work({ ids, insert, file, commit, log: join(path, "_delta_log") });
  });
}

test("an old table opens without a listing of its log", () =>
  withOldTable(async ({ ids, file, log }) => {
    // However slowly the commit was written.
    utimesSync(file(401), new Date(), new Date());
    const list = vi.spyOn(Storage.prototype, "list");
    onTestFinished(() => list.mockRestore());
    expect(await ids()).toBe("0,1,2");
    expect(list.mock.calls.filter(([folder]) => folder === log)).toEqual([]);
  }));

test("a short gap after the last checkpoint is named", () =>
  withOldTable(async ({ ids, commit }) => {
    commit(410, 410);
    await expect(ids()).rejects.toThrow(`lacks ${logFileName(402)}`);
  }));

test("a long gap shows in the folder's time, and is named", () =>
  withOldTable(async ({ ids, file, commit }) => {
    utimesSync(file(401), new Date(), new Date(Date.now() - 5000));
    commit(9000, 9000);
    await expect(ids()).rejects.toThrow(`lacks ${logFileName(402)}`);
  }));

test("a writer does not commit into a gap that opened after it read the table", () =>
  withOldTable(async ({ ids, insert, file, commit, log }) => {
    await ids();
    commit(9000, 9000);
    const files = readdirSync(join(log, ".."));
    await expect(insert()).rejects.toThrow(`lacks ${logFileName(402)}`);
    expect(existsSync(file(402))).toBe(false);
    expect(readdirSync(join(log, ".."))).toEqual(files);
  }));

test.each([
  ["is not JSON", ({ log }) => writeFileSync(join(log, "_last_checkpoint"), '{"vers')],
  ["names a version to come", ({ log }) => writeFileSync(join(log, "_last_checkpoint"), '{"version":500}')],
  ["names a missing checkpoint", ({ file }) => rmSync(file(400, "checkpoint.parquet"))],
  ["names a damaged checkpoint", ({ file }) => writeFileSync(file(400, "checkpoint.parquet"), "PAR1 damaged")],
])("the whole log stands in if _last_checkpoint %s", (_, damage) =>
  withOldTable(async (table) => {
    damage(table);
    expect(await table.ids()).toBe("0,1,2");
  }),
);
