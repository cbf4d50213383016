// Tables with features that we read and do not write. Spark makes them, and both read them.
import { readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { SparkSession } from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { deleteByValues, icebergCatalog } from "../support/iceberg.js";

async function sessions() {
  const warehouse = realpathSync(folderWith());
  const both = [await SparkSession.connect(process.env.EMBERLINE_ICEBERG_SPARK_URL), await SparkSession.local()];
  onTestFinished(async () => void (await Promise.all(both.map((session) => session.stop()))));
  const settings = {
    ...icebergCatalog(warehouse),
    "spark.sql.catalog.ice.cache-enabled": "false",
    "spark.sql.session.timeZone": "UTC",
  };
  for (const session of both) for (const [key, value] of Object.entries(settings)) await session.conf.set(key, value);
  const [spark, emberline] = both.map((session) => async (text) => (await session.sql(text)).collect());
  /** Gives the number of rows. */
  async function agree(query) {
    const text = `SELECT to_json(struct(*)) json FROM (${query}) ORDER BY json`;
    const rows = await spark(text);
    expect(await emberline(text), query).toEqual(rows);
    return rows.length;
  }
  /** For what Spark reads and has no statement to make. */
  function editMetadata(edit) {
    const folder = join(warehouse, "db/t/metadata");
    const version = Math.max(...readdirSync(folder).map((name) => Number(/^v(\d+)/.exec(name)?.[1] ?? 0)));
    const file = join(folder, `v${version}.metadata.json`);
    writeFileSync(file, edit(readFileSync(file, "utf8")));
    rmSync(join(folder, `.v${version}.metadata.json.crc`), { force: true });
    writeFileSync(join(folder, `v${version + 1}.metadata.json`), readFileSync(file));
  }
  return { spark, emberline, agree, editMetadata, warehouse };
}

const rows = (from, to) => `SELECT id, string(id % 3) p, named_struct('a', id % 5) s FROM range(${from}, ${to}, 1, 1)`;
/** Spark gives the entries of these two maps in the order of a hash table. */
const FILE_COLUMNS = `* EXCEPT (lower_bounds, upper_bounds),
  sort_array(map_entries(lower_bounds)) lower_bounds, sort_array(map_entries(upper_bounds)) upper_bounds`;
const ON_READ = "'write.delete.mode' = 'merge-on-read', 'write.update.mode' = 'merge-on-read'";

test("format version 1, with a dropped partition field, and its upgrade", async () => {
  const { spark, emberline, agree } = await sessions();
  await spark(
    `CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (p, bucket(2, id)) TBLPROPERTIES ('format-version' = 1) AS ${rows(0, 12)}`,
  );
  await spark("ALTER TABLE ice.db.t DROP PARTITION FIELD p");
  await spark(`INSERT INTO ice.db.t ${rows(12, 18)}`);
  expect(await agree("SELECT *, _partition, _spec_id, _pos, _file FROM ice.db.t WHERE p = '1'")).toBe(6);
  await expect(emberline("DELETE FROM ice.db.t")).rejects.toThrow("format version 1");
  await emberline("ALTER TABLE ice.db.t SET TBLPROPERTIES ('format-version' = 2)");
  await emberline("UPDATE ice.db.t SET p = 'x' WHERE id IN (1, 13)");
  expect(await agree("SELECT * FROM ice.db.t WHERE p = 'x'")).toBe(2);
  expect(await agree("SELECT * FROM ice.db.t")).toBe(18);
});

test("position deletes of version 2, then deletion vectors, variants and defaults of version 3", async () => {
  const { spark, emberline, agree, editMetadata } = await sessions();
  await spark(`CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (p)
    TBLPROPERTIES (${ON_READ}, 'write.delete.granularity' = 'partition') AS ${rows(0, 300000)}`);
  await spark(`INSERT INTO ice.db.t ${rows(300000, 300010)}`);
  await spark("DELETE FROM ice.db.t WHERE id % 1000 < 3");
  await spark("ALTER TABLE ice.db.t SET TBLPROPERTIES ('format-version' = 3)");
  await spark("DELETE FROM ice.db.t WHERE p = '0' AND (id % 2 = 0 OR id BETWEEN 200000 AND 290000)");
  await spark("UPDATE ice.db.t SET s.a = -1 WHERE id = 4");
  await agree("SELECT p, count(*), sum(id), sum(s.a) FROM ice.db.t GROUP BY p");
  await spark("ALTER TABLE ice.db.t ADD COLUMNS (v VARIANT, d DATE)");
  editMetadata((text) => text.replace('"type":"date"', '"type":"date","initial-default":"2020-02-03"'));
  await spark(`INSERT INTO ice.db.t VALUES (-1, 'n', NULL, parse_json('{"k": [1, null]}'), NULL)`);
  expect(await agree("SELECT id, p, s, v, string(d) d FROM ice.db.t WHERE id < 8")).toBe(5);
  expect(await agree("SELECT * FROM ice.db.t WHERE d = '2020-02-03' AND id < 8")).toBe(4);
  await agree(`SELECT ${FILE_COLUMNS} FROM ice.db.t.delete_files`);
  await expect(emberline("DELETE FROM ice.db.t")).rejects.toThrow("format version 3");
});

test("equality deletes", async () => {
  const { spark, emberline, agree, warehouse } = await sessions();
  await spark(`CREATE TABLE ice.db.t USING iceberg AS ${rows(0, 10)}`);
  await spark("ALTER TABLE ice.db.t ADD PARTITION FIELD p");
  await spark(`INSERT INTO ice.db.t ${rows(10, 20)}`);
  await deleteByValues(warehouse, ["id"], "VALUES (1L), (11L), (25L)", { specId: 0 });
  await deleteByValues(warehouse, ["id"], "VALUES (3L), (12L), (13L)", { specId: 1, partition: ["0"] });
  await spark(`INSERT INTO ice.db.t ${rows(20, 30)}`);
  expect(await agree("SELECT p FROM ice.db.t")).toBe(27);
  await emberline("CALL ice.system.rewrite_data_files('db.t', options => map('rewrite-all', 'true'))");
  expect(await agree("SELECT * FROM ice.db.t")).toBe(27);
});

test("files that were taken over from a folder of Parquet, with no field ids or partition columns", async () => {
  const { spark, emberline, agree, warehouse } = await sessions();
  await spark(
    `INSERT OVERWRITE DIRECTORY r'${warehouse}/plain/p=a' USING parquet SELECT id, s, now() - now() + TIMESTAMP '2020-01-01' ts FROM (${rows(0, 4)})`,
  );
  await spark(
    "CREATE TABLE ice.db.t (id BIGINT, p STRING, s STRUCT<a: BIGINT>, ts TIMESTAMP) USING iceberg PARTITIONED BY (p)",
  );
  await spark(`CALL ice.system.add_files('db.t', '\`parquet\`.\`${warehouse}/plain\`')`);
  await emberline("ALTER TABLE ice.db.t RENAME COLUMN s.a TO b");
  await emberline("INSERT INTO ice.db.t (id, p) VALUES (9, 'b')");
  expect(await agree("SELECT * FROM ice.db.t WHERE p = 'a' AND s.b > 0")).toBe(3);
  await emberline("DELETE FROM ice.db.t WHERE id = 2");
  expect(await agree("SELECT * FROM ice.db.t")).toBe(4);
});

test("UUIDs", async () => {
  const { spark, agree, editMetadata } = await sessions();
  await spark("CREATE TABLE ice.db.t (id INT, u STRING) USING iceberg PARTITIONED BY (bucket(4, u))");
  editMetadata((text) => text.replace('"type":"string"', '"type":"uuid"'));
  await spark("INSERT INTO ice.db.t VALUES (1, 'f79c3e09-677c-4bbd-a479-3f349cb785e7'), (2, NULL)");
  expect(await agree("SELECT * FROM ice.db.t WHERE u = 'f79c3e09-677c-4bbd-a479-3f349cb785e7' OR u IS NULL")).toBe(2);
});

test("the metadata tables", async () => {
  const { spark, agree } = await sessions();
  await spark(`CREATE TABLE ice.db.t USING iceberg PARTITIONED BY (p) TBLPROPERTIES (${ON_READ}) AS ${rows(0, 10)}`);
  await spark("ALTER TABLE ice.db.t CREATE BRANCH b RETAIN 7 DAYS WITH SNAPSHOT RETENTION 2 SNAPSHOTS");
  await spark("ALTER TABLE ice.db.t ADD PARTITION FIELD truncate(5, id)");
  await spark("UPDATE ice.db.t SET id = 20 WHERE id = 1");
  for (const name of ["snapshots", "history", "refs", "partitions", "manifests", "metadata_log_entries"])
    expect(await agree(`SELECT * FROM ice.db.t.${name}`)).toBeGreaterThan(1);
  for (const name of ["files", "all_data_files", "files VERSION AS OF 'b'"])
    await agree(`SELECT ${FILE_COLUMNS} FROM ice.db.t.${name}`);
});
