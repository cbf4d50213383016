import { expect, test } from "vitest";
import { isolateFromAws } from "../support/aws.js";
import { faultyProxy, unreliable } from "../support/faulty-proxy.js";
import { withIceberg } from "../support/iceberg.js";
import { catalogSettings, fakeRestCatalog } from "../support/rest-catalog.js";
import { withServer } from "../support/session.js";
import { minio, newBucket, s3Settings } from "./minio.js";

isolateFromAws();

async function onS3(fault) {
  const proxy = await faultyProxy(minio.endpoint, fault);
  const warehouse = `s3://${await newBucket()}/a warehouse`;
  return { proxy, run: (work) => withIceberg(work, warehouse, s3Settings(proxy.endpoint)) };
}

test.each([
  ["on S3", () => undefined],
  ["on S3, through a proxy that throttles and drops connections", unreliable],
])("an Iceberg table lives %s", { timeout: 180_000 }, async (_, fault) => {
  const { run } = await onS3(fault());
  await run(async (sql) => {
    await sql(`CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (k) TBLPROPERTIES ('write.delete.mode' = 'merge-on-read')
      AS SELECT id, md5(string(id)) s, concat('a:b/ ', id % 2) k FROM range(20000)`);
    await sql("ALTER TABLE ice.db.t CREATE TAG whole");
    await sql("DELETE FROM ice.db.t WHERE id < 19990");
    await sql("UPDATE ice.db.t SET s = 'new' WHERE id = 19999");
    await sql(
      "MERGE INTO ice.db.t t USING (SELECT 1 id, 'one' s, 'c' k) v ON t.id = v.id WHEN NOT MATCHED THEN INSERT *",
    );
    await sql("CALL ice.system.rewrite_data_files('db.t')");
    const [[, deletes, , , lists]] = await sql("CALL ice.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01')");
    expect([deletes, lists]).toEqual([2n, 3n]);
  });
  await run(async (sql) => {
    expect(await sql("SELECT count(*), count_if(s = 'new'), min(id) FROM ice.db.t")).toEqual([[11n, 1n, 1n]]);
    expect(await sql("SELECT count(*) FROM (SELECT * FROM ice.db.t LIMIT 3)")).toEqual([[3n]]);
    expect(await sql("SELECT count(s) FROM ice.db.t VERSION AS OF 'whole'")).toEqual([[20000n]]);
    expect(await sql("SELECT count(*) FROM ice.db.t.snapshots")).toEqual([[2n]]);
  });
});

test("servers that append to one Iceberg table on S3 at once each commit exactly once, though answers are lost", async () => {
  let commits = 0;
  const isCommit = ({ method, url }) => method === "PUT" && url.endsWith(".metadata.json");
  const { run, proxy } = await onS3((request) => (isCommit(request) && ++commits % 2 === 0 ? "lose" : undefined));
  await run((sql) => sql("CREATE TABLE ice.db.t (n INT) USING iceberg TBLPROPERTIES ('commit.retry.num-retries' = 9)"));
  const append = (first) => async (sql) => {
    for (const n of [first, first + 1, first + 2]) await sql(`INSERT INTO ice.db.t VALUES (${n})`);
  };
  await Promise.all([0, 3, 6].map((first) => run(append(first))));
  expect((await run((sql) => sql("FROM ice.db.t ORDER BY n"))).join()).toBe("0,1,2,3,4,5,6,7,8");
  expect(proxy.requests.filter(isCommit).every(({ headers }) => headers["if-none-match"] === "*")).toBe(true);
  expect(proxy.faults.length).toBeGreaterThan(3);
});

test("a catalog's own keys, and those that a REST catalog hands out, are used over the session's", async () => {
  const keys = { "s3.access-key-id": minio.accessKey, "s3.secret-access-key": minio.secretKey };
  const [place, endpoint] = [`s3://${await newBucket()}`, { "s3.endpoint": minio.endpoint }];
  const { uri } = await fakeRestCatalog((_, serve) => {
    const [status, body] = serve();
    const credentials = [
      { prefix: "s3://", config: { "s3.access-key-id": "wrong" } },
      { prefix: `${place}/`, config: keys },
    ];
    return [status, { ...body, config: endpoint, "storage-credentials": credentials }];
  });
  const wrong = Object.entries(s3Settings(minio.endpoint, { "secret.key": "wrong", "session.token": "old" }));
  for (const options of [
    { type: "hadoop", warehouse: `${place}/a`, ...endpoint, ...keys },
    { type: "rest", uri },
  ]) {
    await withServer({ settings: new Map([...catalogSettings(options), ...wrong]) }, async (sql) => {
      await sql(`CREATE TABLE lake.db.t LOCATION '${place}/${options.uri ? "b" : "a/db/t"}' AS SELECT 1 n`);
      await sql("INSERT INTO lake.db.t VALUES (2)");
      expect(await sql("SELECT sum(n) FROM lake.db.t")).toEqual([[3n]]);
      await expect(sql(`SELECT * FROM text.\`${place}/a/db/t/metadata\``)).rejects.toThrow(place.slice(5));
    });
  }
});
