#!/usr/bin/env node
// Each running query holds a thread of Node's pool, so the default of four would let four long queries block the rest.
// Loading an ES module starts the pool and fixes its size, which is one reason why the command is CommonJS.
const wasSized = "UV_THREADPOOL_SIZE" in process.env;
process.env.UV_THREADPOOL_SIZE ??= "64";

/** On Windows the pool sees only the variables that the process began with. A child ends with its parent there. */
function startAgain() {
  // These reach every process of the console, and the child decides what to make of them.
  for (const signal of ["SIGINT", "SIGBREAK"]) process.on(signal, () => {});
  const args = [...process.execArgv, ...process.argv.slice(1)];
  const child = require("node:child_process").spawn(process.execPath, args, { stdio: "inherit" });
  child.on("exit", (status) => process.exit(status ?? 1));
}

if (process.platform === "win32" && !wasSized && ["serve", "run"].includes(process.argv[2])) startAgain();
else require("./code-cache.cjs").start();
