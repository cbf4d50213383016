// Jest runs this as CommonJS, in a realm of its own, where `instanceof` fails for what Node's modules make.
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { functions: F, SparkSession } = require("emberline");
const { expect, test } = require("@jest/globals");

const TIMEOUT_MS = 60_000;

test(
  "the engine, files and tables",
  async () => {
    const [spark, folder] = [await SparkSession.local(), mkdtempSync(join(tmpdir(), "emberline-jest-"))];
    try {
      const wide = spark
        .range(1e6)
        .select(F.soundex(F.col("id").cast("string")).as("code"), F.hypot("id", "id").as("d"));
      expect(await wide.where("code IS NOT NULL AND d >= 0").count()).toBe(1e6);
      const rows = [{ name: "a", at: new Date(0), bytes: Buffer.of(1), tags: new Map([["k", [1]]]) }];
      await spark.createDataFrame(rows).write.parquet(join(folder, "out"));
      await spark.read.parquet(join(folder, "out")).write.saveAsTable("t");
      expect(await spark.table("t").collectJson()).toEqual([
        { name: "a", at: "1970-01-01T00:00:00Z", bytes: "AQ==", tags: { k: [1] } },
      ]);
      await expect(spark.read.csv(join(folder, "missing")).count()).rejects.toMatchObject({
        condition: "PATH_NOT_FOUND",
      });
      const overflow = spark.range(1e6).selectExpr("sum(CAST(id AS INT) * 100000)");
      await expect(overflow.collect()).rejects.toMatchObject({ condition: "ARITHMETIC_OVERFLOW" });
    } finally {
      await spark.stop();
      rmSync(folder, { recursive: true });
    }
  },
  TIMEOUT_MS,
);

test.each(["emberline", "emberline/connect"])(
  "a remote session from %s",
  async (entry) => {
    const spark = await require(entry).SparkSession.connect();
    expect(await spark.range(2).collect()).toEqual([{ id: 0n }, { id: 1n }]);
    await expect(spark.table("missing").count()).rejects.toMatchObject({ condition: "TABLE_OR_VIEW_NOT_FOUND" });
    await spark.stop();
  },
  TIMEOUT_MS,
);
