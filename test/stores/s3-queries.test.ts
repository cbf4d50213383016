import { join } from "node:path";
import { parquetMetadata } from "hyparquet";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Runtime } from "../../src/runtime/runtime.js";
import { Session } from "../../src/runtime/session.js";
import { isolateFromAws } from "../support/aws.js";
import { faultyProxy, unreliable } from "../support/faulty-proxy.js";
import { folderWith } from "../support/files.js";
import { withServer } from "../support/session.js";
import { ask, minio, newBucket, s3Settings } from "./minio.js";

isolateFromAws();

const settingsOf = (...args) => new Map(Object.entries(s3Settings(...args)));

async function bucketWithText() {
  const bucket = await newBucket();
  await ask(`${bucket}/in/a.txt`, { method: "PUT", body: "hello" });
  return { bucket, query: `FROM text.\`s3a://${bucket}/in\`` };
}

describe.each([
  ["directly", () => undefined],
  ["through a proxy that throttles and drops connections", unreliable()],
])("%s", (route, fault) => {
  test.each(["parquet", "orc", "avro", "csv", "json", "xml"])(
    "a table of %s files lives on S3, and outlasts a restart",
    async (format) => {
      const [proxy, bucket] = [await faultyProxy(minio.endpoint, fault), await newBucket()];
      const options = { settings: settingsOf(proxy.endpoint), warehouse: folderWith() };
      const totals = "SELECT k, count(*), sum(id) FROM d.u GROUP BY k ORDER BY k";
      await withServer(options, async (sql) => {
        await sql(`CREATE DATABASE d LOCATION 's3://${bucket}/d'`);
        await sql(
          `CREATE TABLE d.t USING ${format} OPTIONS (rowTag 'r') PARTITIONED BY (k) AS SELECT id, md5(string(id)) s, int(id % 3) k FROM range(90000)`,
        );
        await sql("INSERT INTO d.t VALUES (1, 'a', 0)");
        await sql("INSERT OVERWRITE d.t PARTITION (k = 1) VALUES (5, 'b')");
        await sql("ALTER TABLE d.t RENAME TO u");
      });
      await withServer(options, async (sql) => {
        expect((await sql(totals)).join(" ")).toBe("0,30001,1349955001 1,1,5 2,30000,1350015000");
        await sql(`CREATE TEMP VIEW v USING ${format} OPTIONS (path 's3a://${bucket}/d/*/k={1,9}', rowTag 'r')`);
        expect(await sql("SELECT count(*) FROM v")).toEqual([[1n]]);
        expect(await sql("FROM d.u LIMIT 2")).toHaveLength(2);
        await sql("DROP DATABASE d CASCADE");
      });
      expect(await (await ask(`${bucket}?list-type=2`)).text()).not.toContain("<Contents>");
      expect(proxy.faults.length > 0).toBe(route !== "directly");
    },
  );
});

test("one column of a wide file fetches under twice its bytes, several ranges at once, and only once", async () => {
  const [proxy, bucket] = [await faultyProxy(minio.endpoint), await newBucket()];
  const columns = Array.from({ length: 20 }, (_, i) => `xxhash64(id, ${i}) c${i}`);
  await withServer({ settings: settingsOf(proxy.endpoint) }, async (sql, { storage }) => {
    await sql(`INSERT OVERWRITE DIRECTORY 's3a://${bucket}/t' USING parquet SELECT ${columns} FROM range(400000)`);
    const [{ path }] = await storage.listFiles(`s3a://${bucket}/t`, (name) => name === "_SUCCESS");
    const groups = parquetMetadata(new Uint8Array(await storage.readAll(path)).buffer).row_groups;
    const bytes = groups.reduce((sum, group) => sum + Number(group.columns[7].meta_data.total_compressed_size), 0);
    const expected = await sql("SELECT max(xxhash64(id, 7)) FROM range(400000)");
    [proxy.bytesReturned, proxy.mostAtOnce] = [0, 0];
    await sql(`EXPLAIN EXTENDED SELECT * FROM parquet.\`s3a://${bucket}/t\``);
    expect(proxy.bytesReturned).toBeLessThan(100_000);
    for (const _ of [1, 2]) expect(await sql(`SELECT max(c7) FROM parquet.\`s3a://${bucket}/t\``)).toEqual(expected);
    expect(proxy.bytesReturned / bytes).toBeGreaterThan(1);
    expect(proxy.bytesReturned / bytes).toBeLessThan(1.1);
    expect(proxy.mostAtOnce).toBeGreaterThan(1);
  });
});

test("one session's keys never serve another, nor does what they fetched", async () => {
  const bucket = await newBucket();
  const runtime = new Runtime({ settings: new Map([["fs.s3a.endpoint", minio.endpoint]]) });
  onTestFinished(() => runtime.close());
  const { signal } = new AbortController();
  const [owner, keyless, stranger] = [s3Settings(), {}, s3Settings(undefined, { "secret.key": "wrong" })].map(
    (keys) => {
      const session = new Session(runtime, "tester");
      for (const [key, value] of Object.entries(keys)) session.config.set(key, value);
      return async (text) => session.collect(await session.sql(text, signal), signal);
    },
  );
  await owner(`CREATE TABLE t USING parquet LOCATION 's3a://${bucket}/t' AS SELECT 1 n`);
  await owner(`CREATE GLOBAL TEMP VIEW v USING parquet OPTIONS (path 's3a://${bucket}/t')`);
  for (const source of ["t", "global_temp.v", `parquet.\`s3a://${bucket}/t\``]) {
    expect(await owner(`FROM ${source}`)).toEqual([[1]]);
    await expect(keyless(`FROM ${source}`)).rejects.toThrow("There are no keys for it");
    await expect(stranger(`FROM ${source}`)).rejects.toThrow("403 SignatureDoesNotMatch");
  }
});

