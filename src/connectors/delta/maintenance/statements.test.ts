import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { contentsOf, folderWith } from "../../../../test/support/files.js";
import { withServer } from "../../../../test/support/session.js";
import { qualified } from "../../../storage/paths.js";

const commit = (path, version) => join(path, `_delta_log/${String(version).padStart(20, "0")}.json`);
const added = (path, version) =>
  readFileSync(commit(path, version), "utf8")
    .trim()
    .split("\n")
    .flatMap((line) => JSON.parse(line).add ?? []);

function withFolder(work) {
  const path = folderWith();
  return withServer({}, (sql) => work({ sql, path, table: `delta.\`${path}\`` }));
}

test("ZORDER gives each file a small range of every column", () =>
  withFolder(async ({ sql, path, table }) => {
    await sql(`CREATE TABLE ${table} USING delta AS
      SELECT id % 16 AS x, named_struct('y', lpad(id div 16, 2, '0')) AS s FROM range(256) ORDER BY hash(id)`);
    const bytes = added(path, 0).reduce((total, { size }) => total + size, 0);
    await sql(`SET spark.databricks.delta.optimize.maxFileSize = ${Math.floor(bytes / 4)}`);
    await sql(`OPTIMIZE ${table} ZORDER BY (X, s.y)`);
    const ranges = added(path, 1).map(({ stats }) => JSON.parse(stats));
    const quarters = ranges.map(({ minValues: min, maxValues: max }) => `${min.x}-${max.x} ${min.s.y}-${max.s.y}`);
    expect(quarters.sort()).toEqual(["0-7 00-07", "0-7 08-15", "8-15 00-07", "8-15 08-15"]);
    expect(await sql(`SELECT count(*), count(DISTINCT x, s) FROM ${table}`)).toEqual([[256n, 256n]]);
  }));

test("compaction fills files up to their greatest size, in each partition", () =>
  withFolder(async ({ sql, path, table }) => {
    await sql(`CREATE TABLE ${table} (n INT, p INT) USING delta PARTITIONED BY (p)`);
    for (const n of [1, 2, 3, 4, 5]) await sql(`INSERT INTO ${table} VALUES (${n}, 1), (${n}, NULL)`);
    await sql(`SET spark.databricks.delta.optimize.maxFileSize = ${Math.floor(added(path, 1)[0].size * 2.5)}`);
    await sql(`OPTIMIZE ${table}`);
    expect(added(path, 6).map(({ stats }) => JSON.parse(stats).numRecords)).toEqual([2, 2, 2, 2]);
    expect(await sql(`SELECT p, sum(n) FROM ${table} GROUP BY p ORDER BY p`)).toEqual([
      [null, 15n],
      [1, 15n],
    ]);
  }));

test("REORG rewrites the files that hold a dropped column", () =>
  withFolder(async ({ sql, path, table }) => {
    await sql(
      `CREATE TABLE ${table} (n INT, secret STRING) USING delta TBLPROPERTIES ('delta.columnMapping.mode' = 'name')`,
    );
    await sql(`INSERT INTO ${table} VALUES (1, 'forget me')`);
    await sql(`ALTER TABLE ${table} DROP COLUMN secret`);
    await sql(`INSERT INTO ${table} VALUES (2)`);
    await sql(`REORG TABLE ${table} APPLY (PURGE)`);
    expect(added(path, 4)).toHaveLength(1);
    expect(contentsOf(path)[added(path, 4)[0].path]).not.toContain("forget me");
    expect(await sql(`FROM ${table} ORDER BY n`)).toEqual([[1], [2]]);
  }));

test("RESTORE goes by the session's zone, and hands out no identity value twice", () =>
  withFolder(async ({ sql, path, table }) => {
    await sql(`CREATE TABLE ${table} (id BIGINT GENERATED ALWAYS AS IDENTITY, s STRING) USING delta`);
    for (const s of ["a", "b"]) await sql(`INSERT INTO ${table} (s) VALUES ('${s}')`);
    for (const version of [0, 1, 2]) utimesSync(commit(path, version), 0, new Date(Date.UTC(2024, 0, 1, version)));
    await sql("SET TIME ZONE 'Asia/Tokyo'");
    await sql(`RESTORE ${table} TO TIMESTAMP AS OF '2024-01-01 10:30:00'`);
    await sql(`INSERT INTO ${table} (s) VALUES ('c')`);
    expect(await sql(`FROM ${table} ORDER BY id`)).toEqual([
      [1n, "a"],
      [3n, "c"],
    ]);
  }));

test("GENERATE drops the manifest of a partition that has gone", () =>
  withFolder(async ({ sql, path, table }) => {
    await sql(`CREATE TABLE ${table} USING delta PARTITIONED BY (p) AS FROM VALUES (1, 'a b'), (2, 'c') AS t(n, p)`);
    await sql(`GENERATE symlink_format_manifest FOR TABLE ${table}`);
    await sql(`DELETE FROM ${table} WHERE p = 'c'`);
    await sql(`GENERATE symlink_format_manifest FOR TABLE ${table}`);
    expect(contentsOf(join(path, "_symlink_format_manifest"))).toEqual({
      "p=a b/manifest": expect.stringMatching(new RegExp(`^${qualified(path)}/p=a b/part-[^\n]*\n$`)),
    });
  }));

test("a table may still be called history", () =>
  withServer({}, async (sql) => {
    await sql("CREATE TEMPORARY VIEW history AS SELECT 1 AS n");
    expect(await sql("DESCRIBE history")).toEqual([["n", "int", null]]);
  }));
