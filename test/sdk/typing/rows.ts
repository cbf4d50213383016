// Compiled and never run.
import {
  type DataFrame,
  Decimal,
  functions as F,
  type LocalDate,
  type Row,
  type SparkSession,
  type Timestamp,
  Window,
} from "emberline";
import { rowsOf } from "./assertions.js";

declare const spark: SparkSession;
const legs = spark.createDataFrame([{ k: "a", dx: 3, dy: 4 }]);
const shops = spark.createDataFrame([], "k STRING NOT NULL, staff INT NOT NULL, rent DECIMAL(9, 2), opened DATE");
const ids = spark.range(3);

// The assertion itself tells a wrong type, a missing NULL and a missing column.
// @ts-expect-error
rowsOf(ids).are<{ id: number }>();
// @ts-expect-error
rowsOf(ids).are<{ id: bigint | null }>();
// @ts-expect-error
rowsOf(legs).are<{ k: string }>();

// Sources.
rowsOf(legs).are<{ k: string; dx: number; dy: number }>();
rowsOf(shops).are<{ k: string; staff: number; rent: Decimal | null; opened: LocalDate | null }>();
rowsOf(
  spark.createDataFrame([
    { at: new Date(), tags: ["a"], n: 1n },
    { at: new Date(), tags: ["b"] },
  ]),
).are<{ at: Timestamp; tags: string[]; n: bigint | null }>();
rowsOf(spark.read.schema("a ARRAY<INT>, s STRUCT<m: MAP<STRING, BIGINT>>").json("")).are<{
  a: (number | null)[] | null;
  s: { m: Map<string, bigint | null> | null } | null;
}>();

// select, withColumn, drop and rename.
rowsOf(legs.select("k", F.col("dx").plus(1).as("x"))).are<{ k: string; x: number }>();
rowsOf(ids.select("*", F.lit("a").as("s"))).are<{ id: bigint; s: string }>();
rowsOf(legs.withColumn("k", F.length("k")).drop("dx", "dy")).are<{ k: number }>();
rowsOf(ids.withColumns({ half: F.col("id").divide(2), big: F.col("id").gt(1) })).are<{
  id: bigint;
  half: number | null;
  big: boolean;
}>();
rowsOf(legs.withColumnRenamed("k", "key").withColumnsRenamed({ dx: "x", dy: "y" })).are<{
  key: string;
  x: number;
  y: number;
}>();
rowsOf(legs.select(F.struct("k", "dx").as("s")).select("s", "s.dx")).are<{
  s: { k: string; dx: number };
  dx: number;
}>();
rowsOf(legs.select(F.col("dx").cast("bigint"))).are<{ dx: bigint | null }>();

// Functions follow their arguments' types and NULLs.
rowsOf(
  shops.select(
    F.upper("k").as("upper"),
    F.year("opened").as("year"),
    F.coalesce("rent", Decimal.parse("0")).as("rent"),
    F.floor("staff").as("floor"),
    F.split("k", ",").as("parts"),
    F.when(F.col("staff").gt(1), "many").otherwise("one").as("size"),
    F.row_number().over(Window.orderBy("k")).as("place"),
    F.transform(F.array("staff"), (n) => n.plus(1)).as("mapped"),
  ),
).are<{
  upper: string;
  year: number | null;
  rent: Decimal;
  floor: bigint | null;
  parts: string[];
  size: string | null;
  place: number | null;
  mapped: unknown[] | null;
}>();

// agg.
rowsOf(
  legs
    .groupBy("k")
    .agg(F.sum(F.hypot("dx", "dy")).as("d"))
    .orderBy("k"),
).are<{ k: string; d: number | null }>();
rowsOf(
  shops.agg(F.sum("staff").as("s"), F.avg("rent").as("a"), F.count().as("n"), F.collect_list("opened").as("l")),
).are<{ s: bigint | null; a: Decimal | null; n: bigint; l: LocalDate[] }>();
rowsOf(shops.agg(F.sum(F.col("staff").plus(1)).as("ints"), F.sum(F.col("staff").plus(0.5)).as("doubles"))).are<{
  ints: bigint | null;
  doubles: number | null;
}>();
rowsOf(legs.rollup("k").count()).are<{ k: string | null; count: bigint }>();
rowsOf(legs.groupBy("k").max("dx")).are<{ k: string; "max(dx)": number | null }>();

