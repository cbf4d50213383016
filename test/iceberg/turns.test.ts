import { realpathSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { run, serve } from "../support/server.js";
import { ICEBERG_BIN } from "../support/spark.js";

const script = fileURLToPath(new URL("turns.py", import.meta.url));
let server: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  server = await serve();
});
afterAll(() => server?.stop());

test.each(
  "noPartitions identities times buckets truncation partitionEvolution schemaEvolution mergeOnRead mergedManifests".split(
    " ",
  ),
)("Spark, Emberline and pyiceberg take turns on a table with %s", async (feature) => {
  const args = [script, process.env.EMBERLINE_ICEBERG_SPARK_URL, server.url, feature, realpathSync(folderWith())];
  const { status, stdout, stderr } = await run(join(ICEBERG_BIN, "python"), args, { timeout: 230_000 });
  expect(status, stderr).toBe(0);
  const { turns, partitions, counts } = JSON.parse(stdout);
  for (const { turn, Spark, Emberline, pyiceberg } of turns) {
    expect(Emberline, turn).toEqual(Spark);
    expect(pyiceberg, turn).toEqual(Spark.map((row) => row.slice(0, 3)));
  }
  const last = turns.at(-1).Spark.map(([id, n]) => `${id}:${n}`);
  expect(last).toEqual(["2:4", "3:1", "4:1", "6:1", "8:1", "10:1", "11:1", "12:1", "20:1"]);
  expect(partitions[0], "our partitions, and Spark's for the same rows").toEqual(partitions[1]);
  expect(counts[0], "the rows that Spark finds through our statistics").toEqual(counts[1]);
});
