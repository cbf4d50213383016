import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";
import { Runtime } from "../runtime/runtime.js";

test("a warehouse keeps tables, views and functions across a restart and a move", async () => {
  const [first, second] = ["first", "second"].map((name) => join(folderWith(), name));
  await withServer({ warehouse: first }, async (sql) => {
    await sql("CREATE DATABASE shop");
    await sql("CREATE TABLE shop.t (c CHAR(2) DEFAULT 'a', k INT) PARTITIONED BY (k) TBLPROPERTIES (type = 'x')");
    await sql("INSERT INTO shop.t (k) VALUES (1)");
    await sql("CREATE FUNCTION twice(n INT) RETURN n * 2");
    await sql("CREATE VIEW v AS SELECT c, twice(k) k FROM shop.t");
    await sql("CREATE TEMPORARY VIEW passing AS SELECT 1");
  });
  renameSync(first, second);
  await withServer({ warehouse: second }, async (sql) => {
    await sql("INSERT INTO shop.t (k) VALUES (2)");
    expect(await sql("SELECT * FROM v ORDER BY k")).toEqual([
      ["a ", 2],
      ["a ", 4],
    ]);
    expect(await sql("SHOW TBLPROPERTIES shop.t")).toEqual([["type", "x"]]);
    expect(await sql("SHOW VIEWS")).toEqual([["default", "v", false]]);
  });
});

test.each([
  ['{"formatVersion": 2}', /format version 2/],
  ['{"formatVersion": 1', /cannot be read/],
])("the catalog file %s is refused and left as it is", (text, message) => {
  const warehouse = folderWith({ "_catalog.json": text });
  expect(() => new Runtime({ warehouse })).toThrow(message);
  expect(readFileSync(join(warehouse, "_catalog.json"), "utf8")).toBe(text);
});

test("with no warehouse, tables go when the server does", async () => {
  const folder = await withServer({}, async (sql, { catalog }) => {
    await sql("CREATE TABLE t AS SELECT 1 a");
    const path = catalog.tableFolder({ database: "default", name: "t" });
    expect(existsSync(path)).toBe(true);
    return path;
  });
  expect(existsSync(folder)).toBe(false);
});

test("managed tables work where paths are confined, and external ones stay inside", async () => {
  const [allowed, other] = [folderWith(), folderWith()];
  await withServer({ allowedPaths: [allowed] }, async (sql) => {
    await sql("CREATE TABLE t AS SELECT 1 a");
    expect(await sql("TABLE t")).toEqual([[1]]);
    for (const text of [
      "CREATE TABLE e (a INT) LOCATION",
      "ALTER TABLE t SET LOCATION",
      "CREATE DATABASE d LOCATION",
    ]) {
      await expect(sql(`${text} '${other}'`)).rejects.toThrow(/EMBERLINE_PATH_NOT_ALLOWED/);
    }
  });
});

test("dropping an external table, or a database with a location, leaves the user's files", async () => {
  const folder = folderWith();
  writeFileSync(join(folder, "mine.csv"), "1");
  await withServer({}, async (sql) => {
    await sql(`CREATE DATABASE d LOCATION r'${folder}'`);
    await sql(`CREATE TABLE d.e (a INT) USING csv LOCATION r'${folder}'`);
    await sql("DROP DATABASE d CASCADE");
  });
  expect(readFileSync(join(folder, "mine.csv"), "utf8")).toBe("1");
});

test("a table made from a query does not replace the files in its location", async () => {
  const folder = folderWith({ "mine.csv": "1" });
  await withServer({}, async (sql) => {
    await expect(sql(`CREATE TABLE t USING csv LOCATION r'${folder}' AS SELECT 2 a`)).rejects.toThrow(/holds files/);
  });
  expect(readdirSync(folder)).toEqual(["mine.csv"]);
});

test("a cached table keeps its rows until it is refreshed", async () => {
  const folder = folderWith({ "a.csv": "1" });
  await withServer({}, async (sql) => {
    await sql(`CREATE TABLE t (a INT) USING csv LOCATION r'${folder}'`);
    await sql("CACHE TABLE t");
    rmSync(join(folder, "a.csv"));
    expect(await sql("TABLE t")).toEqual([[1]]);
    await sql("REFRESH TABLE t");
    expect(await sql("TABLE t")).toEqual([]);
  });
});

test("a write that fails leaves the table's rows and partitions as they were", async () => {
  const failing = "SELECT 5 DIV (3 - id) a, id k FROM range(5)";
  await withServer({}, async (sql) => {
    await sql("CREATE TABLE t PARTITIONED BY (k) AS SELECT 1L a, 0L k");
    for (const start of ["INSERT INTO t", "INSERT OVERWRITE t", "CREATE TABLE u AS"]) {
      await expect(sql(`${start} ${failing}`)).rejects.toThrow(/DIVIDE_BY_ZERO/);
    }
    expect(await sql("TABLE t")).toEqual([[1n, 0n]]);
    expect(await sql("SHOW PARTITIONS t")).toEqual([["k=0"]]);
    expect(await sql("SHOW TABLES")).toEqual([["default", "t", false]]);
  });
});

test("a change that cannot be saved does not happen, and the catalog file stays whole", async () => {
  const warehouse = folderWith();
  await withServer({ warehouse }, async (sql) => {
    await sql("CREATE VIEW a AS SELECT 1 n");
    mkdirSync(join(warehouse, "_catalog.json.new"));
    await expect(sql("CREATE VIEW b AS SELECT 2 n")).rejects.toThrow(/EMBERLINE_WAREHOUSE_UNUSABLE/);
    expect(await sql("SHOW VIEWS")).toEqual([["default", "a", false]]);
  });
  expect(await withServer({ warehouse }, (sql) => sql("SHOW VIEWS"))).toEqual([["default", "a", false]]);
});

test("a table whose folder cannot be renamed keeps its name and rows", async () => {
  const warehouse = folderWith({ u: "a file in the way" });
  await withServer({ warehouse }, async (sql) => {
    await sql("CREATE TABLE t AS SELECT 1 a");
    await expect(sql("ALTER TABLE t RENAME TO u")).rejects.toThrow(/TASK_WRITE_FAILED/);
    expect(await sql("TABLE t")).toEqual([[1]]);
  });
});

test("commands that race on one table all take effect, once", async () => {
  await withServer({}, async (sql) => {
    const creations = await Promise.allSettled(
      [1, 2].map(() => sql("CREATE TABLE t PARTITIONED BY (k) AS SELECT 0 n, 0 k")),
    );
    expect(creations.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    await Promise.all([1, 2, 3].map((k) => sql(`INSERT INTO t VALUES (1, ${k})`)));
    expect(await sql("SELECT k FROM t ORDER BY k")).toEqual([[0], [1], [2], [3]]);
  });
});
