// Changes a table with the built SDK. The process dies at a chosen step of the commit, or else may be interrupted.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const [warehouse, kind, rowCount, fatalStep] = process.argv.slice(2);
const { renameSync, unlinkSync } = fs;
let steps = 0;
function step() {
  if (++steps === Number(fatalStep)) process.kill(process.pid, "SIGKILL");
}
fs.renameSync = (from, to) => {
  step();
  renameSync(from, to);
};
fs.unlinkSync = (path) => {
  if (String(path).endsWith("journal")) step();
  unlinkSync(path);
};
syncBuiltinESMExports();

const { SparkSession } = await import("../../dist/index.js");
const spark = await SparkSession.local({ warehouse });
process.on("SIGINT", () => spark.interruptAll());
const rows = `SELECT id n, int(id % 2) + 1 k FROM range(${rowCount})`;
const write = async () => {
  // The format changes too, so the old files cannot be read with the new entry, nor the new with the old.
  if (kind === "saveAsTable")
    return (await spark.sql(rows)).write.format("csv").partitionBy("k").mode("overwrite").saveAsTable("t");
  const head = kind === "CREATE" ? "CREATE TABLE u USING json PARTITIONED BY (k) AS" : `${kind} t`;
  return (await spark.sql(`${head} ${rows}`)).collect();
};
await write().catch((error) => console.log(error.condition));
await spark.stop();
