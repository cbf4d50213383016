import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../test/support/files.js";
import { catalogSettings } from "../../../../test/support/rest-catalog.js";
import { withServer } from "../../../../test/support/session.js";

const GLUE = { "catalog-impl": "org.apache.iceberg.aws.glue.GlueCatalog", warehouse: "s3://bucket/lake" };
const hadoop = (warehouse) => catalogSettings({ type: "hadoop", warehouse });

test.each([
  [GLUE, "glue"],
  [{}, "hive"],
  [{ type: "nessie" }, "nessie"],
  [{ "catalog-impl": "com.example.Own" }, "com.example.Own"],
])("a catalog with %j is refused by name, and only when it is used", (options, type) =>
  withServer({ settings: catalogSettings(options) }, async (sql) => {
    await sql("CREATE TABLE t AS SELECT 1 n");
    await expect(sql("TABLE lake.db.t")).rejects.toThrow(`catalog lake, whose type is ${type}. To put a local folder`);
  }),
);

test("a catalog of another class is refused by that class", () =>
  withServer({}, async (sql) => {
    await sql("SET spark.sql.catalog.uc=io.unitycatalog.spark.UCSingleCatalog");
    await expect(sql("USE uc")).rejects.toThrow("whose class is io.unitycatalog.spark.UCSingleCatalog");
  }));

test("a folder stands in for Glue, with its locations, renames and letter case, and outlives the server", async () => {
  const folder = folderWith();
  const options = { settings: catalogSettings(GLUE), mounts: { "catalog://lake": folder } };
  await withServer(options, async (sql) => {
    await sql("CREATE DATABASE lake.Sales COMMENT 'Shops' LOCATION 's3://bucket/sales'");
    await sql("CREATE TABLE lake.sales.Orders LOCATION 's3://bucket/orders' AS SELECT 1 n");
    await sql("CREATE TABLE lake.sales.fresh AS SELECT 2 n");
    await expect(sql("ALTER TABLE lake.sales.fresh RENAME TO sales.orders")).rejects.toThrow("ALREADY_EXISTS");
    await sql("ALTER TABLE lake.sales.orders RENAME TO lake.sales.old");
    await sql("ALTER TABLE lake.sales.fresh RENAME TO orders");
    await sql("DROP TABLE lake.sales.old");
    await sql("INSERT INTO lake.SALES.ORDERS VALUES (3)");
  });
  await withServer(options, async (sql) => {
    expect(await sql("SELECT n FROM lake.sales.orders ORDER BY n")).toEqual([[2], [3]]);
    expect(await sql("SHOW DATABASES IN lake")).toEqual([["sales"]]);
    expect(await sql("SHOW TABLES IN lake.sales")).toEqual([["sales", "orders", false]]);
    expect(await sql("DESCRIBE DATABASE lake.sales")).toContainEqual(["Comment", "Shops"]);
    await sql("DROP TABLE lake.sales.orders");
    await sql("DROP DATABASE lake.sales");
  });
  expect(readdirSync(folder, { recursive: true })).toEqual(["_files"]);
});

test("one mount stands in for every catalog, whatever its type", async () => {
  const [folder, real] = [folderWith(), folderWith()];
  await withServer({ settings: hadoop(real), mounts: { "catalog://": folder } }, async (sql) => {
    expect(await sql("SHOW DATABASES IN lake")).toEqual([]);
    await sql("CREATE TABLE lake.db.t AS SELECT 1 n");
  });
  expect([readdirSync(real), readdirSync(join(folder, "lake/db"))]).toEqual([[], ["t"]]);
});

test("a session catalog on Hive refuses only Iceberg's tables", async () => {
  await withServer({ settings: catalogSettings({ type: "hive" }, "spark_catalog") }, async (sql) => {
    await sql("CREATE TABLE plain AS SELECT 1 n");
    await sql("DROP TABLE IF EXISTS missing");
    await expect(sql("TABLE missing")).rejects.toThrow("TABLE_OR_VIEW_NOT_FOUND");
    await expect(sql("CREATE TABLE t (n INT) USING iceberg")).rejects.toThrow("whose type is hive");
  });
  await withServer({ settings: catalogSettings(GLUE, "spark_catalog") }, async (sql) => {
    await sql("CREATE TABLE plain AS SELECT 1 n");
    expect(await sql("TABLE plain")).toEqual([[1]]);
    await expect(sql("TABLE elsewhere")).rejects.toThrow("whose type is glue");
  });
});

