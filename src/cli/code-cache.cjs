// Loads the command's bundle with its bytecode ready made, since compiling it would take most of the start-up time.
const { accessSync, constants, readFileSync, renameSync, statSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = join(__dirname, "command.js");
/** Remaking the cache waits this long, so that it slows neither the first queries nor a short command. */
const SETTLED_MS = 3000;

/**
 * Each build of Node has a cache of its own. V8's check is too weak: Node 20.15 accepts the bytecode of 20.20, and
 * crashes on it. The executable's size tells apart two builds of one version.
 */
function cachePath() {
  const build = [process.version, process.platform, process.arch, statSync(process.execPath).size];
  return join(__dirname, `command-${build.join("-")}.cache`);
}

/** @param {Buffer} [cachedData] */
function compile(cachedData) {
  return new Script(readFileSync(BUNDLE, "utf8"), { filename: BUNDLE, cachedData });
}

/** Compiles every function, not only those that have run. The flags must be the defaults, so it needs a new process. */
function write() {
  const { setFlagsFromString } = require("node:v8");
  setFlagsFromString("--no-lazy");
  const script = compile();
  setFlagsFromString("--lazy");
  const draft = `${cachePath()}.${process.pid}`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, cachePath());
}

function writeInBackground() {
  accessSync(__dirname, constants.W_OK);
  const child = require("node:child_process").spawn(process.execPath, [__filename], { stdio: "ignore" });
  child.on("error", () => {}).unref();
}

/** The cache is only a saving, so a missing one or a read-only folder is no error. */
function ifPossible(/** @type {() => Buffer | void} */ work) {
  try {
    return work() ?? undefined;
  } catch {
    return undefined;
  }
}

exports.load = () => {
  const script = compile(ifPossible(() => readFileSync(cachePath())));
  if (script.cachedDataRejected !== false) setTimeout(() => ifPossible(writeInBackground), SETTLED_MS).unref();
  return script.runInThisContext();
};

if (require.main === module) write();
