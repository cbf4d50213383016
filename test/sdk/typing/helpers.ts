// Compiled and never run.
import { type DataFrame, type Decimal, functions as F, type SparkSession, sql } from "emberline";
import { rowsOf } from "./assertions.js";

declare const spark: SparkSession;
const sales = spark.createDataFrame(
  [],
  "shop STRING NOT NULL, amount DOUBLE NOT NULL, price DECIMAL(9, 2), visits MAP<INT, BIGINT>",
);

// Helpers that are generic in the row type.
function present<R extends object>(frame: DataFrame<R>, key: keyof R & string): DataFrame<R> {
  return frame.filter(F.col(key).isNotNull()).dropDuplicates(key).orderBy(key);
}

function withTax<R extends { amount: number }>(frame: DataFrame<R>) {
  return frame
    .withColumn("tax", F.col("amount").multiply(0.2))
    .filter(F.col("tax").gt(1))
    .withColumn("gross", F.col("amount").plus(F.col("tax")));
}

function countsBy<R extends object, Key extends keyof R & string>(frame: DataFrame<R>, key: Key) {
  return frame.groupBy(key).count().orderBy(F.desc("count"));
}

function withTowns<R extends { shop: string }>(frame: DataFrame<R>) {
  return frame.join(spark.createDataFrame([{ shop: "a", town: "b" }]), "shop", "left").select("shop", "town");
}

rowsOf(withTax(present(sales, "shop")).select("shop", "gross")).are<{ shop: string; gross: number }>();
rowsOf(sales.transform(withTax).select("price", "tax")).are<{ price: Decimal | null; tax: number }>();
rowsOf(countsBy(sales, "shop")).are<{ shop: string; count: bigint }>();
rowsOf(withTowns(sales)).are<{ shop: string; town: string | null }>();

// Rows for JSON.
const totals = sales.groupBy("price", "visits").count();
rowsOf({ collect: () => totals.collectJson() }).are<{
  price: string | null;
  visits: Record<string, number | null> | null;
  count: number;
}>();
for await (const row of totals.toJsonIterator({ bigints: "string" })) row.count satisfies string;

// Other kinds of input.
rowsOf(spark.createDataFrame(new Set([{ id: 1n }]))).are<{ id: bigint }>();
spark.read.parquet(new URL("file:///data"));
spark.sql`SELECT * FROM ${sales} WHERE shop IN (${sql.join(["a", "b"])})`;
// @ts-expect-error: a separator is SQL, so it cannot be a string
sql.join(["a"], " OR ");