test("with a stand-in for Hive, a database lists and drops its Iceberg tables too", () =>
  withServer(
    { settings: catalogSettings({}, "spark_catalog"), mounts: { "catalog://": folderWith() } },
    async (sql) => {
      await sql("CREATE DATABASE db");
      await sql("CREATE TABLE db.t USING iceberg AS SELECT 1 n");
      await sql("CREATE TABLE IF NOT EXISTS db.t (other INT)");
      await expect(sql("CREATE TABLE db.t (other INT)")).rejects.toThrow("ALREADY_EXISTS");
      await expect(sql("CREATE VIEW db.t AS SELECT 2 n")).rejects.toThrow("ALREADY_EXISTS");
      await sql("ALTER TABLE db.t RENAME TO db.u");
      await expect(sql("DROP DATABASE db")).rejects.toThrow("SCHEMA_NOT_EMPTY");
      await sql("CREATE TABLE db.plain (n INT)");
      expect(await sql("SHOW TABLES IN db")).toEqual([
        ["db", "plain", false],
        ["db", "u", false],
      ]);
      await sql("DROP DATABASE db CASCADE");
      await sql("CREATE DATABASE db");
      expect(await sql("SHOW TABLES IN db")).toEqual([]);
    },
  ));

test("a stored view keeps its catalog across a restart", async () => {
  const options = { settings: hadoop(folderWith()), warehouse: folderWith() };
  await withServer(options, async (sql) => {
    await sql("CREATE TABLE lake.a.b.t AS SELECT 1 n");
    await sql("USE lake.a.b");
    await sql("CREATE VIEW spark_catalog.default.v AS SELECT n + 1 m FROM t");
  });
  await withServer(options, async (sql) => expect(await sql("TABLE v")).toEqual([[2]]));
});

test("neither a setting nor a name leads out of --allow-path or the catalog's folder", async () => {
  const [allowed, other] = [folderWith(), folderWith()];
  await withServer({ settings: hadoop(other), allowedPaths: [allowed] }, async (sql) => {
    await expect(sql("CREATE TABLE lake.db.t (n INT)")).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
  });
  await withServer({ settings: hadoop(join(allowed, "lake")), allowedPaths: [allowed] }, async (sql) => {
    for (const text of ["CREATE TABLE lake.`..`.t (n INT)", "CREATE NAMESPACE lake.`../up`"])
      await expect(sql(text)).rejects.toThrow("cannot name a folder");
    await expect(sql("DROP NAMESPACE lake.`..`")).rejects.toThrow("SCHEMA_NOT_FOUND");
    const elsewhere = `CREATE TABLE lake.db.t TBLPROPERTIES ('write.data.path' = '${other}') AS SELECT 1 n`;
    await expect(sql(elsewhere)).rejects.toThrow("EMBERLINE_PATH_NOT_ALLOWED");
  });
  expect(readdirSync(other)).toEqual([]);
});

test("a table opens at its last version, whatever its hint says", async () => {
  const warehouse = folderWith();
  await withServer({ settings: hadoop(warehouse) }, async (sql) => {
    await sql("CREATE TABLE lake.db.t TBLPROPERTIES ('write.metadata.compression-codec' = 'gzip') AS SELECT 1 n");
    await sql("INSERT INTO lake.db.t VALUES (2)");
    const hint = join(warehouse, "db/t/metadata/version-hint.text");
    for (const text of ["1", "7", "junk", undefined]) {
      if (text) writeFileSync(hint, text);
      else rmSync(hint);
      expect(await sql("SELECT count(*) FROM lake.db.t"), text).toEqual([[2n]]);
    }
  });
});

test("a table does not take the place of a namespace, whose tables would go with it", () =>
  withServer({ settings: hadoop(folderWith()) }, async (sql) => {
    await sql("CREATE TABLE lake.db.a.t AS SELECT 1 n");
    await expect(sql("CREATE TABLE lake.db (n INT)")).rejects.toThrow("is a namespace");
    await expect(sql("CREATE TABLE lake.db.a.t.inner (n INT)")).rejects.toThrow("is a table");
  }));
