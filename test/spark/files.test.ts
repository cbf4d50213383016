import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { python } from "../support/python.js";
import { run, serve } from "../support/server.js";

const sparkUrl = process.env.EMBERLINE_SPARK_URL;
const script = fileURLToPath(new URL("round_trip.py", import.meta.url));
let server: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  if (!sparkUrl) throw new Error("EMBERLINE_SPARK_URL must name a real Spark on this machine. Use npm run test:spark.");
  server = await serve();
});
afterAll(() => server?.stop());

test.each([
  "parquet",
  "json",
  "csv",
  "text",
  "avro",
  "orc",
  "xml",
  "partitions",
  "legacy",
  "latin1",
  "compressed",
  "newer types",
])("every type goes through %s files both ways", async (format) => {
  const { status, stdout, stderr } = await run(python, [script, sparkUrl, server.url, format, folderWith()]);
  expect(status, stderr).toBe(0);
  const { reference, ...others } = JSON.parse(stdout);
  expect(reference.rows.length).toBeGreaterThan(2);
  expect(others).toEqual({
    "Spark to Emberline": reference,
    "Emberline to Spark": reference,
    "Emberline to Emberline": reference,
  });
});

test.each(["large", "avro", "orc", "xml"])("Spark and Emberline read the same rows from %s files", async (kind) => {
  const comparison = fileURLToPath(new URL("same_files.py", import.meta.url));
  const { status, stdout, stderr } = await run(python, [comparison, sparkUrl, server.url, kind, folderWith()]);
  expect(status, stderr).toBe(0);
  const { Spark, Emberline } = JSON.parse(stdout);
  expect(Object.values(Spark).filter((answer) => answer !== "fails").length).toBeGreaterThan(2);
  expect(Emberline).toEqual(Spark);
});
