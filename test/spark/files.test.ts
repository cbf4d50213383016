import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { python } from "../support/python.js";
import { run, serve } from "../support/server.js";

const sparkUrl = process.env.EMBERLINE_SPARK_URL;
const script = fileURLToPath(new URL("round_trip.py", import.meta.url));
let server: Awaited<ReturnType<typeof serve>>;
let utcServer: typeof server;

beforeAll(async () => {
  if (!sparkUrl) throw new Error("EMBERLINE_SPARK_URL must name a real Spark on this machine. Use npm run test:spark.");
  // An ORC timestamp keeps the time on the clock of its machine, so that must be in the same zone as Spark.
  [server, utcServer] = await Promise.all([serve(), serve([], { TZ: "UTC" })]);
});
afterAll(() => Promise.all([server?.stop(), utcServer?.stop()]));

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
  const { url } = format === "orc" ? utcServer : server;
  const { status, stdout, stderr } = await run(python, [script, sparkUrl, url, format, folderWith()]);
  expect(status, stderr).toBe(0);
  const { reference, ...others } = JSON.parse(stdout);
  expect(reference.rows.length).toBeGreaterThan(2);
  expect(others).toEqual({
    "Spark to Emberline": reference,
    "Emberline to Spark": reference,
    "Emberline to Emberline": reference,
  });
});