// Outer sides become nullable.
const [left, right] = [legs.drop("dy"), shops.select("k", "staff")];
rowsOf(left.join(right, "k")).are<{ k: string; dx: number; staff: number }>();
rowsOf(left.join(right, ["k"], "left")).are<{ k: string; dx: number; staff: number | null }>();
rowsOf(left.join(right, "k", "right")).are<{ k: string; dx: number | null; staff: number }>();
rowsOf(left.join(ids, F.col("dx").equalTo(F.col("id")), "full")).are<{
  k: string | null;
  dx: number | null;
  id: bigint | null;
}>();
rowsOf(left.join(right, "k", "anti")).are<{ k: string; dx: number }>();
rowsOf(left.unionByName(right, { allowMissingColumns: true })).are<{
  k: string;
  dx: number | null;
  staff: number | null;
}>();

// A misspelt name fails wherever it stands.
// @ts-expect-error
legs.select("dz");
// @ts-expect-error
legs.filter(F.col("dx").plus(F.col("dz")).gt(0));
// @ts-expect-error
legs.groupBy("k").agg(F.sum(F.hypot("dx", "dz")));
// @ts-expect-error
legs.drop("dx").orderBy(F.desc("dx"));
// @ts-expect-error
legs.withColumn("r", F.rank().over(Window.orderBy("dz")));
// @ts-expect-error
legs.withColumnsRenamed({ dz: "z" });
// @ts-expect-error
legs.join(shops, "dx");
// @ts-expect-error
legs.write.partitionBy("dz");
// @ts-expect-error
legs.select(F.hypot("dx"));

// An untyped DataFrame takes any name, and learns the types that it can.
const table = spark.table("t");
rowsOf(table).are<Row>();
rowsOf(table.filter(F.col("a").gt(1)).join(table, "a").groupBy("b").agg(F.count().as("n"))).are<{
  b: unknown;
  n: bigint;
}>();
rowsOf(table.withColumn("one", F.lit(1)).select("one", "other")).are<{ one: number; other: unknown }>();
declare const names: string[];
table.select(...names).select("anything");
legs.as().select(...names);
declare function takesAnyRows(frame: DataFrame): void;
takesAnyRows(legs.as());

// Declared types.
interface Person {
  name: string;
  age: number | null;
}
rowsOf(spark.sql<Person>`SELECT * FROM ${legs} WHERE age > ${18}`.drop("name")).are<{ age: number | null }>();
rowsOf(spark.table<Person>("t").select("name")).are<{ name: string }>();
rowsOf(await table.expectSchema("a BIGINT NOT NULL, b STRING")).are<{ a: bigint; b: string | null }>();

// A function of the user's gets, and gives, the types of its signature.
const scaled = spark.udf.register("scaled", { params: ["double", "string"], returns: "bigint" }, (n, unit) =>
  BigInt((n ?? 0) * (unit?.length ?? 1)),
);
rowsOf(legs.select(scaled("dx", "k").as("s"))).are<{ s: bigint | null }>();
// @ts-expect-error
legs.select(scaled("dx"));
// @ts-expect-error
legs.select(scaled("dz", "k"));
// @ts-expect-error
spark.udf.register("wrong", { params: ["double"], returns: "bigint" }, (n) => n);

// A stream's rows keep their type as far as the function of `foreachBatch`.
const clicks = spark.readStream.schema("page STRING, at TIMESTAMP").json("inbox").withWatermark("at", "1 minute");
clicks
  .groupBy("page")
  .count()
  .writeStream.foreachBatch((batch) => rowsOf(batch).are<{ page: string | null; count: bigint }>());
// @ts-expect-error
clicks.withWatermark("when", "1 minute");
// @ts-expect-error
clicks.writeStream.outputMode("upsert");
