// Fails if a folder of src/ imports from one that comes after it, or if DuckDB is used outside the engine.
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
  "connectors",
  "catalog",
  "python",
  "protocol",
  "runtime",
  "server",
  "client",
  "verify",
  "cli",
  "index.ts",
];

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
  }
}
console.log(faults.length > 0 ? faults.join("\n") : `Imports point one way in ${files.length} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;
