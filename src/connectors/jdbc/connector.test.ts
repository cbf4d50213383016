// What needs no server. test/stores/ has the rest, and compares all three databases with Spark.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../../test/support/files.js";
import { python } from "../../../test/support/python.js";
import { withServer } from "../../../test/support/session.js";
import { slashed } from "../../storage/paths.js";

const OPEN = "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.executescript(sys.argv[2])";
const source = (file, more = "dbtable 't'") => `USING jdbc OPTIONS (url r'jdbc:sqlite:${file}', ${more})`;

/** A database that Python's own SQLite has made. */
function databaseWith(script) {
  const folder = folderWith();
  const file = join(folder, "shop.db");
  const run = (sql, query = "SELECT 1") =>
    JSON.parse(
      execFileSync(
        python,
        ["-c", `${OPEN}; import json; print(json.dumps(db.execute(sys.argv[3]).fetchall()))`, file, sql, query],
        { encoding: "utf8" },
      ),
    );
  run(script);
  return { folder, file, ask: (query) => run("", query) };
}

test.each(["DELETE", "WAL"])("a SQLite file in %s mode is read, changed and left as others expect it", async (mode) => {
  const { folder, file, ask } = databaseWith(`PRAGMA journal_mode = ${mode};
    CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO t VALUES (1, 'a' || char(0) || 'b'), (2, NULL)`);
  await withServer({}, async (sql) => {
    await sql(`CREATE TEMP VIEW t ${source(file)}`);
    expect(await sql("FROM t")).toEqual([
      [1, "a\0b"],
      [2, null],
    ]);
    await Promise.all([3, 4, 5].map((id) => sql(`INSERT INTO t VALUES (${id}, 'it''s')`)));
    await expect(sql("INSERT INTO t SELECT int(5001 - id), 'x' FROM range(5000)")).rejects.toThrow("UNIQUE");
    expect(ask("SELECT count(*), max(name) FROM t")).toEqual([[5, "it's"]]);
    await sql("INSERT OVERWRITE t SELECT id * 10, upper(name) FROM t WHERE id > 4");
  });
  expect(readdirSync(folder)).toEqual(["shop.db"]);
  expect([ask("SELECT * FROM t"), ask("PRAGMA integrity_check")]).toEqual([[[50, "IT'S"]], [["ok"]]]);
});

test("while another program has a write-ahead log open, its rows are read and a write is refused", async () => {
  const { file } = databaseWith("PRAGMA journal_mode = WAL; CREATE TABLE t (id INTEGER)");
  const other = spawn(python, ["-c", `${OPEN}; print(flush=True); input()`, file, "INSERT INTO t VALUES (1)"]);
  onTestFinished(() => other.kill());
  await once(other.stdout, "data");
  await withServer({}, async (sql) => {
    await sql(`CREATE TEMP VIEW t ${source(file)}`);
    expect(await sql("FROM t")).toEqual([[1]]);
    await expect(sql("INSERT INTO t VALUES (2)")).rejects.toThrow("another program is using");
  });
});

test("a table over a new SQLite file outlasts a restart, and dropping it leaves the database alone", async () => {
  const [warehouse, folder] = [folderWith(), folderWith()];
  const options = { warehouse, mounts: { "/mnt/emberline-test": folder } };
  const create = `CREATE TABLE t ${source("/mnt/emberline-test/new.db")}`;
  await withServer(options, (sql) => sql(`${create} AS SELECT id, id % 2 = 0 even FROM range(30000)`));
  await withServer(options, async (sql) => {
    expect(await sql("SELECT count_if(even), max(id) FROM t")).toEqual([[15000n, 29999n]]);
    await sql("DROP TABLE t");
    await sql(create);
    expect(await sql("SELECT count(*) FROM t WHERE id >= 10")).toEqual([[29990n]]);
  });
});

test("a SQLite query that never ends is stopped by its limit or its timeout", async () => {
  const { file } = databaseWith("CREATE TABLE t (id INTEGER)");
  const endless = "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r";
  await withServer({}, async (sql) => {
    const options = `query '${endless}', customSchema 'n INT'`;
    await sql(`CREATE TEMP VIEW t ${source(file, options)}`);
    await sql(`CREATE TEMP VIEW timed ${source(file, `${options}, queryTimeout 2`)}`);
    await expect(sql("SELECT * FROM timed WHERE n < 0")).rejects.toThrow("queryTimeout");
    expect(await sql("SELECT * FROM t WHERE n % 2 = 0 LIMIT 2")).toEqual([[2], [4]]);
  });
});

test("values that Spark's driver would garble are refused, and customSchema reads them", async () => {
  const { file } = databaseWith(
    "CREATE TABLE t (n INTEGER, at TIMESTAMP); INSERT INTO t VALUES (5e9, '2024-01-02 03:04:05.678912')",
  );
  await withServer({}, async (sql) => {
    await sql(`CREATE TEMP VIEW t ${source(file)}`);
    for (const column of ["n", "at"]) await expect(sql(`SELECT ${column} FROM t`)).rejects.toThrow("customSchema");
    await sql(`CREATE TEMP VIEW u ${source(file, "dbtable 't', customSchema 'n LONG, at STRING'")}`);
    expect(await sql("FROM u")).toEqual([[5_000_000_000n, "2024-01-02 03:04:05.678912"]]);
  });
});

test.each([
  ["jdbc:oracle:thin:scott/hush@//db:1521/x", "does not support the database oracle"],
  ["jdbc:sqlserver://db;password=hush", "does not support the database sqlserver"],
  ["postgresql://me:hush@db/x", "starts with jdbc:"],
  ["jdbc:postgresql://me:hush@db/x", "has the form"],
  ["jdbc:mysql://a,b/x?password=hush", "several hosts"],
  ["jdbc:postgresql://127.0.0.1:1/x?password=hush", "PATH_NOT_ALLOWED"],
  ["jdbc:sqlite::memory:", "no file"],
  ["jdbc:sqlite:shop.db", "PATH_NOT_ALLOWED"],
])("a confined server refuses %s, and does not repeat its password", async (url, reason) => {
  const open = (sql) => sql(`CREATE TEMP VIEW t USING jdbc OPTIONS (url '${url}', dbtable 't')`).catch(String);
  const error = await withServer({ allowedPaths: [] }, open);
  expect(error).toContain(reason);
  expect(error).not.toContain("hush");
});

test("on a confined server, SQL for SQLite cannot reach another file", async () => {
  const [{ folder, file }, closed] = [databaseWith("CREATE TABLE t (id INTEGER)"), folderWith()];
  const attach = `ATTACH "${slashed(closed)}/other.db" AS other`;
  await withServer({ allowedPaths: [folder] }, async (sql) => {
    for (const option of ["sessionInitStatement", "prepareQuery"])
      await expect(sql(`CREATE TEMP VIEW t ${source(file, `dbtable 't', ${option} '${attach}'`)}`)).rejects.toThrow(
        "--allow-path",
      );
    await sql(`CREATE TEMP VIEW t ${source(file, `dbtable 't; ${attach}; SELECT * FROM t'`)}`);
    expect(await sql("FROM t")).toEqual([]);
    await sql(
      `CREATE TABLE u ${source(file, `dbtable 'u', createTableOptions '; COMMIT; ${attach}; BEGIN'`)} AS SELECT 1 n`,
    );
  });
  expect(readdirSync(closed)).toEqual([]);
});
