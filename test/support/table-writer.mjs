// Runs statements on tables with the built SDK, and prints each one's outcome. A chosen change to the disk may
// kill the process, or find the disk full from then on. For each statement it is one change later than for the last.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { statements, settings = {}, fault, faultAt, folder } = JSON.parse(process.argv[2]);
let steps = 0;
function step(path) {
  if (!String(path).startsWith(folder) || ++steps < faultAt) return;
  if (fault === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC", path });
}
for (const name of fault ? ["mkdirSync", "openSync", "writeFileSync", "renameSync", "linkSync", "rmSync"] : []) {
  const original = fs[name];
  const needsSpace = (flags) => name !== "rmSync" && (name !== "openSync" || /[wa]/.test(flags));
  fs[name] = (path, ...rest) => {
    if (needsSpace(rest[0]) || (fault === "kill" && name === "rmSync")) step(path);
    return original(path, ...rest);
  };
}
syncBuiltinESMExports();

const { SparkSession } = await import("../../dist/index.js");
const spark = await SparkSession.local();
for (const [key, value] of Object.entries(settings)) await spark.conf.set(key, value);
for (const [i, statement] of statements.entries()) {
  steps = -i;
  const run = async () => (await spark.sql(statement)).collect();
  console.log(
    await run().then(
      () => "done",
      (error) => error.condition ?? error.message.split("\n")[0],
    ),
  );
}
await spark.stop();