test("keys come from a bucket's own settings, options, the environment or a profile", async () => {
  const { bucket, query } = await bucketWithText();
  const read = (settings) => withServer({ settings: new Map(Object.entries(settings)) }, (sql) => sql(query));
  const own = { [`bucket.${bucket}.secret.key`]: minio.secretKey, "secret.key": "wrong" };
  expect(await read(s3Settings(undefined, own))).toEqual([["hello"]]);

  vi.stubEnv("AWS_ENDPOINT_URL", minio.endpoint);
  await withServer({}, async (sql) => {
    const keys = `fs.s3a.access.key '${minio.accessKey}', fs.s3a.secret.key '${minio.secretKey}'`;
    await sql(`CREATE TABLE t USING text OPTIONS (path 's3a://${bucket}/in', ${keys})`);
    expect(await sql("FROM t")).toEqual([["hello"]]);
    await sql(`SET fs.s3a.secret.key=${minio.secretKey}`);
    await sql(`SET fs.s3a.access.key=${minio.accessKey}`);
    const listings = ["DESCRIBE EXTENDED t", "DESCRIBE EXTENDED t AS JSON", "SHOW CREATE TABLE t", "SET"];
    for (const text of [...listings, "SHOW TABLE EXTENDED LIKE 't'", "EXPLAIN EXTENDED FROM t"])
      expect(String(await sql(text)), text).not.toContain(minio.secretKey);
  });

  const credentials = `[default]\naws_access_key_id=other\n[team]\naws_access_key_id = ${minio.accessKey}\naws_secret_access_key = ${minio.secretKey}\n`;
  vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", join(folderWith({ credentials }), "credentials"));
  vi.stubEnv("AWS_PROFILE", "team");
  expect(await read({})).toEqual([["hello"]]);
  vi.stubEnv("AWS_PROFILE", "default");
  vi.stubEnv("AWS_ACCESS_KEY_ID", minio.accessKey);
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", minio.secretKey);
  expect(await read({})).toEqual([["hello"]]);
});

test("a store that fails is reported, and never taken for a corrupt or missing file", async () => {
  const [proxy, { bucket, query }] = [await faultyProxy(minio.endpoint), await bucketWithText()];
  await withServer({ settings: settingsOf(proxy.endpoint, { "retry.limit": "0" }) }, async (sql) => {
    await expect(sql(`FROM text.\`s3a://${bucket}/none\``)).rejects.toThrow("PATH_NOT_FOUND");
    await expect(sql("FROM text.`s3a://no-such-bucket/a`")).rejects.toThrow("404 NoSuchBucket");
    for (const kind of ["Corrupt", "Missing"]) await sql(`SET spark.sql.files.ignore${kind}Files=true`);
    proxy.fault = ({ method, url }) => (method === "GET" && url.endsWith(".txt") ? "refuse" : undefined);
    await expect(sql(query)).rejects.toThrow(`The connection to ${proxy.endpoint} failed`);
  });
});

test("an overwrite that fails keeps the old rows, and says if the new ones are there too", async () => {
  const [proxy, bucket] = [await faultyProxy(minio.endpoint), await newBucket()];
  await withServer({ settings: settingsOf(proxy.endpoint, { "retry.limit": "0" }) }, async (sql) => {
    await sql(`CREATE TABLE t USING json PARTITIONED BY (k) LOCATION 's3a://${bucket}/t' AS SELECT 1 n, 1 k`);
    proxy.fault = ({ method, url }) => (method === "PUT" && url.includes("k%3D2") ? "lose" : undefined);
    await expect(sql("INSERT OVERWRITE t VALUES (2, 1), (2, 2)")).rejects.toThrow("EMBERLINE_STORE_FAILED");
    expect(await sql(`SELECT n FROM json.\`s3a://${bucket}/t\``)).toEqual([[1n]]);
    proxy.fault = ({ method }) => (method === "DELETE" ? "refuse" : undefined);
    await expect(sql("INSERT OVERWRITE t VALUES (3, 1)")).rejects.toThrow("but so are some of the old");
    expect(await sql("SELECT n FROM t ORDER BY n")).toEqual([[1], [3]]);
  });
});

test("a confined server uses only the places that it allows, at its own endpoint", async () => {
  const [proxy, { bucket, query }] = [await faultyProxy(minio.endpoint), await bucketWithText()];
  await withServer({ settings: settingsOf(), allowedPaths: [`s3://${bucket}/in/`] }, async (sql) => {
    expect(await sql(query)).toEqual([["hello"]]);
    for (const path of ["", "inner", "in/../out", "*/a.txt"])
      await expect(sql(`FROM text.\`s3a://${bucket}/${path}\``)).rejects.toThrow("PATH_NOT_ALLOWED");
    await sql(`SET fs.s3a.endpoint=${proxy.endpoint}`);
    await expect(sql(query)).rejects.toThrow("only the server's own fs.s3a.endpoint");
  });
  expect(proxy.requests).toEqual([]);
});
