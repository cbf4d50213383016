// Writes the SDK's declarations into dist/types, and keeps only those that the public ones refer to.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "dist/types");
execSync("npx tsc --project tsconfig.sdk.json", { cwd: root, stdio: "inherit" });

/** @type {Map<string, string>} */
const texts = new Map();
const reached = new Set([join(folder, "src/index.d.ts")]);
for (const path of reached) {
  const text = readFileSync(path, "utf8");
  texts.set(path, text);
  for (const [, target] of text.matchAll(/(?:\bfrom |\bimport\(?)"(\.[^"]+)\.js"/g)) {
    reached.add(join(dirname(path), `${target}.d.ts`));
  }
}

rmSync(folder, { recursive: true });
for (const [path, text] of texts) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

// The compiler takes declarations for those of CommonJS only in a folder that says so.
cpSync(folder, `${folder}-cjs`, { recursive: true });
writeFileSync(`${folder}-cjs/package.json`, JSON.stringify({ type: "commonjs" }));
