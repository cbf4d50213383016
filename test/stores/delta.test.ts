import { expect, test } from "vitest";
import { isolateFromAws } from "../support/aws.js";
import { faultyProxy, unreliable } from "../support/faulty-proxy.js";
import { folderWith } from "../support/files.js";
import { withServer } from "../support/session.js";
import { minio, newBucket, s3Settings } from "./minio.js";

isolateFromAws();

async function onS3(fault) {
  const proxy = await faultyProxy(minio.endpoint, fault);
  const options = { settings: new Map(Object.entries(s3Settings(proxy.endpoint))) };
  return { proxy, options, path: `s3a://${await newBucket()}/a table` };
}

test.each([
  ["on S3", () => onS3()],
  ["on S3, through a proxy that throttles and drops connections", () => onS3(unreliable())],
  ["in a mount", () => ({ options: { mounts: { "dbfs:/": folderWith() } }, path: "dbfs:/a table" })],
])("a Delta table lives %s", { timeout: 180_000 }, async (_, open) => {
  const { options, path } = await open();
  const properties = "'delta.checkpointInterval' = 3, 'delta.enableDeletionVectors' = true";
  await withServer(options, async (sql) => {
    await sql(`CREATE TABLE t USING delta PARTITIONED BY (k) LOCATION '${path}' TBLPROPERTIES (${properties})
      AS SELECT id, md5(string(id)) s, concat('a:b ', id % 2) k FROM range(20000)`);
    await sql("DELETE FROM t WHERE id < 19990");
    await sql("UPDATE t SET s = 'new' WHERE id = 19999");
    await sql("MERGE INTO t USING (SELECT 1 id, 'one' s, 'c' k) v ON t.id = v.id WHEN NOT MATCHED THEN INSERT *");
    await sql("INSERT INTO t VALUES (2, 'two', 'c')");
  });
  await withServer(options, async (sql) => {
    const table = `delta.\`${path}\``;
    expect(await sql(`SELECT count(*), count_if(s = 'new'), min(id) FROM ${table}`)).toEqual([[12n, 1n, 1n]]);
    expect(await sql(`SELECT min(id) > 1000 FROM (SELECT * FROM ${table} VERSION AS OF 1 LIMIT 3)`)).toEqual([[true]]);
    expect(await sql(`SELECT count(*) FROM ${table} VERSION AS OF 0`)).toEqual([[20000n]]);
  });
});

test("servers that append to one table on S3 at once each commit exactly once, though answers are lost", async () => {
  let commits = 0;
  const isCommit = ({ method, url }) => method === "PUT" && /_delta_log\/\d+\.json$/.test(url);
  const { options, path, proxy } = await onS3((request) =>
    isCommit(request) && ++commits % 2 === 0 ? "lose" : undefined,
  );
  const table = `delta.\`${path}\``;
  await withServer(options, (sql) => sql(`CREATE TABLE t (n INT) USING delta LOCATION '${path}'`));
  const append = (first) => async (sql) => {
    for (const n of [first, first + 1, first + 2]) await sql(`INSERT INTO ${table} VALUES (${n})`);
  };
  await Promise.all([0, 3, 6].map((first) => withServer(options, append(first))));
  expect((await withServer(options, (sql) => sql(`FROM ${table} ORDER BY n`))).flat()).toEqual([
    0, 1, 2, 3, 4, 5, 6, 7, 8,
  ]);
  expect(proxy.requests.filter(isCommit).every(({ headers }) => headers["if-none-match"] === "*")).toBe(true);
  expect(proxy.faults.length).toBeGreaterThan(3);
});
