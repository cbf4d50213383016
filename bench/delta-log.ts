// Times the first query on Delta tables that differ only in their age: each has 100 files and a recent checkpoint.
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { logFileName } from "../src/connectors/delta/log/listing.js";
import { SparkSession } from "../src/index.js";

const AGES = [100, 1000, 10_000];
const RUNS = 31;

const folder = mkdtempSync(join(tmpdir(), "emberline-bench-"));
const spark = await SparkSession.local();
const run = async (text: string) => (await spark.sql(text)).collect();

async function makeTable(commits: number): Promise<string> {
  const path = join(folder, String(commits));
  await run(`CREATE TABLE delta.\`${path}\` USING delta PARTITIONED BY (p) AS SELECT id, id p FROM range(100)`);
  for (let version = 1; version < commits; version++) {
    const txn = { appId: "bench", version };
    writeFileSync(join(path, "_delta_log", logFileName(version)), `${JSON.stringify({ txn })}\n`);
  }
  // The first of these makes the checkpoint.
  for (let i = 0; i < 5; i++) await run(`INSERT INTO delta.\`${path}\` VALUES (${i}, -1)`);
  return path;
}

/** Under a new name, of which the server remembers nothing. */
async function firstQuery(path: string, attempt: number): Promise<number> {
  const fresh = `${path}-${attempt}`;
  renameSync(path, fresh);
  const start = performance.now();
  const rows = await run(`SELECT id FROM delta.\`${fresh}\` WHERE p = 7`);
  const elapsed = performance.now() - start;
  renameSync(fresh, path);
  if (rows.length !== 1) throw new Error(`The table gave ${rows.length} rows.`);
  return elapsed;
}

try {
  const paths: string[] = [];
  for (const commits of AGES) paths.push(await makeTable(commits));
  const times = AGES.map((): number[] => []);
  for (let attempt = 0; attempt < RUNS; attempt++)
    for (const [i, path] of paths.entries()) times[i].push(await firstQuery(path, attempt));
  console.log("| Commits | First query (ms) |\n|--:|--:|");
  for (const [i, commits] of AGES.entries())
    console.log(`| ${commits.toLocaleString("en")} | ${times[i].sort((a, b) => a - b)[RUNS >> 1].toFixed(0)} |`);
} finally {
  await spark.stop();
  rmSync(folder, { recursive: true, force: true });
}
