import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { SparkSession } from "../src/index.js";
import { folderWith } from "./support/files.js";
import { serve } from "./support/server.js";

const ROWS = 150_000;
/** Gives the server three cores, and has it log each job that it sends to a worker. */
const PRELOAD = `
require("node:os").availableParallelism = () => 3;
const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (message, moved) {
  if (message?.definition) console.error(Object.keys(message.definition.job).join());
  return postMessage.call(this, message, moved);
};`;

test("with more cores, workers read JSON and make the lines of files, in order", async () => {
  const folder = folderWith({ "preload.cjs": PRELOAD });
  const server = await serve([], { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "preload.cjs"))}` });
  onTestFinished(() => server.stop());
  await using spark = await SparkSession.connect(server.url);
  await spark.conf.set("spark.emberline.engine", "duckdb");
  await spark.sql(`CACHE TABLE t AS SELECT id, concat('{"a": "', id, ',"}') AS j FROM range(${ROWS})`);

  // A query does not wait for workers to start, so it may take a few until one is used.
  const matches = "SELECT int(count_if(get_json_object(j, '$.a') = id || ',')) FROM t";
  await vi.waitUntil(
    async () => {
      expect(await spark.sql(matches).collectArrays()).toEqual([[ROWS]]);
      return server.log.includes("isPacked");
    },
    { timeout: 40_000 },
  );

  const path = join(folder, "out");
  await spark.sql("SELECT id, id || ',' AS s FROM t").write.csv(path);
  const file = readdirSync(path).find((name) => name.endsWith(".csv"));
  const lines = Array.from({ length: ROWS }, (_, id) => `${id},"${id},"\n`);
  expect(readFileSync(join(path, file), "utf8") === lines.join("")).toBe(true);
  await vi.waitUntil(() => server.log.includes("lines"));
});
