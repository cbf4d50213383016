// Fails if a folder of src/ imports from one that comes after it, if DuckDB is used outside the engine, or if
// the disk is used outside storage.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const ORDER = [
  "errors",
  "types",
  "storage",
  "plan",
  "parser",
  "arrow",
  "functions",
  "evaluator",
  "optimizer",
  "engine",
  "execution",
  "analyzer",
  "python",
  "connectors",
  "catalog",
  "python",
  "protocol",
  "runtime",
  "streaming",
  "server",
  "client",
  "verify",
  "cli",
  "index.ts",
];

/** Outside storage, these may use the disk, and only for the files named beside them. None holds users' data. */
const OWN_FILES = {
  "cli/": "the command's scripts, history and caches",
  "verify/": "its report",
  "runtime/artifacts.ts": "what a client uploads for its session",
  "evaluator/simd.ts": "our WebAssembly",
  "functions/packed/routines.ts": "our WebAssembly",
  "evaluator/worker-files.ts": "the package's own files",
  "types/datetime/host-zone.ts": "the machine's time zone",
};

const source = fileURLToPath(new URL("../src/", import.meta.url));
const files = readdirSync(source, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"));

/** @type {string[]} */
const faults = [];
for (const file of files) {
  const folder = file.split("/")[0];
  if (!ORDER.includes(folder)) faults.push(`${file}: ${folder} has no place in the order of folders`);
  for (const [, target] of readFileSync(source + file, "utf8").matchAll(/(?:\bfrom |\bimport\(?\s*)"([^"]+)"/g)) {
    const imported = target.startsWith(".") ? posix.join(posix.dirname(file), target).split("/")[0] : target;
    if (ORDER.indexOf(imported) > ORDER.indexOf(folder)) faults.push(`${file}: ${folder} may not import ${imported}`);
    if (imported.startsWith("@duckdb/") && folder !== "engine")
      faults.push(`${file}: only the engine may import DuckDB`);
    const usesDisk = /^(node:)?fs(\/promises)?$/.test(target);
    if (usesDisk && folder !== "storage" && !Object.keys(OWN_FILES).some((start) => file.startsWith(start)))
      faults.push(`${file}: only storage may use the disk`);
  }
}
console.log(faults.length > 0 ? faults.join("\n") : `Imports point one way in ${files.length} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;
