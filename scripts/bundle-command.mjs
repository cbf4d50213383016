// Bundles the command as chunks that src/cli/code-cache.cjs loads one at a time, so that start-up does not pay for what
// an `await import` may bring later.
import { isAscii } from "node:buffer";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { build } from "esbuild";
import { packed } from "../src/cli/pack.cjs";
import { parsedDescriptors } from "./parsed-descriptors.mjs";

/**
 * esbuild makes a chunk for each set of imports that can reach a module, which would cut the code that every query
 * needs into a hundred. So a module of these folders is taken to need all that is already loaded whenever it is.
 * @type {[folders: RegExp, loaded: string[]][]}
 */
const ALREADY_LOADED = [
  [/^src\/(cli|client)\//, []],
  [/^src\/(server|protocol|verify)\//, ["src/server/service.ts"]],
  [/^src\//, ["src/runtime/runtime.ts", "src/runtime/session.ts"]],
];

/** @type {(root: string) => import("esbuild").Plugin} */
const largeChunks = (root) => ({
  name: "large-chunks",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import") return undefined;
      const source = relative(root, join(resolveDir, path.replace(/js$/, "ts"))).replaceAll(sep, "/");
      const loaded = ALREADY_LOADED.find(([folders]) => folders.test(source))?.[1];
      if (!loaded?.length) return undefined;
      const contents = `${loaded.map((each) => `import "./${each}";`).join("")} export * from "./${source}";`;
      return { path: source, namespace: "chunk", pluginData: contents };
    });
    bundler.onLoad({ filter: /./, namespace: "chunk" }, ({ pluginData }) => ({
      contents: pluginData,
      resolveDir: root,
    }));
  },
});

/** The limit on a line's length may continue a string on the next. */
const PATH = String.raw`"((?:[^"\\]|\\\n)+)"`;
const IMPORT = new RegExp(
  String.raw`\bimport\s*(?:(?:\*\s*as\s)?\s*([\w$]+)?,?\s*(\{[^}]*\})?\s*from\s*)?${PATH};`,
  "g",
);
const DYNAMIC_IMPORT = new RegExp(String.raw`\bimport\(\s*${PATH}\s*\)`, "g");
/** Only the notices of libraries come after it. */
const EXPORT = /\bexport\s*(\{[\w$\s,]*\});(?=\s*(?:$|\/\*!))/;

/**
 * Only a script can have cached bytecode, so a module becomes a function that returns its exports. It takes the values
 * of its imports once, where esbuild's own CommonJS would call a getter at each use.
 * @param {string} module
 * @param {import("esbuild").Metafile["outputs"][string]["imports"]} imports
 */
function asFunction(module, imports) {
  const loaderOf = (/** @type {string} */ written) => {
    const whole = written.replaceAll("\\\n", "");
    const name = basename(whole);
    // A base name does not tell node:fs/promises from node:stream/promises.
    const found = imports.find(({ path, external }) => (external ? path === whole : basename(path) === name));
    if (!found) throw new Error(`The command has text that looks like an import of ${written}.`);
    return found.external ? `require("${found.path}")` : `loadChunk("${name}")`;
  };
  let head = "";
  const body = module
    .replace(IMPORT, (_, whole, names, path) => {
      const targets = [whole, names?.replace(/\sas\s/g, ":")].filter(Boolean);
      head += `${targets.map((target) => `var ${target}=${loaderOf(path)};`).join("") || loaderOf(path)};\n`;
      return "";
    })
    .replace(DYNAMIC_IMPORT, (_, path) => {
      const loaded = loaderOf(path);
      return `Promise.resolve().then(()=>${loaded.startsWith("require") ? `({...${loaded},default:${loaded}})` : loaded})`;
    })
    .replace(EXPORT, (_, names) => `return ${names.replace(/([\w$]+)\s+as\s+([\w$]+)/g, "$2:$1")};`);
  return `(function (require, loadChunk, bundleUrl) { "use strict";\n${head}${body}\n})\n`;
}

/** A chunk would not see a later change to a variable that it imports. */
function requireNoExportedVariables(/** @type {string} */ root, /** @type {string[]} */ inputs) {
  const ours = inputs.filter((path) => path.startsWith("src/"));
  const found = ours.find((path) => /^export (let|var) /m.test(readFileSync(join(root, path), "utf8")));
  if (found) throw new Error(`${found} exports a variable. Export a function that reads it.`);
}

/** @param {import("esbuild").BuildOptions & { absWorkingDir: string }} common */
export async function bundleCommand(common, /** @type {string} */ outfile) {
  const root = common.absWorkingDir;
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints: ["src/cli/main.ts", "src/cli/warm-up.ts"],
    outdir: "chunks",
    write: false,
    metafile: true,
    splitting: true,
    format: "esm",
    plugins: [largeChunks(root), parsedDescriptors],
    define: { "import.meta.url": "bundleUrl" },
    minifyWhitespace: true,
    // This inlines numeric constants.
    minifySyntax: true,
    lineLimit: 200,
    // gRPC needs its loader only for services that we leave off.
    alias: { "iconv-lite": "./charsets.cjs", "@uwdata/flechette": "@uwdata/flechette/src/index.js" },
    external: [...(common.external ?? []), "@grpc/proto-loader", "./charsets.cjs"],
  });
  requireNoExportedVariables(root, Object.keys(metafile.inputs));
  const chunks = outputFiles.map(({ path, text }) => {
    const name = basename(path);
    return /** @type {const} */ ([name, Buffer.from(asFunction(text, metafile.outputs[`chunks/${name}`].imports))]);
  });
  const slow = chunks.find(([, source]) => !isAscii(source));
  if (slow) console.warn(`${slow[0]} loads slowly unless it is ASCII. Escape other characters in regular expressions.`);
  const digest = createHash("sha256").update(Buffer.concat(chunks.map(([, source]) => source)));
  mkdirSync(dirname(outfile), { recursive: true });
  writeFileSync(outfile, packed(digest.digest("hex"), chunks));
}
