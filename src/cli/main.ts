import { UsageError } from "./flags.js";

const HELP = `Emberline: Spark's answers, with no Java.

Usage: emberline <command> [flags]

Commands:
  serve    Start a Spark Connect server
  run      Run a command with SPARK_REMOTE set to a server of its own
  submit   Run a PySpark script, with spark-submit's command line
  sql      Run SQL statements, or open a shell
  doctor   Check the installation, and print what a bug report needs

Run "emberline <command> --help" for a command's flags, or "emberline --version".`;

/** A command takes its arguments and gives the exit status. Each is loaded only when it is asked for. */
const COMMANDS = new Map<string, () => Promise<(args: string[]) => Promise<number>>>([
  ["serve", async () => (await import("./serve.js")).serve],
  ["run", async () => (await import("./run.js")).run],
  ["submit", async () => (await import("./submit.js")).submit],
  ["sql", async () => (await import("./sql.js")).sql],
  ["doctor", async () => (await import("./doctor/doctor.js")).doctor],
]);

async function main([name = "--help", ...args]: string[]): Promise<number> {
  const load = COMMANDS.get(name);
  if (load) return (await load())(args);
  if (name === "help" && args.length > 0) return main([args[0], "--help"]);
  if (name === "--version" || name === "-v")
    console.log((await import("../../package.json", { with: { type: "json" } })).default.version);
  else if (["--help", "-h", "help"].includes(name)) console.log(HELP);
  else throw new UsageError(`unknown command "${name}"; see "emberline --help"`);
  return 0;
}

main(process.argv.slice(2)).then(
  (status) => {
    process.exitCode = status;
  },
  (error) => {
    console.error(`emberline: ${error instanceof Error ? error.message : error}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  },
);
