import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Runtime } from "../../src/runtime/runtime.js";
import { Session } from "../../src/runtime/session.js";
import { proxyTo } from "../support/proxy.js";
import { withServer } from "../support/session.js";
import { DATABASES } from "./databases.js";

const quoted = (text) => `'${text.replace(/[\\']/g, "\\$&")}'`;
const view = (name, options) =>
  `CREATE OR REPLACE TEMP VIEW ${name} USING jdbc OPTIONS (${Object.entries(options).map(([key, value]) => `${key} ${quoted(String(value))}`)})`;

const SPECIFICS = {
  postgresql: {
    sleep: "SELECT pg_sleep(600)::text AS nap",
    sleepers: "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()",
    running: "SELECT current_query() AS q, 5 AS n, 6 AS unused",
    tables: "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
    counter: "SERIAL",
    odd: '"a""b`c\'d; --"',
  },
  mysql: {
    sleep: "SELECT sleep(600) AS nap FROM information_schema.engines",
    sleepers: "SELECT 1 FROM information_schema.processlist WHERE state = 'User sleep' AND db = DATABASE()",
    running: "SELECT info AS q, 5 AS n, 6 AS unused FROM information_schema.processlist WHERE id = connection_id()",
    tables: "SHOW TABLES",
    counter: "INT AUTO_INCREMENT",
    odd: "`a\"b``c'd; --`",
  },
};

