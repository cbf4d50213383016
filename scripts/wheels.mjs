// Builds the Python packages into a folder and checks their metadata. Any one machine builds them all.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { pythonTool, systemPython } from "./python-tools.mjs";

const project = fileURLToPath(new URL("../python", import.meta.url));
const KINDS = [...Object.keys(JSON.parse(readFileSync(join(project, "platforms.json"), "utf8"))), "source"];

const [written, ...chosen] = process.argv.slice(2);
if (!written || written.startsWith("-") || chosen.some((kind) => !KINDS.includes(kind))) {
  console.error(
    `Usage: npm run wheels -- FOLDER [KIND...]\n\nBuilds all of these, or those named:\n  ${KINDS.join("\n  ")}`,
  );
  process.exit(2);
}
// npm runs its scripts in the checkout's root, wherever it was called.
const folder = resolve(process.env.INIT_CWD ?? "", written);

for (const kind of chosen.length > 0 ? chosen : KINDS) {
  const [flag, ending] = kind === "source" ? ["--sdist", ".tar.gz"] : ["--wheel", `-${kind}.whl`];
  const flags = [flag, "--quiet", "--python", systemPython, "--no-create-gitignore", "--out-dir", folder];
  const env = { ...process.env, EMBERLINE_WHEEL_PLATFORM: kind };
  execFileSync(pythonTool("uv"), ["build", ...flags, project], { env, stdio: "inherit" });
  const built = readdirSync(folder).filter((name) => name.startsWith("emberline-") && name.endsWith(ending));
  execFileSync(pythonTool("twine"), ["check", "--strict", ...built], { cwd: folder, stdio: "inherit" });
}
