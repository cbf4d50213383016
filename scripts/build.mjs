// Bundles the command and the SDK into dist/. With --types it also writes what only the package needs: the SDK's
// declarations, its CommonJS form, and `emberline/connect`. With --out FOLDER it leaves dist/ alone, for a wheel.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { bundleCommand } from "./bundle-command.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const { values: flags } = parseArgs({ options: { types: { type: "boolean" }, out: { type: "string" } } });
if (flags.types && flags.out) throw new Error("--types writes only to dist/");
const dist = resolve(flags.out ?? `${root}dist`);
/** Each folder of AssemblyScript, and where the source code looks for its module. */
const ROUTINES = { simd: "src/evaluator/simd.wasm", "simd/columns": "src/functions/packed/columns.wasm" };
const SQLITE = "node-sqlite3-wasm.wasm";
const BINDINGS = ["@duckdb/node-bindings"];

/** @type {import("esbuild").BuildOptions} */
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  external: BINDINGS,
  logLevel: "warning",
};

/** The compiler takes seconds to start, so it runs only when its sources have changed. */
async function compileRoutines(/** @type {string} */ folder, /** @type {string} */ target) {
  const modified = (/** @type {string} */ path) => statSync(root + path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = readdirSync(root + folder).filter((name) => name.endsWith(".ts"));
  if (sources.every((name) => modified(`${folder}/${name}`) < modified(target))) return;
  const { main } = await import("assemblyscript/asc");
  // Warning 112 is about passing vectors to JavaScript, which no routine does.
  const tuning = ["-O3", "--enable", "simd", "--runtime", "stub", "--disableWarning", "112"];
  const { error } = await main([`${folder}/index.ts`, "--baseDir", root, "-o", target, ...tuning], {
    stderr: process.stderr,
  });
  if (error) throw error;
}

/** Bundled CommonJS libraries require Node's built-in modules. A user's bundler may leave a module with no URL. */
const ESM_BANNER =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url ?? process.execPath);';

/**
 * For `require`, and so for Jest, which takes no `import()`. Modules still run only when they are first imported.
 * @type {import("esbuild").BuildOptions}
 */
const commonJs = {
  format: "cjs",
  banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "bundleUrl" },
  supported: { "dynamic-import": false },
};

/** @type {import("esbuild").Plugin} */
const withoutEngine = {
  name: "without-engine",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/engine\.js$/ }, ({ resolveDir }) => ({ path: join(resolveDir, "no-engine.ts") })),
};
const connectEntry = { ...common, entryPoints: ["src/index.ts"], plugins: [withoutEngine] };

if (!flags.out) rmSync(dist, { recursive: true, force: true });
await Promise.all([
  ...Object.entries(ROUTINES).map(([folder, target]) => compileRoutines(folder, target)),
  build({
    ...common,
    entryPoints: {
      index: "src/index.ts",
      "kernel-worker": "src/engine/kernel-worker.ts",
      "line-checker": "src/connectors/files/plain/line-checker.ts",
      "sqlite-worker": "src/connectors/jdbc/sqlite/worker.ts",
    },
    outdir: dist,
    chunkNames: "[name]-[hash]",
    splitting: true,
    format: "esm",
    banner: { js: ESM_BANNER },
  }),
  bundleCommand({ ...common, absWorkingDir: root }, `${dist}/command.js`),
  build({ ...common, entryPoints: ["iconv-lite"], outfile: `${dist}/charsets.cjs` }),
  // Functions load these on first use and cannot await, so they are a CommonJS file of their own.
  build({
    ...common,
    entryPoints: ["src/functions/documents/xml/xml-libraries.cjs"],
    outfile: `${dist}/xml-libraries.cjs`,
  }),
  build({
    ...common,
    entryPoints: ["src/functions/sketches/datasketches/hll-tables.cjs"],
    outfile: `${dist}/hll-tables.cjs`,
  }),
  build({
    ...common,
    entryPoints: ["src/connectors/files/blocks/codec-libraries.cjs"],
    outfile: `${dist}/codec-libraries.cjs`,
  }),
  build({
    ...common,
    entryPoints: {
      "pg-library": "src/connectors/jdbc/postgresql/pg-library.cjs",
      "mysql-library": "src/connectors/jdbc/mysql/mysql-library.cjs",
      "sqlite-library": "src/connectors/jdbc/sqlite/sqlite-library.cjs",
    },
    outdir: dist,
    outExtension: { ".js": ".cjs" },
    alias: { "iconv-lite": "./charsets.cjs" },
    external: ["pg-native", "./charsets.cjs"],
  }),
]);
for (const target of Object.values(ROUTINES)) cpSync(root + target, join(dist, basename(target)));
cpSync(new URL("zstd.wasm", import.meta.resolve("@bokuweb/zstd-wasm")), `${dist}/zstd.wasm`);
cpSync(new URL(SQLITE, import.meta.resolve("node-sqlite3-wasm")), `${dist}/${SQLITE}`);
cpSync(`${root}src/cli/launcher.cjs`, `${dist}/emberline.cjs`);
for (const name of ["code-cache.cjs", "pack.cjs"]) cpSync(`${root}src/cli/${name}`, `${dist}/${name}`);
execFileSync(process.execPath, [`${dist}/code-cache.cjs`], { cwd: root });
// dist/python is what `run` and `submit` put on a program's import path.
for (const [source, target] of [
  ["src/python/emberline_worker", "emberline_worker"],
  ["src/python/emberline_worker", "python/emberline_worker"],
  ["python/emberline", "python/emberline"],
  ["python/startup", "python"],
]) {
  cpSync(root + source, `${dist}/${target}`, { recursive: true, filter: (path) => !path.endsWith("__pycache__") });
}

if (flags.types)
  await Promise.all([
    build({ ...common, ...commonJs, entryPoints: ["src/index.ts"], outfile: `${dist}/index.cjs` }),
    build({ ...connectEntry, format: "esm", banner: { js: ESM_BANNER }, outfile: `${dist}/connect.js` }),
    build({
      ...connectEntry,
      ...commonJs,
      banner: { js: '"use strict";' },
      define: { "import.meta.url": "process.execPath" },
      outfile: `${dist}/connect.cjs`,
    }),
    import("./declarations.mjs"),
  ]);
