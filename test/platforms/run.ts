// Installs the packages where users would, and tests them there. It needs Linux on x86-64: see docs/releasing.md.
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import type { Check } from "./checks.js";
import { arm64, windows } from "./emulated.js";
import { nodeVersions, pythonVersions, sources, strictSystem } from "./native.js";
import { cache, outcomeOf, root } from "./tools.js";

const PLATFORMS: Record<string, () => Record<string, Check> | Promise<Record<string, Check>>> = {
  windows,
  arm64,
  node: nodeVersions,
  python: pythonVersions,
  sources,
  strict: strictSystem,
};

const { values, positionals } = parseArgs({ options: { only: { type: "string" } }, allowPositionals: true });
if (!positionals.every((name) => Object.hasOwn(PLATFORMS, name))) {
  console.error(`Usage: npm run test:platforms -- [${Object.keys(PLATFORMS).join("|")}]... [--only PART,PART]`);
  process.exit(2);
}

let [passed, failed] = [0, 0];
for (const platform of positionals.length > 0 ? positionals : Object.keys(PLATFORMS)) {
  try {
    const checks = await PLATFORMS[platform]();
    for (const part of values.only?.split(",") ?? Object.keys(checks)) {
      if (!checks[part]) throw new Error(`It has no part ${part}, only ${Object.keys(checks).join(", ")}.`);
      const { command, env = {}, cwd } = checks[part];
      const log = join(cache, `logs/${platform}-${part}.log`);
      const { hasPassed, text } = outcomeOf(command, env, log, cwd);
      if (hasPassed) passed++;
      else failed++;
      const summary = hasPassed ? text.split("\n").at(-1) : `FAILED, see ${relative(root, log)}\n${text.slice(-4000)}`;
      console.log(`${platform} ${part}: ${summary}`);
    }
  } catch (error) {
    failed++;
    console.log(`${platform}: FAILED. ${error.message}`);
  }
}
console.log(`Parts: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
