import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { F } from "../sdk.js";
import { failsWith, SALES, sales, sorted } from "./fixtures.js";

const namesOf = (entries) => entries.map(({ name }) => name);

export function storageTests(target) {
  let database: string;
  beforeAll(async () => {
    database = `sdk_${target.spark.sessionId.slice(0, 8)}`;
    await target.spark.catalog.createDatabase(database);
    await target.spark.catalog.setCurrentDatabase(database);
  });
  afterAll(async () => {
    await target.spark.catalog.setCurrentDatabase("default");
    await target.spark.catalog.dropDatabase(database, { cascade: true, ifExists: true });
  });

  test.each(["parquet", "csv", "json"])("%s files", async (format) => {
    const path = join(folderWith(), "it's here");
    const frame = sales(target.spark);
    await frame.write.option("header", true).partitionBy("year")[format](path);
    await failsWith(frame.write[format](path), "PATH_ALREADY_EXISTS");
    const back = target.spark.read
      .schema(await frame.schema())
      .option("header", true)
      [format](path);
    expect(await back.orderBy("id").collect()).toEqual(SALES);
    expect((await back.inputFiles())[0]).toMatch(/\/year=202\d\/part-/);
  });

  test("text files, and save modes", async () => {
    const path = folderWith({ "old.txt": "old" });
    const lines = target.spark.sql`SELECT 'new'`;
    await lines.write.mode("overwrite").text(path);
    await lines.write.mode("append").text(path);
    expect(await target.spark.read.text([path]).collect()).toEqual([{ value: "new" }, { value: "new" }]);
    await expect(lines.write.csv(path, { header: true })).rejects.toThrow("Give header to the writer's option()");
  });

  test("databases, catalogs and functions", async () => {
    const { catalog } = target.spark;
    await catalog.setCurrentCatalog("spark_catalog");
    expect([await catalog.currentCatalog(), await catalog.currentDatabase()]).toEqual(["spark_catalog", database]);
    expect(namesOf(await catalog.listCatalogs())).toEqual(["spark_catalog"]);
    expect(await catalog.listDatabases(database)).toEqual([await catalog.getDatabase(database)]);
    await catalog.createDatabase(`${database}_other`, { properties: { team: "a" } });
    expect(await catalog.databaseExists(`${database}_other`)).toBe(true);
    await catalog.dropDatabase(`${database}_other`);
    expect(await catalog.databaseExists(`${database}_other`)).toBe(false);
    expect(namesOf(await catalog.listFunctions(database, "hyp*"))).toEqual(["hypot"]);
    expect(await catalog.getFunction("hypot")).toMatchObject({ name: "hypot", isTemporary: true });
    expect([await catalog.functionExists("hypot"), await catalog.functionExists("hypo")]).toEqual([true, false]);
  });

  test("tables and views", async () => {
    const { spark } = target;
    const { catalog } = spark;
    await sales(spark).write.saveAsTable("sales");
    await sales(spark).limit(1).write.insertInto("sales");
    expect(await spark.read.table("sales").count()).toBe(5);
    const described = { name: "sales", namespace: [database], tableType: "MANAGED", isTemporary: false };
    expect(await catalog.getTable("sales")).toMatchObject(described);
    expect(await catalog.listTables(database, "sal*")).toMatchObject([described]);
    expect(await catalog.getCreateTableString("sales")).toMatch(/^CREATE TABLE .*sales \(\n {2}id INT/);
    await spark.sql`CREATE VIEW recent AS SELECT 1`;
    expect(namesOf(await catalog.listViews(database, "rec*"))).toEqual(["recent"]);
    await catalog.dropView("recent");
    await catalog.analyzeTable("sales", { noScan: true });
    await catalog.cacheTable("sales", "MEMORY_ONLY");
    expect(await catalog.isCached("sales")).toBe(true);
    await catalog.uncacheTable("sales");
    expect(await catalog.isCached("sales")).toBe(false);
    await catalog.cacheTable("sales");
    await catalog.clearCache();
    expect(await catalog.isCached("sales")).toBe(false);
    await catalog.truncateTable("sales");
    expect(await spark.table("sales").count()).toBe(0);
    await catalog.dropTable("sales");
    expect([await catalog.tableExists("sales"), await catalog.tableExists("recent")]).toEqual([false, false]);
  });

  test("an external table sees new files once it is told", async () => {
    const { spark } = target;
    const { catalog } = spark;
    const path = folderWith({ "year=1/a.json": '{"n": 1}' });
    const table = await catalog.createTable("outside", { path, source: "json" });
    await catalog.recoverPartitions("outside");
    expect(await catalog.listPartitions("outside")).toEqual(["year=1"]);
    expect(await catalog.listColumns("outside")).toMatchObject([
      { name: "n", dataType: "bigint" },
      { name: "year", isPartition: true },
    ]);
    expect(await table.count()).toBe(1);
    cpSync(join(path, "year=1/a.json"), join(path, "year=1/b.json"));
    await catalog.refreshByPath(path);
    await catalog.refreshTable("outside");
    expect(await spark.table("outside").count()).toBe(2);
    await catalog.dropTable("outside");
    expect(readdirSync(path)).toEqual(["year=1"]);
  });

  test("writeTo creates a table", async () => {
    const { spark } = target;
    const writer = sales(spark).writeTo("made");
    await writer
      .using("parquet")
      .option("compression", "gzip")
      .tableProperty("team", "a")
      .partitionedBy("shop")
      .create();
    expect(await sorted(spark.table("made").select("id"))).toEqual([[1], [2], [3], [4]]);
    expect(await spark.catalog.getTableProperties("made")).toMatchObject({ team: "a" });
    expect(await spark.catalog.listPartitions("made")).toEqual(["shop=a", "shop=b"]);
  });

  // Spark's own catalog refuses these too. They are for table formats such as Delta and Iceberg.
  test.each([
    ["replace", "UNSUPPORTED_FEATURE.TABLE_OPERATION"],
    ["createOrReplace", "UNSUPPORTED_FEATURE.TABLE_OPERATION"],
    ["append", "_LEGACY_ERROR_TEMP_1012"],
    ["overwrite", "_LEGACY_ERROR_TEMP_1012", F.lit(true)],
    ["overwritePartitions", "_LEGACY_ERROR_TEMP_1012"],
  ])("writeTo().%s reaches a table that cannot do it", async (method, condition, ...args) => {
    await failsWith(
      sales(target.spark)
        .writeTo("made")
        .using("parquet")
        [method](...args),
      condition,
    );
  });

  test("mergeInto reaches a table that cannot do it", async () => {
    const merge = sales(target.spark)
      .alias("source")
      .mergeInto("made", F.expr("made.id = source.id"))
      .whenMatched(F.expr("source.amount IS NULL"))
      .delete()
      .whenMatched()
      .updateAll()
      .whenNotMatched()
      .insertAll()
      .whenNotMatchedBySource()
      .update({ amount: 0 })
      .withSchemaEvolution();
    await expect(merge.merge()).rejects.toThrow(/UNSUPPORTED_FEATURE.TABLE_OPERATION/);
  });

  test.each([
    ["buckets", "isBucket", (frame, name) => frame.write.bucketBy(2, "id").sortBy("id").saveAsTable(name)],
    ["clusters", "isCluster", (frame, name) => frame.write.clusterBy("id").saveAsTable(name)],
    ["clusters2", "isCluster", (frame, name) => frame.writeTo(name).using("parquet").clusterBy("id").create()],
  ])("a table with %s", async (name, flag, write) => {
    await write(sales(target.spark), name);
    expect((await target.spark.catalog.listColumns(name))[0]).toMatchObject({ name: "id", [flag]: true });
  });
}
