import { expect, test } from "vitest";
import { SparkSession } from "../src/index.js";

test.each(["auto", "duckdb"])("many local rows keep their values and order, on %s", async (engine) => {
  await using spark = await SparkSession.local();
  await spark.conf.set("spark.emberline.engine", engine);
  const rows = Array.from({ length: 25_000 }, (_, i) => ({ n: i % 7 ? i : null, s: `é${i}`, a: [i], b: i % 2 === 0 }));
  const frame = spark.createDataFrame(rows, "n int, s string, a array<int>, b boolean");
  expect(await frame.collect()).toEqual(rows);
  expect(await frame.where("n > 24997").selectExpr("upper(s)", "a[0]").collectArrays()).toEqual([
    ["É24998", 24_998],
    ["É24999", 24_999],
  ]);
  const invalid = frame.selectExpr("max(hex(concat(s, string(X'ff'))))");
  expect(await invalid.collectArrays()).toEqual([["C3A939FF"]]);
});
