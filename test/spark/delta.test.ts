import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { python } from "../support/python.js";
import { run, serve } from "../support/server.js";

const script = fileURLToPath(new URL("delta_turns.py", import.meta.url));
let server: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  server = await serve();
});
afterAll(() => server?.stop());

test.each(
  `partitions constraints changeFeed generated identity defaults mappingByName mappingById deletionVectors timestampNtz
  variant typeWidening v2Checkpoints`.split(/\s+/),
)("Spark, Emberline and deltalake take turns on a table with %s", async (feature) => {
  const args = [script, process.env.EMBERLINE_DELTA_SPARK_URL, server.url, feature, join(folderWith(), "t")];
  const { status, stdout, stderr } = await run(python, args, { timeout: 230_000 });
  expect(status, stderr).toBe(0);
  const turns = JSON.parse(stdout);
  for (const { turn, Spark, Emberline, deltalake } of turns) {
    expect(Emberline, turn).toEqual(Spark);
    if (deltalake) expect(deltalake, turn).toEqual(Spark.map((row) => row.slice(0, 3)));
  }
  const last = turns.at(-1).Spark;
  expect(last).toHaveLength(9);
  expect(last.slice(0, 4).map(([id, n]) => `${id}:${n}`)).toEqual(["1:2", "2:4", "3:1", "4:2"]);
  if (feature === "identity") expect(new Set(last.map((row) => JSON.parse(row[3]).k)).size).toBe(9);
});
