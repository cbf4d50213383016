// Loads the command's chunks with their bytecode ready made, since compiling them would take most of the start-up time.
const { isAscii } = require("node:buffer");
const { accessSync, constants, renameSync, statSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");
const { openPack, packed } = require("./pack.cjs");

const BUNDLE = join(__dirname, "command.js");
/** Remaking the cache waits this long, so that it slows neither the first queries nor a short command. */
const SETTLED_MS = 3000;

/** @typedef {ReturnType<typeof openPack>} Pack */

const flags = { changed: "", usual: "" };
const setFlags = (/** @type {string} */ text) => require("node:v8").setFlagsFromString(text);

/** V8 accepts bytecode only under the flags that it was made with, so the `usual` ones are back while code loads. */
exports.changeFlags = (/** @type {string} */ changed, /** @type {string} */ usual) => {
  flags.changed += ` ${changed}`;
  flags.usual += ` ${usual}`;
  setFlags(changed);
};

/** @type {<T>(work: () => T) => T} */
function withUsualFlags(work) {
  if (!flags.changed) return work();
  setFlags(flags.usual);
  try {
    return work();
  } finally {
    setFlags(flags.changed);
  }
}

/** @type {<T>(make: (name: string) => T) => (name: string) => T} */
function once(make) {
  const made = new Map();
  return (name) => (made.has(name) ? made : made.set(name, make(name))).get(name);
}

/**
 * Each build of Node has a cache of its own. V8's check is too weak: Node 20.15 accepts the bytecode of 20.20, and
 * crashes on it. The executable's size tells apart two builds of one version.
 */
function cachePath() {
  const build = [process.version, process.platform, process.arch, statSync(process.execPath).size];
  return join(__dirname, `command-${build.join("-")}.cache`);
}

/** @type {(bundle: Pack, name: string, cachedData?: Buffer) => Script} */
function compile(bundle, name, cachedData) {
  const bytes = bundle.read(name);
  const source = bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  return new Script(source, { filename: BUNDLE, lineOffset: bundle.places[name].line, cachedData });
}

/** Gives a function that runs a chunk the first time that it is asked for, and gives its exports. */
function chunkLoader(/** @type {(name: string) => Script} */ scriptOf) {
  const bundleUrl = pathToFileURL(join(__dirname, "emberline.cjs")).href;
  const requireModule = once((name) => withUsualFlags(() => require(name)));
  /** @type {(name: string) => Record<string, () => Promise<void>>} */
  const load = once((name) => withUsualFlags(() => scriptOf(name)).runInThisContext()(requireModule, load, bundleUrl));
  return load;
}

/**
 * Reading bytecode takes time too, so the chunks of start-up keep only that of the functions which a warm-up runs. The
 * others keep all of theirs. The flags must be the defaults, so this needs a new process.
 */
async function write() {
  const bundle = openPack(BUNDLE);
  const scriptOf = once((name) => compile(bundle, name));
  await chunkLoader(scriptOf)("warm-up.js").warmUp();
  setFlags("--no-lazy");
  const scripts = Object.keys(bundle.places).map((name) => ({ name, script: scriptOf(name) }));
  setFlags("--lazy");
  const draft = `${cachePath()}.${process.pid}`;
  const parts = scripts.map(({ name, script }) => /** @type {const} */ ([name, script.createCachedData()]));
  writeFileSync(draft, packed(bundle.digest, parts));
  renameSync(draft, cachePath());
}

function writeInBackground() {
  accessSync(__dirname, constants.W_OK);
  const child = require("node:child_process").spawn(process.execPath, [__filename], { stdio: "ignore" });
  child.on("error", () => {}).unref();
}

/**
 * The cache is only a saving, so a missing one or a read-only folder is no error.
 * @type {<T>(work: () => T) => T | undefined}
 */
function ifPossible(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

exports.start = () => {
  const bundle = openPack(BUNDLE);
  const cache = ifPossible(() => openPack(cachePath()));
  const load = chunkLoader((name) => {
    const bytecode = cache?.digest === bundle.digest ? ifPossible(() => cache.read(name)) : undefined;
    const script = compile(bundle, name, bytecode);
    if (name === "main.js" && script.cachedDataRejected !== false)
      setTimeout(() => ifPossible(writeInBackground), SETTLED_MS).unref();
    return script;
  });
  load("main.js");
};

if (require.main === module) write();
