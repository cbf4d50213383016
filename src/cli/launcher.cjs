#!/usr/bin/env node
// Each running query holds a thread of Node's pool, so the default of four would let four long queries block the rest.
// Loading an ES module starts the pool and fixes its size, which is one reason why the command is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= "64";
require("./code-cache.cjs").start();
