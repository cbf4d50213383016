import { spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { pythonTool, systemPython } from "../../scripts/python-tools.mjs";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cache = join(root, ".cache/platforms");

export const onDriveZ = (path: string) => `Z:${path.replaceAll("/", "\\")}`;

/** Runs a command to its end, with its output in a file. */
export function outcomeOf([program, ...args]: string[], variables: object, log: string, cwd = root) {
  mkdirSync(dirname(log), { recursive: true });
  const output = openSync(log, "w");
  // Under Wine, Python cannot use a file that Linux has opened, nor Node a pipe.
  const words = program === "wine" ? ["cmd", "/c", "call", ...args, "<NUL", `>${onDriveZ(log)}`, "2>&1"] : args;
  const env = { ...process.env, ...variables };
  const { status, error } = spawnSync(program, words, { cwd, env, stdio: ["ignore", output, output] });
  closeSync(output);
  return { hasPassed: status === 0, text: error?.message ?? readFileSync(log, "utf8").trim() };
}

/** For the steps of setting up, whose failure ends the platform's run. */
export function must(program: string, args: string[], env = {}): void {
  const log = join(cache, `logs/set-up-${process.pid}.log`);
  const { hasPassed, text } = outcomeOf([program, ...args], env, log);
  rmSync(log);
  if (!hasPassed) throw new Error(`${program} ${args.join(" ")}\n${text}`);
}

export const uv = (...args: string[]) => must(pythonTool("uv"), ["--quiet", ...args]);

/** A folder in the cache, which `fill` makes the first time, and again when `recipe` changes. */
export function kept(name: string, recipe: unknown, fill: (folder: string) => void): string {
  const [folder, note] = [join(cache, name), join(cache, `${name}.json`)];
  // An environment holds its own path, so it does not survive a move.
  const text = JSON.stringify([folder, recipe]);
  if (existsSync(note) && readFileSync(note, "utf8") === text) return folder;
  for (const path of [note, folder]) rmSync(path, { recursive: true, force: true });
  mkdirSync(cache, { recursive: true });
  fill(folder);
  writeFileSync(note, text);
  return folder;
}

export function requireProgram(name: string, advice: string): void {
  if (!process.env.PATH.split(":").some((folder) => existsSync(join(folder, name))))
    throw new Error(`${name} is not installed. ${advice}`);
}

export function condaPython(platform: string, version: string): string {
  requireProgram("micromamba", "It fetches each Python from conda-forge.");
  const flags = ["--yes", "--quiet", "--platform", platform, "--override-channels", "--channel", "conda-forge"];
  return kept(`python-${version}-${platform}`, version, (folder) =>
    must("micromamba", ["create", ...flags, "--prefix", folder, `python=${version}`]),
  );
}

/** The whole of PySpark, which has RDDs. It comes as source, and its wheel suits every platform. */
export function pysparkWheel(): string {
  const wanted = "pyspark==4.2.*";
  const folder = kept("pyspark", wanted, (folder) =>
    must(systemPython, ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, wanted]),
  );
  return join(folder, readdirSync(folder)[0]);
}
