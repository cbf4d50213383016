import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { F, sdk } from "../sdk.js";
import { failsWith, firsts, SALES, sales, sorted } from "./fixtures.js";

const { DeltaTable } = sdk;

export function deltaTests(url) {
  let spark: Awaited<ReturnType<typeof sdk.SparkSession.local>>;
  let database: string;
  beforeAll(async () => {
    spark = await (url ? sdk.SparkSession.connect(url) : sdk.SparkSession.local());
    await spark.conf.set("spark.sql.session.timeZone", "UTC");
    database = `delta_${spark.sessionId.slice(0, 8)}`;
    await spark.catalog.createDatabase(database);
    await spark.catalog.setCurrentDatabase(database);
  });
  afterAll(async () => {
    await spark.catalog.setCurrentDatabase("default");
    await spark.catalog.dropDatabase(database, { cascade: true, ifExists: true });
    await spark.stop();
  });

  async function salesTable() {
    const path = join(folderWith(), "it's here");
    await sales(spark).coalesce(1).write.format("delta").save(path);
    return { path, table: DeltaTable.forPath(spark, path) };
  }
  const operations = (table) => firsts(table.history().select("operation"));

  test("update and delete", async () => {
    const { table } = await salesTable();
    const changed = await table.update(
      { shop: "it's", amount: F.expr("amount + 1") },
      table.toDF().col("id").equalTo(1),
    );
    expect([changed, await table.delete("year = 2024")]).toEqual([
      { num_affected_rows: 1n },
      { num_affected_rows: 3n },
    ]);
    expect(await table.toDF().collect()).toEqual([{ id: 1, shop: "it's", year: 2023, amount: 11 }]);
    await expect(table.delete(false)).rejects.toThrow("A condition is SQL text or a Column");
    expect(await operations(table)).toEqual(["DELETE", "UPDATE", "WRITE"]);
  });

  test("a merge, from a statement that has not run yet", async () => {
    const { table } = await salesTable();
    const source = spark.sql`SELECT * FROM VALUES (1, NULL), (2, 7), (9, 1) AS s(id, stars)`;
    const counts = await table
      .alias("t")
      .merge(source.alias("s"), "t.id = s.id")
      .withSchemaEvolution()
      .whenMatched("s.stars IS NULL")
      .delete()
      .whenMatched()
      .updateAll()
      .whenNotMatched()
      .insert({ id: F.col("s.id"), shop: "new" })
      .whenNotMatchedBySource(F.col("t.id").equalTo(4))
      .update({ shop: "shut" })
      .execute();
    expect(counts).toEqual({
      num_affected_rows: 4n,
      num_updated_rows: 2n,
      num_deleted_rows: 1n,
      num_inserted_rows: 1n,
    });
    expect(await sorted(table.toDF().select("id", "shop", "stars"))).toEqual([
      [2, "a", 7],
      [3, "b", null],
      [4, "shut", null],
      [9, "new", null],
    ]);
  });

  test("restore, clone and vacuum", async () => {
    const { table, path } = await salesTable();
    await table.delete();
    expect(await table.restoreToVersion(0)).toMatchObject({ num_restored_files: 1n });
    expect(await table.restoreToVersion(2n)).toBeUndefined();
    await failsWith(table.restoreToTimestamp("2001-01-01"), "DELTA_CANNOT_RESTORE_TIMESTAMP_EARLIER");
    const [empty, copy] = [
      await table.shallowClone("empty", { asOf: { version: 1 } }),
      await table.shallowClone(`${path}2`),
    ];
    expect([await empty.toDF().count(), await copy.toDF().orderBy("id").collect()]).toEqual([0, SALES]);
    await failsWith(table.vacuum(0), "DELTA_VACUUM_RETENTION_PERIOD_TOO_SHORT");
    expect(await table.history(1).collect()).toMatchObject([{ version: 2n, operation: "RESTORE" }]);
  });

  test("convert, optimize and generate", async () => {
    const path = folderWith();
    for (const mode of ["overwrite", "append"])
      await sales(spark).coalesce(1).write.mode(mode).partitionBy("year").parquet(path);
    expect(await DeltaTable.isDeltaTable(spark, path)).toBe(false);
    const table = await DeltaTable.convertToDelta(spark, `parquet.\`${path}\``, { partitionSchema: "year INT" });
    const compacted = await table.optimize().where("year = 2023").executeCompaction();
    const ordered = await table.optimize().executeZOrderBy(["shop", "id"]);
    expect([compacted.metrics.numFilesRemoved, ordered.metrics.numFilesRemoved]).toEqual([2n, 3n]);
    await table.generate("symlink_format_manifest");
    expect(readdirSync(join(path, "_symlink_format_manifest"))).toEqual(["year=2023", "year=2024"]);
    expect(await table.toDF().count()).toBe(8);
  });

  test("the builder, and features", async () => {
    const path = join(folderWith(), "t");
    const table = await DeltaTable.create(spark)
      .tableName("built")
      .location(path)
      .comment("about")
      .addColumns("n INT NOT NULL")
      .addColumn("twice", "INT", { generatedAlwaysAs: "n * 2" })
      .addColumn("key", "BIGINT", { generatedByDefaultAs: { start: 10 } })
      .partitionedBy("twice")
      .property("team", "a")
      .execute();
    await spark.sql`INSERT INTO built (n) VALUES (4)`;
    expect(await table.toDF().collect()).toEqual([{ n: 4, twice: 8, key: 10n }]);
    expect(await table.detail().first()).toMatchObject({ description: "about", partitionColumns: ["twice"] });
    expect(existsSync(join(path, "_delta_log"))).toBe(true);

    const plain = await DeltaTable.createOrReplace(spark).tableName("plain").addColumn("a", "INT").execute();
    await DeltaTable.createIfNotExists(spark).tableName("plain").addColumn("b", "INT").execute();
    await plain.upgradeTableProtocol(1, 3);
    await plain.addFeatureSupport("timestampNtz");
    await plain.dropFeatureSupport("checkConstraints");
    await DeltaTable.replace(spark).tableName("plain").addColumn("c", "INT").clusterBy("c").execute();
    expect(await DeltaTable.forName(spark, "plain").detail().first()).toMatchObject({
      clusteringColumns: ["c"],
      tableFeatures: ["appendOnly", "clustering", "domainMetadata", "invariants", "timestampNtz"],
    });
  });

  test("writeTo", async () => {
    const rows = (...ids) => sales(spark).where(F.col("id").isin(ids));
    const ids = async () => (await sorted(spark.table("written").select("id"))).flat();
    await rows(2).writeTo("written").using("delta").createOrReplace();
    await rows(1, 3).writeTo("written").using("delta").partitionedBy("shop").replace();
    await rows(4).writeTo("written").append();
    expect(await ids()).toEqual([1, 3, 4]);
    await rows(2).writeTo("written").overwritePartitions();
    expect(await ids()).toEqual([2, 3, 4]);
    await rows(3).writeTo("written").overwrite(F.col("shop").equalTo("b"));
    expect(await ids()).toEqual([2, 3]);
  });

  test("mergeInto", async () => {
    await sales(spark).where("id > 1").writeTo("merged").using("delta").create();
    await sales(spark)
      .where("id <> 3")
      .withColumn("stars", F.col("id"))
      .alias("source")
      .mergeInto("merged", F.expr("merged.id = source.id"))
      .whenMatched(F.expr("source.amount IS NULL"))
      .delete()
      .whenMatched()
      .updateAll()
      .whenNotMatched()
      .insertAll()
      .whenNotMatchedBySource()
      .update({ amount: 0 })
      .withSchemaEvolution()
      .merge();
    expect(await sorted(spark.table("merged").select("id", "amount", "stars"))).toEqual([
      [1, 10, 1],
      [2, 30, 2],
      [3, 0, null],
    ]);
  });
}
