import { appendFileSync, existsSync, mkdirSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contentsOf, folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { linkTest } from "../../../../test/support/system.js";

const dataFiles = (path) => readdirSync(path).filter((name) => name.endsWith(".parquet"));
const commit = (path, version) => join(path, `_delta_log/${String(version).padStart(20, "0")}.json`);

/** Version 1 has the row 1, and version 2 the row 2 in its place. */
function withTable(work, properties = "'a' = 'b'") {
  const root = folderWith({ "outside/a.parquet": "a" });
  const [path, table] = [join(root, "t"), `delta.\`${root}/t\``];
  return withServer({}, async (sql) => {
    await sql("SET spark.databricks.delta.retentionDurationCheck.enabled = false");
    await sql(`CREATE TABLE ${table} (n INT) USING delta TBLPROPERTIES (${properties})`);
    await sql(`INSERT INTO ${table} VALUES (1)`);
    await sql(`INSERT OVERWRITE ${table} VALUES (2)`);
    await work({ sql, root, path, table });
  });
}

linkTest("VACUUM never leaves its table, through a link, a path in the log or a table inside it", () =>
  withTable(async ({ sql, root, path, table }) => {
    symlinkSync(join(root, "outside"), join(path, "link"));
    const remove = (file) => `${JSON.stringify({ remove: { path: file, deletionTimestamp: 1, dataChange: false } })}\n`;
    writeFileSync(commit(path, 3), remove("../outside/a.parquet") + remove(`file:${root}/outside/a.parquet`));
    await sql(`CREATE TABLE delta.\`${path}/inner\` USING delta AS SELECT 7 AS n`);
    mkdirSync(join(path, "_checkpoints"));
    writeFileSync(join(path, "_checkpoints/0"), "");
    for (const kind of ["LITE", "FULL"]) await sql(`VACUUM ${table} RETAIN 0 HOURS ${kind}`);
    expect(contentsOf(join(root, "outside"))).toEqual({ "a.parquet": "a" });
    expect(await sql(`FROM delta.\`${path}/inner\``)).toEqual([[7]]);
    expect([existsSync(join(path, "_checkpoints/0")), dataFiles(path).length]).toEqual([true, 1]);
  }),
);

linkTest("a file that the log names through a link to the table stays", () =>
  withTable(async ({ sql, root, path, table }) => {
    symlinkSync(path, join(root, "alias"));
    await sql(`CREATE TABLE delta.\`${root}/copy\` SHALLOW CLONE delta.\`${root}/alias\``);
    await sql(`DELETE FROM ${table}`);
    await sql(`REPLACE TABLE ${table} SHALLOW CLONE delta.\`${root}/copy\``);
    await sql(`VACUUM ${table} RETAIN 0 HOURS`);
    expect(await sql(`FROM ${table}`)).toEqual([[2]]);
  }),
);

test("a file goes once it is old, and was removed long ago or never added", () =>
  withTable(async ({ sql, path, table }) => {
    const doomed = async (clause) =>
      (await sql(`VACUUM ${table} ${clause} DRY RUN`)).flat().map((file) => file.split("/").at(-1));
    for (const name of ["stray.parquet", "removed.parquet"]) writeFileSync(join(path, name), "");
    const tenDaysAgo = Date.now() - 10 * 86_400_000;
    for (const name of dataFiles(path)) utimesSync(join(path, name), new Date(tenDaysAgo), new Date(tenDaysAgo));
    writeFileSync(join(path, "being-written.parquet"), "");
    appendFileSync(
      commit(path, 3),
      JSON.stringify({ remove: { path: "removed.parquet", deletionTimestamp: tenDaysAgo } }),
    );
    expect(await doomed("")).toEqual(["removed.parquet", "stray.parquet"]);
    expect(await doomed("LITE")).toEqual(["removed.parquet"]);
    expect(await doomed("RETAIN 300 HOURS")).toEqual([]);
    await sql(`VACUUM ${table}`);
    expect([dataFiles(path).length, await sql(`FROM ${table} VERSION AS OF 1`)]).toEqual([3, [[1]]]);
  }));

test("deletion vectors stay while a version needs them, in a clone too", () =>
  withTable(async ({ sql, root, path, table }) => {
    await sql(`INSERT OVERWRITE ${table} VALUES (1), (2), (3)`);
    for (const n of [1, 2]) await sql(`DELETE FROM ${table} WHERE n = ${n}`);
    await sql(`CREATE TABLE delta.\`${root}/copy\` SHALLOW CLONE ${table}`);
    for (const name of [table, `r'${root}/copy'`]) await sql(`VACUUM ${name} RETAIN 0 HOURS`);
    expect(Object.keys(contentsOf(path)).filter((name) => name.endsWith(".bin"))).toHaveLength(1);
    expect([await sql(`FROM ${table}`), await sql(`FROM delta.\`${root}/copy\``)]).toEqual([[[3]], [[3]]]);
  }, "'delta.enableDeletionVectors' = 'true'"));