describe.each(Object.keys(SPECIFICS))("%s", (name) => {
  const specifics = SPECIFICS[name];

  test.each([
    ["INSERT INTO", "false"],
    ["INSERT OVERWRITE", "true"],
  ])("%s with truncate=%s leaves the table as it was if its last row fails", async (insert, truncate) => {
    const { url, run } = await DATABASES[name]();
    await run("CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (-1)");
    await withServer({}, async (sql) => {
      await sql(view("t", { url, dbtable: "t", truncate, batchsize: 100 }));
      await expect(sql(`${insert} t SELECT int(id % 999) FROM range(1000)`)).rejects.toThrow(/duplicate/i);
      await expect(sql(`${insert} t SELECT int(1 / (30000 - id)) FROM range(30001)`)).rejects.toThrow("DIVIDE_BY_ZERO");
    });
    expect(await run("SELECT * FROM t")).toEqual([[-1]]);
  });

  test("a table is replaced whole or not at all, also by rows that are read from it", async () => {
    const { url, run } = await DATABASES[name]();
    await run("CREATE TABLE t (id INT PRIMARY KEY, s TEXT); INSERT INTO t VALUES (1, 'long')");
    await withServer({}, async (sql) => {
      await sql(view("t", { url, dbtable: "t", createTableColumnTypes: "s VARCHAR(2)" }));
      await expect(sql("INSERT OVERWRITE t SELECT id + 1, s FROM t")).rejects.toThrow("too long");
      await run(
        "CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES t (id) ON DELETE CASCADE); INSERT INTO child VALUES (1)",
      );
      await expect(sql("INSERT OVERWRITE t VALUES (2, 'a')")).rejects.toThrow(
        /cannot (drop table|delete or update a parent)/i,
      );
      await sql(view("emptied", { url, dbtable: "t", truncate: true }));
      await expect(sql("INSERT OVERWRITE emptied VALUES (2, 'a')")).rejects.toThrow(/cannot truncate/i);
      expect(await run("SELECT * FROM t JOIN child USING (id)")).toEqual([[1, "long"]]);
      await run("DROP TABLE child");
      await sql("INSERT OVERWRITE t SELECT id + 1, left(s, 2) FROM t");
    });
    expect([await run("SELECT * FROM t"), await run(specifics.tables)]).toEqual([[[2, "lo"]], [["t"]]]);
  });

  test("truncate keeps the table's definition, and its old rows if the new are refused", async () => {
    const { url, run } = await DATABASES[name]();
    await run(`CREATE TABLE t (id ${specifics.counter} PRIMARY KEY, n INT UNIQUE); INSERT INTO t (n) VALUES (7), (8)`);
    await withServer({}, async (sql) => {
      const create = `CREATE TABLE t USING jdbc OPTIONS (url '${url}', dbtable 't', truncate true) AS`;
      await expect(sql(`${create} VALUES (1), (1) AS v(n)`)).rejects.toThrow(/duplicate/i);
      expect(await run("SELECT n FROM t ORDER BY n")).toEqual([[7], [8]]);
      await sql(`${create} SELECT 9 n`);
    });
    // Only MySQL's TRUNCATE starts its counter again.
    expect(await run("SELECT id = 1, n FROM t")).toEqual([[name === "mysql" ? 1 : false, 9]]);
  });

  test("columns, filters and limits reach the database", async () => {
    const { url } = await DATABASES[name]();
    await withServer({}, async (sql) => {
      await sql(view("t", { url, query: specifics.running }));
      const sent = async (rest) =>
        (await sql(`SELECT q FROM t ${rest}`))[0][0].replace(/["`]|FROM \(.*\) emberline_query\s*/gs, "");
      expect(await sent("WHERE n > 1 OR n IS NULL LIMIT 3")).toBe(
        "SELECT q AS c0 WHERE ((n > 1) OR (n IS NULL)) LIMIT 3",
      );
      expect(await sent("WHERE n > 1 AND n % 2 = 1 LIMIT 3")).toBe("SELECT q AS c0, n AS c1 WHERE (n > 1)");
    });
  });

  test("names and values stay text, whatever they hold", async () => {
    const { url, run } = await DATABASES[name]();
    const texts = ["'); DROP TABLE t; --", "\\", "\\'", "$1 ? :a %s", '"`', "é😀\r\n"];
    await withServer({}, async (sql) => {
      const column = "`a\"b``c'd; --`";
      const rows = `VALUES ${texts.map((text) => `(${quoted(text)})`)} AS v(${column})`;
      await sql(`CREATE TABLE t USING jdbc OPTIONS (url '${url}', dbtable 't') AS ${rows}`);
      for (const text of texts)
        expect(await sql(`SELECT * FROM t WHERE ${column} = ${quoted(text)}`)).toEqual([[text]]);
    });
    expect((await run(`SELECT ${specifics.odd} FROM t`)).flat()).toEqual(texts);
  });

  test("many rows go there and come back, in partitions too, and a lost connection fails the query", async () => {
    const { url, server } = await DATABASES[name]();
    const rows = "SELECT id, md5(string(id)) s, id / 7 x, timestamp_seconds(1e9 + id * 600) at FROM range(60000)";
    const digest = (source) => `SELECT count(*), sum(hash(id, s, x, bigint(at) % 1800)) FROM (${source})`;
    await withServer({}, async (sql) => {
      await sql(`CREATE TABLE t USING jdbc OPTIONS (url '${url}', dbtable 't') AS ${rows}`);
      await sql(
        view("parts", { url, dbtable: "t", partitionColumn: "id", lowerBound: 9, upperBound: 50000, numPartitions: 7 }),
      );
      for (const source of ["FROM t", "FROM parts"]) expect(await sql(digest(source))).toEqual(await sql(digest(rows)));
      const proxy = await proxyTo(`tcp://127.0.0.1:${server.port}`, 1 << 20);
      await sql(view("cut", { url: url.replace(server.port, new URL(proxy.url).port), dbtable: "t" }));
      await expect(sql(digest("FROM cut"))).rejects.toThrow(/A statement failed.*connection/i);
    });
  });

  test("a query that is cancelled or takes too long is stopped in the database", async () => {
    const { url, run } = await DATABASES[name]();
    const runtime = new Runtime();
    onTestFinished(() => runtime.close());
    const session = new Session(runtime, "tester");
    const sql = async (text, { signal } = new AbortController()) =>
      session.collect(await session.sql(text, signal), signal);
    const sleepers = (count) =>
      vi.waitFor(async () => expect(await run(specifics.sleepers)).toHaveLength(count), 20_000);
    await sql(view("slow", { url, query: specifics.sleep }));
    const controller = new AbortController();
    const outcome = sql("FROM slow", controller).catch(String);
    await sleepers(1);
    controller.abort();
    expect(await outcome).toContain("OPERATION_CANCELED");
    await sleepers(0);
    await sql(view("slow", { url, query: specifics.sleep, queryTimeout: 2 }));
    await expect(sql("FROM slow")).rejects.toThrow("longer than the queryTimeout of 2 s");
    await sleepers(0);
  });

  test("the password is in no listing, plan or error, and the server's own is never used", async () => {
    const { url, server, run } = await DATABASES[name]();
    await run("CREATE TABLE t (id INT)");
    await withServer({}, async (sql) => {
      await sql(`CREATE TABLE t USING jdbc OPTIONS (url '${url}', dbtable 't', password '${server.password}')`);
      for (const text of [
        "DESCRIBE EXTENDED t",
        "DESCRIBE EXTENDED t AS JSON",
        "SHOW CREATE TABLE t",
        "EXPLAIN EXTENDED FROM t",
      ])
        expect(String(await sql(text)), text).not.toContain(server.password);
      const error = await sql(view("v", { url: `${url}x`, dbtable: "t" })).catch((failure) => failure);
      expect(error.condition).toBe("FAILED_JDBC.CONNECTION");
      expect(error.message + JSON.stringify(error.parameters)).not.toContain(server.password);
      vi.stubEnv("PGPASSWORD", server.password);
      onTestFinished(() => vi.unstubAllEnvs());
      await expect(sql(view("v", { url: url.replace(/&password.*/, ""), dbtable: "t" }))).rejects.toThrow(
        "FAILED_JDBC",
      );
    });
  });

  test("a confined server reaches only the databases that it allows", async () => {
    const [{ url }, other] = [await DATABASES[name](), await DATABASES[name]()];
    await withServer({ allowedPaths: [url.split("?")[0]] }, async (sql) => {
      await sql(`CREATE TABLE t USING jdbc OPTIONS (url '${url}', dbtable 't') AS SELECT 1 n`);
      expect(await sql("FROM t")).toEqual([[1]]);
      await expect(sql(view("v", { url: other.url, dbtable: "t" }))).rejects.toThrow(/NOT_ALLOWED[^?]*$/);
    });
  });

  test("TLS that is asked for is never left out", async () => {
    const { url } = await DATABASES[name]();
    const mode = name === "mysql" ? "sslMode=VERIFY_CA" : "sslmode=require";
    const open = (sql) => sql(view("v", { url: `${url}&${mode}`, query: "SELECT 1" }));
    await expect(withServer({}, open)).rejects.toThrow(/does not support (SSL|secure)|self-signed/);
  });
});
