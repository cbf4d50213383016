import { expect, test } from "vitest";
import { docSamples, hiddenMethods } from "../package/samples.js";
import { folderWith } from "../support/files.js";
import { sdk } from "./sdk.js";
import { watchMethods } from "./suite/coverage.js";
import { failsWith } from "./suite/fixtures.js";
import { sdkSuite } from "./suite/index.js";

sdkSuite({ name: "a local session" });

test("tables outlive a session that has a warehouse, which only one may use at a time", async () => {
  const warehouse = folderWith();
  const first = await sdk.SparkSession.local({ warehouse });
  await first.range(3).write.saveAsTable("kept");
  await failsWith(sdk.SparkSession.local({ warehouse }), "EMBERLINE_WAREHOUSE_UNUSABLE");
  await first.stop();
  await using second = await sdk.SparkSession.local({ warehouse });
  expect(await second.table("kept").count()).toBe(3);
});

test("allowedPaths confines a session, and memoryLimit must be bytes", async () => {
  const [allowed, other] = [folderWith({ "a.txt": "a" }), folderWith({ "b.txt": "b" })];
  await using spark = await sdk.SparkSession.local({ allowedPaths: [allowed], memoryLimit: 2 ** 28 });
  expect(await spark.read.text(allowed).count()).toBe(1);
  await failsWith(spark.read.text(other).count(), "EMBERLINE_PATH_NOT_ALLOWED");
  await expect(sdk.SparkSession.local({ memoryLimit: "1GB" })).rejects.toThrow(RangeError);
});

test("a mount puts a local folder in the place of a store", async () => {
  await using spark = await sdk.SparkSession.local({ mounts: { "gs://lake/": folderWith({ "in/a.txt": "a" }) } });
  expect(await spark.read.text("gs://lake/in").collect()).toEqual([{ value: "a" }]);
  await expect(spark.read.text("gs://other/in").count()).rejects.toThrow("--mount gs://other/=DIR");
});

test("habits from PySpark and JavaScript that would mean something else are refused", async () => {
  await using spark = await sdk.SparkSession.local();
  const frame = spark.range(1);
  expect(() => frame.select(["id"])).toThrow("an argument of its own");
  expect(() => frame.groupBy().agg({ id: "sum" })).toThrow("an argument of its own");
  expect(() => frame.where(frame.col("id") === 0)).toThrow("equalTo");
  expect(() => spark.createDataFrame([[1]], ["id"])).toThrow("types as well as names");
});

test("the manual's samples, which the package's test compiles and runs, name every public method", async () => {
  await using spark = await sdk.SparkSession.local();
  const { unused, restore } = watchMethods(spark);
  restore();
  const named = new Set([...docSamples().flatMap(({ code }) => code.match(/(?<=\.)\w+/g)), ...hiddenMethods()]);
  // `await`, `for await` and `await using` call the rest.
  const methods = [...unused].filter((label) => !/Symbol|\.then$/.test(label));
  expect(methods.filter((label) => !named.has(label.split(".")[1]))).toEqual([]);
});
