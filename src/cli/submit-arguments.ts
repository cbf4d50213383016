import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { nativePath } from "../storage/windows-paths.js";
import { type Flag, Flags, readNamedFile, UsageError } from "./flags.js";
import { keyAndValue, RUNTIME_FLAGS } from "./runtime-flags.js";

/** The flags of spark-submit that stand for a setting. */
const SETTINGS = {
  master: "spark.master",
  "deploy-mode": "spark.submit.deployMode",
  name: "spark.app.name",
  "py-files": "spark.submit.pyFiles",
  files: "spark.files",
  archives: "spark.archives",
  jars: "spark.jars",
  packages: "spark.jars.packages",
  "exclude-packages": "spark.jars.excludes",
  repositories: "spark.jars.repositories",
  "driver-memory": "spark.driver.memory",
  "driver-cores": "spark.driver.cores",
  "driver-java-options": "spark.driver.extraJavaOptions",
  "driver-library-path": "spark.driver.extraLibraryPath",
  "driver-class-path": "spark.driver.extraClassPath",
  "executor-memory": "spark.executor.memory",
  "executor-cores": "spark.executor.cores",
  "total-executor-cores": "spark.cores.max",
  "num-executors": "spark.executor.instances",
  queue: "spark.yarn.queue",
  principal: "spark.kerberos.principal",
  keytab: "spark.kerberos.keytab",
};
const FILE_LISTS = [SETTINGS["py-files"], SETTINGS.files, SETTINGS.archives];

const FLAGS: Readonly<Record<string, Flag>> = {
  conf: RUNTIME_FLAGS.conf,
  "properties-file": {
    value: "FILE",
    help: "Settings, one on each line (default $SPARK_CONF_DIR/spark-defaults.conf)",
  },
  warehouse: RUNTIME_FLAGS.warehouse,
  "memory-limit": RUNTIME_FLAGS["memory-limit"],
  mount: RUNTIME_FLAGS.mount,
  python: { value: "PATH", help: "The interpreter (default PYSPARK_PYTHON, or python3)" },
  ...Object.fromEntries(Object.entries(SETTINGS).map(([name, key]) => [name, { value: "VALUE", help: `Sets ${key}` }])),
  class: { value: "NAME", help: "Is refused, since there is no JVM" },
  "proxy-user": { value: "NAME", help: "Has no effect" },
  supervise: { help: "Has no effect" },
  verbose: { short: "v", help: "Has no effect" },
};

/** The script is the first word that is neither a flag nor a flag's value. All that follows it is its own. */
export function readCommandLine(args: readonly string[]) {
  const own: string[] = [];
  let at = 0;
  while (args[at]?.startsWith("-")) {
    const word = args[at++];
    const [name, flag] =
      Object.entries(FLAGS).find(([name, { short }]) => [`--${name}`, `-${short}`].includes(word)) ?? [];
    const value = flag?.value && at < args.length ? args[at++] : undefined;
    // Shell scripts pass empty lists, as in --jars "$JARS".
    if (value !== "") own.push(value === undefined ? word : `--${name}=${value}`);
  }
  return { flags: new Flags(FLAGS, own), script: args.at(at), scriptArgs: args.slice(at + 1) };
}

/** A flag of its own wins over `--conf`, and that over the file. */
export function submittedSettings(flags: Flags<string>): Record<string, string> {
  const settings = new Map([...fileSettings(flags), ...flags.list("conf").map(keyAndValue)]);
  for (const [name, key] of Object.entries(SETTINGS)) {
    const value = flags.text(name);
    if (value !== undefined) settings.set(key, value);
  }
  for (const key of FILE_LISTS) {
    const files = localFiles(settings.get(key) ?? "");
    if (files.length > 0) settings.set(key, files.map((file) => resolve(file)).join(","));
  }
  return Object.fromEntries(settings);
}

function fileSettings(flags: Flags<string>): [string, string][] {
  const folder = process.env.SPARK_CONF_DIR;
  const usual = folder && join(folder, "spark-defaults.conf");
  const file = flags.text("properties-file") ?? (usual && existsSync(usual) ? usual : undefined);
  return file ? parseProperties(readNamedFile("--properties-file", file).toString()) : [];
}

/** Java's format: a key ends at `=`, `:` or a space, and a backslash escapes a character or continues a line. */
function parseProperties(text: string): [string, string][] {
  const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
  const unescaped = (part: string) =>
    part.replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code, letter) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (escapes[letter] ?? letter),
    );
  const lines = text
    .replace(/^\s*[#!].*/gm, "")
    .replace(/\\(\\|\r?\n[ \t]*)/g, (all, next) => (next === "\\" ? all : ""));
  const entries = lines.matchAll(/^[ \t]*(spark\.(?:\\.|[^\s=:])+)[ \t]*[=:]?(.*)/gm);
  return [...entries].map(([, key, value]) => [unescaped(key), unescaped(value.trim())]);
}

/** The paths in a list such as `a.zip,file:///b.py`, where `#name` after a file gives it another name. */
export function localFiles(list: string): string[] {
  const entries = list
    .split(",")
    .map((entry) => entry.trim().replace(/^(?:file|local):(?:\/\/(?=\/))?(.*)/, (_, path) => nativePath(path)));
  return entries.filter(Boolean).map((entry) => {
    if (/^\w\w+:\/\//.test(entry)) throw new UsageError(`${entry} is not a local file; copy it to this machine first`);
    if (!existsSync(entry.replace(/#.*/, ""))) throw new UsageError(`there is no file ${entry}`);
    return entry;
  });
}
