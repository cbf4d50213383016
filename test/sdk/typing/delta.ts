// Compiled and never run.
import { type Decimal, DeltaTable, functions as F, type SparkSession } from "emberline";
import { rowsOf } from "./assertions.js";

declare const spark: SparkSession;

const builder = DeltaTable.create(spark)
  .addColumns("id INT NOT NULL, city STRING")
  .addColumn("rent", "DECIMAL(9, 2)")
  .addColumn("key", "BIGINT", { nullable: false, generatedAlwaysAs: { start: 1 } });
const shops = await builder.partitionedBy("city").execute();
rowsOf(shops.toDF()).are<{ id: number; city: string | null; rent: Decimal | null; key: bigint }>();
rowsOf(shops.history().select("version")).are<{ version: bigint }>();
rowsOf(DeltaTable.forName<{ n: bigint }>(spark, "t").alias("t").toDF()).are<{ n: bigint }>();

await shops.update({ city: "Bonn", rent: F.expr("rent * 2") }, "id = 1");
await DeltaTable.forPath(spark, "/t").update({ anything: 1 });
const merge = shops.merge(spark.range(1), "key = id");
merge.withSchemaEvolution().whenMatched().update({ added: 1 });

// @ts-expect-error
builder.partitionedBy("town");
// @ts-expect-error
await shops.update({ town: "Bonn" });
// @ts-expect-error
merge.whenNotMatched().insert({ town: "Bonn" });
// @ts-expect-error
merge.whenNotMatched().delete();
// @ts-expect-error
await shops.optimize().executeZOrderBy(["town"]);
