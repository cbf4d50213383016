import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { SparkSession } from "../src/index.js";
import { folderWith } from "./support/files.js";
import { serve } from "./support/server.js";

const ROWS = 150_000;
/** Gives the server three cores, and has it log each job and each batch that it sends to a worker. */
const PRELOAD = `
require("node:os").availableParallelism = () => 3;
const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (message, moved) {
  if (message?.definition) console.error(Object.keys(message.definition.job).join());
  if (message?.copies) console.error("batch of", message.length);
  return postMessage.call(this, message, moved);
};`;

async function loggingServer() {
  const folder = folderWith({ "preload.cjs": PRELOAD });
  const server = await serve([], { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, "preload.cjs"))}` });
  onTestFinished(() => server.stop());
  return { folder, server };
}

test("workers get all of a large input, and nothing of one that a limit cuts short", async () => {
  const { server } = await loggingServer();
  await using spark = await SparkSession.connect(server.url);
  await spark.conf.set("spark.emberline.engine", "duckdb");
  const rowsSent = () => [...server.log.matchAll(/batch of (\d+)/g)].reduce((sum, [, rows]) => sum + Number(rows), 0);
  const rows = 64 * 2048;
  const matching = `SELECT id FROM range(${rows}) WHERE soundex('a' || id) = 'A000'`;

  expect(await spark.sql(`${matching} LIMIT 1`).collectArrays()).toEqual([[0n]]);
  expect(await spark.sql(`SELECT int(count(*)) FROM (${matching})`).collectArrays()).toEqual([[rows]]);
  await vi.waitUntil(() => rowsSent() >= rows);
  expect(rowsSent()).toBe(rows);
});

test("with more cores, workers read JSON and make the lines of files, in order", async () => {
  const { folder, server } = await loggingServer();
  await using spark = await SparkSession.connect(server.url);
  await spark.conf.set("spark.emberline.engine", "duckdb");
  await spark.sql(`CACHE TABLE t AS SELECT id, concat('{"a": "', id, ',"}') AS j FROM range(${ROWS})`);

  const matches = "SELECT int(count_if(get_json_object(j, '$.a') = id || ',')) FROM t";
  expect(await spark.sql(matches).collectArrays()).toEqual([[ROWS]]);
  await vi.waitUntil(() => server.log.includes("isPacked"));

  const path = join(folder, "out");
  await spark.sql("SELECT id, id || ',' AS s FROM t").write.csv(path);
  const file = readdirSync(path).find((name) => name.endsWith(".csv"));
  const lines = Array.from({ length: ROWS }, (_, id) => `${id},"${id},"\n`);
  expect(readFileSync(join(path, file), "utf8") === lines.join("")).toBe(true);
  await vi.waitUntil(() => server.log.includes("lines"));
});
