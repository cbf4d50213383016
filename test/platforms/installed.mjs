// Runs in a project that has installed the packed tarball: the command, the engine, a worker thread and the SDK.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { SparkSession } from "emberline";

const command = (...args) =>
  execFileSync(process.execPath, ["node_modules/emberline/dist/emberline.cjs", ...args], { encoding: "utf8" });

const query = "SELECT sum(hypot(3, id - id + 4)) AS d, xpath_int('<a>7</a>', 'a') AS x FROM range(1000000)";
assert.equal(command("sql", "--format", "csv", query), "d,x\n5000000.0,7\n");
assert.match(command("doctor"), /Nothing is wrong/);
assert.equal(typeof createRequire(import.meta.url)("emberline").SparkSession, "function");

const spark = await SparkSession.local();
const folder = mkdtempSync("files-");
for (const format of ["parquet", "csv", "json", "avro", "orc", "delta"]) {
  const path = `${folder}/${format}`;
  await spark
    .sql(`CREATE TABLE t_${format} USING ${format} LOCATION '${process.cwd()}/${path}' AS FROM range(300000)`)
    .collect();
  assert.deepEqual(await spark.sql(`SELECT double(sum(id)) AS total FROM t_${format}`).collect(), [
    { total: 44999850000 },
  ]);
}
await spark.stop();
rmSync(folder, { recursive: true });
console.log(`It works on Node ${process.versions.node}.`);
