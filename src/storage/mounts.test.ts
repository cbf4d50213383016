import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";
import { linkTest } from "../../test/support/system.js";
import { Mounts } from "./mounts.js";
import { qualified } from "./paths.js";

test.each([
  ["s3a://bucket/", "s3a://bucket/in", "in"],
  ["s3a://bucket", "s3://bucket/in", "in"],
  ["s3://bucket/raw/", "s3a://bucket/raw/in", "in"],
  ["s3a://", "s3a://bucket/in", "bucket/in"],
  ["gs://bucket/", "gs://bucket/in", "in"],
  ["abfss://box@team.dfs.core.windows.net/", "abfs://box@team.dfs.core.windows.net/in", "in"],
  ["dbfs:/", "dbfs:/mnt/in", "mnt/in"],
  ["hdfs://", "hdfs:/data/in", "data/in"],
  ["hdfs://namenode:8020/", "hdfs://namenode:8020/in", "in"],
  ["/mnt/emberline-test", qualified(resolve("/mnt/emberline-test/in")), "in"],
])("a mount at %s serves %s, under that name", async (point, path, local) => {
  const folder = folderWith({ [`${local}/k=1/a.csv`]: "x\n" });
  await withServer({ mounts: { [point]: folder } }, async (sql) => {
    expect(await sql(`SELECT *, _metadata.file_path FROM csv.\`${path}\``)).toEqual([["x", 1, `${path}/k=1/a.csv`]]);
    await sql(`INSERT OVERWRITE DIRECTORY '${path}' USING parquet SELECT 7 n`);
    expect(await sql(`SELECT * FROM parquet.\`${path}/*.parquet\``)).toEqual([[7]]);
  });
  expect(readdirSync(join(folder, local)).sort()).toEqual(["_SUCCESS", expect.stringMatching(/^part-/)]);
  expect(existsSync("/mnt/emberline-test")).toBe(false);
});

test("the catalog keeps the mount's name, so a table follows its mount to another folder", async () => {
  const [warehouse, first, second] = [folderWith(), folderWith(), folderWith({ "t/a.json": '{"n": 2}' })];
  await withServer({ warehouse, mounts: { "gs://lake/": first } }, async (sql) => {
    await sql("CREATE TABLE t USING json LOCATION 'gs://lake/t' AS SELECT 1 n");
    expect(await sql("DESCRIBE EXTENDED t")).toContainEqual(["Location", "gs://lake/t", ""]);
  });
  expect(await withServer({ warehouse, mounts: { "gs://lake/": second } }, (sql) => sql("TABLE t"))).toEqual([[2]]);
  await expect(withServer({ warehouse }, (sql) => sql("TABLE t"))).rejects.toThrow("use --mount gs://lake/=DIR");
});

test("the longest mount wins, and a folder that holds one is not listed without it", async () => {
  const mounts = { "dbfs:/": folderWith({ "a/x.txt": "outer" }), "dbfs:/mnt/raw": folderWith({ "x.txt": "inner" }) };
  await withServer({ mounts }, async (sql) => {
    expect(await sql("FROM text.`dbfs:/a` UNION ALL FROM text.`dbfs:/mnt/raw`")).toEqual([["outer"], ["inner"]]);
    await expect(sql("FROM text.`dbfs:/`")).rejects.toThrow("is mounted inside it");
    await expect(sql("FROM text.`dbfs:/mnt/rawer`")).rejects.toThrow("dbfs:/mnt/rawer does not exist");
  });
});

linkTest("no path leads out of a mount, or round --allow-path", async () => {
  const folder = folderWith({ "open/a.txt": "a", "closed.txt": "b" });
  const open = join(folder, "open");
  symlinkSync(join(folder, "closed.txt"), join(open, "link.txt"));
  const mounts = { "gs://": open, "dbfs:/": folder };
  await withServer({ mounts, allowedPaths: [open] }, async (sql) => {
    expect(await sql("FROM text.`gs:/a.txt`")).toEqual([["a"]]);
    await expect(sql("FROM text.`gs://../closed.txt`")).rejects.toThrow("leads out of the folder");
    await expect(sql("FROM text.`gs:/../closed.txt`")).rejects.toThrow("PATH_NOT_FOUND");
    for (const path of ["gs:/link.txt", "dbfs:/closed.txt"])
      await expect(sql(`FROM text.\`${path}\``)).rejects.toThrow("PATH_NOT_ALLOWED");
  });
});

test("a wrong mount is named at the start", () => {
  const folder = folderWith({ file: "" });
  expect(() => new Mounts({ data: folder })).toThrow("neither a URI nor an absolute path");
  expect(() => new Mounts({ "gs://a/*": folder })).toThrow("no pattern");
  expect(() => new Mounts({ "gs://a": join(folder, "file") })).toThrow("is no folder");
  expect(() => new Mounts({ "s3://a": folder, "s3a://a/": folderWith() })).toThrow("two folders");
});
