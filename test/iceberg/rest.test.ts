// The REST client against Iceberg's own server, with Spark as a second client.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { SparkSession } from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { python } from "../support/python.js";
import { catalogSettings } from "../support/rest-catalog.js";
import { run } from "../support/server.js";
import { withServer } from "../support/session.js";
import { JAVA_OPTIONS } from "../support/spark.js";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "emberline-rest-"));
let server: ReturnType<typeof spawn>;
let uri: string;

beforeAll(async () => {
  const program = [
    "-cp",
    join(fromRoot(".cache/iceberg-rest"), "*"),
    fromRoot("test/iceberg/rest-server/RestServer.java"),
  ];
  server = spawn("java", [...JAVA_OPTIONS.split(" "), ...program, folder]);
  let log = "";
  server.stderr.on("data", (text) => (log += text));
  const [line] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
  uri = /http:\S+/.exec(line)?.[0];
  expect(uri, log).toBeDefined();
});
afterAll(() => {
  server?.stdin.end();
  rmSync(folder, { recursive: true, force: true });
});

const emptyCatalog = (token = `token-${randomUUID()}`) =>
  catalogSettings({ type: "rest", uri, token, "cache-enabled": "false" });

test("the recorded programs give Spark's answers through a REST catalog", async () => {
  const cases = ["row-changes", "history", "default-catalog"].map((name) =>
    fromRoot(`conformance/cases/iceberg/${name}.txt`),
  );
  const args = [fromRoot("conformance/runner/main.py"), "check", "local", ...cases];
  const { status, stdout, stderr } = await run(python, args, {
    env: { EMBERLINE_ICEBERG_REST_URI: uri },
    timeout: 230_000,
  });
  expect(status, stdout + stderr).toBe(0);
});

test("namespaces, renames and locations give what they give in Spark", async () => {
  const place = folderWith();
  const statements = [
    "CREATE NAMESPACE lake.a COMMENT 'first' WITH PROPERTIES ('team' = 'web', 'old' = '1')",
    "CREATE NAMESPACE lake.a",
    "CREATE NAMESPACE lake.a.`b c`",
    "ALTER NAMESPACE lake.a SET PROPERTIES ('tier' = 'hot')",
    "ALTER NAMESPACE lake.a UNSET PROPERTIES ('old')",
    `ALTER NAMESPACE lake.a SET LOCATION 'file:${place}'`,
    "DESCRIBE NAMESPACE EXTENDED lake.a",
    "SHOW NAMESPACES IN lake",
    "SHOW NAMESPACES IN lake.a",
    "SHOW NAMESPACES IN lake.missing",
    "CREATE TABLE lake.a.`b c`.t AS SELECT 1 n",
    "CREATE TABLE lake.a.`b c`.t (n INT)",
    `CREATE TABLE lake.a.placed (n INT) PARTITIONED BY (bucket(2, n)) LOCATION 'file:${place}/t' COMMENT 'c'`,
    "SHOW CREATE TABLE lake.a.placed",
    "ALTER TABLE lake.a.`b c`.t RENAME TO a.placed",
    "ALTER TABLE lake.a.`b c`.t RENAME TO a.moved",
    "INSERT INTO lake.a.moved VALUES (2)",
    "CREATE OR REPLACE TABLE lake.a.moved AS SELECT sum(n) total FROM lake.a.moved",
    "TABLE lake.a.moved",
    "TABLE lake.a.`b c`.t",
    "SHOW TABLES IN lake.a",
    "SHOW VIEWS IN lake.a",
    "DROP NAMESPACE lake.a",
    "DROP NAMESPACE lake.a.`b c`",
    "DROP TABLE lake.a.placed",
    "SHOW TABLES IN lake.a",
  ];
  const answers = async (spark) => {
    for (const [key, value] of emptyCatalog()) await spark.conf.set(key, value);
    const all = [];
    for (const text of statements) {
      const rows = await Promise.resolve(spark.sql(text))
        .then((frame) => frame.collect())
        .catch((error) => [{ failed: error.condition }]);
      all.push([
        text,
        rows
          .map((row) => Object.values(row).join())
          .filter((line) => !line.startsWith("Owner"))
          .sort(),
      ]);
    }
    await spark.stop();
    return all;
  };
  const expected = await answers(await SparkSession.connect(process.env.EMBERLINE_ICEBERG_SPARK_URL));
  expect(await answers(await SparkSession.local())).toEqual(expected);
  expect(expected).toContainEqual(["TABLE lake.a.moved", ["3"]]);
});

test("Spark and Emberline take turns on one table", async () => {
  const settings = emptyCatalog();
  const spark = await SparkSession.connect(process.env.EMBERLINE_ICEBERG_SPARK_URL);
  for (const [key, value] of settings) await spark.conf.set(key, value);
  const inSpark = async (text) => (await (await spark.sql(text)).collect()).map(Object.values);
  await withServer({ settings }, async (sql) => {
    const turns = [
      "CREATE NAMESPACE lake.db",
      "CREATE TABLE lake.db.t PARTITIONED BY (truncate(2, n)) AS SELECT int(id) n FROM range(4)",
      "ALTER TABLE lake.db.t ADD COLUMN s STRING",
      "UPDATE lake.db.t SET s = 'x' WHERE n > 1",
      "DELETE FROM lake.db.t WHERE n = 0",
      "ALTER TABLE lake.db.t ADD PARTITION FIELD s",
      "INSERT INTO lake.db.t VALUES (7, 'y')",
      "CALL lake.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01')",
    ];
    for (const [i, text] of turns.entries()) await (i % 2 ? sql : inSpark)(text);
    for (const read of [sql, inSpark])
      expect(await read("SELECT * FROM lake.db.t ORDER BY n")).toEqual([
        [1, null],
        [2, "x"],
        [3, "x"],
        [7, "y"],
      ]);
    await expect(inSpark("CREATE VIEW lake.db.v AS SELECT 1 n").then(() => sql("TABLE lake.db.v"))).rejects.toThrow(
      "views in the catalog",
    );
  });
  await spark.stop();
});

test("rival servers lose no append, and only PURGE deletes a table's files", async () => {
  const token = `token-${randomUUID()}`;
  const settings = emptyCatalog(token);
  const files = (table) =>
    readdirSync(join(folder, token, "db", table), { recursive: true }).filter((name) => name.endsWith(".parquet"));
  await withServer({ settings }, async (sql) => {
    await sql("CREATE NAMESPACE lake.db");
    await sql("CREATE TABLE lake.db.t (n INT) TBLPROPERTIES ('commit.retry.num-retries' = '30')");
    const append = async (rival) => {
      for (let n = 0; n < 4; n++) await rival(`INSERT INTO lake.db.t VALUES (${n})`);
    };
    await Promise.all([1, 2, 3].map(() => withServer({ settings }, append)));
    expect(await sql("SELECT count(*), sum(n) FROM lake.db.t")).toEqual([[12n, 18n]]);
    await sql("CREATE TABLE lake.db.kept AS SELECT 1 n");
    await sql("DROP TABLE lake.db.kept");
    await sql("DROP TABLE lake.db.t PURGE");
  });
  expect([files("t").length, files("kept").length]).toEqual([0, 1]);
});

test("a wrong token is turned away", () =>
  withServer({ settings: emptyCatalog("wrong") }, (sql) =>
    expect(sql("SHOW NAMESPACES IN lake")).rejects.toThrow("NotAuthorizedException"),
  ));
