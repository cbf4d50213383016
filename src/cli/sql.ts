import { buffer as readAll } from "node:stream/consumers";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { type Flag, Flags, readNamedFile, UsageError } from "./flags.js";
import { FORMATS, type OutputOptions } from "./output.js";
import { OUTPUT_CLOSED, runStatement } from "./run-statement.js";
import { RUNTIME_FLAGS, runtimeOptions } from "./runtime-flags.js";
import type { SqlConnection } from "./sql-connection.js";
import { splitStatements } from "./statements.js";

const DEFAULT_MAX_ROWS = 1000;
const INTERRUPTED = 130;

const FLAGS = {
  file: { value: "FILE", short: "f", help: "Run the statements in FILE; - is standard input" },
  format: { value: "FORMAT", help: "table, vertical, csv, or json for an object on each line (default table)" },
  "max-rows": { value: "N", help: `The most rows that a table shows (default ${DEFAULT_MAX_ROWS})` },
  remote: { value: "URL", help: "Run on the Spark Connect server at this sc:// URL" },
  ...RUNTIME_FLAGS,
} satisfies Record<string, Flag>;

const INTRODUCTION = `Usage: emberline sql ["STATEMENT; ..."] [flags]

Runs SQL from the argument, a file or standard input. With none of them, opens a shell.`;

export async function sql(args: string[]): Promise<number> {
  const flags = new Flags(FLAGS, args);
  if (flags.wantsHelp) {
    console.log(flags.help(INTRODUCTION));
    return 0;
  }
  const output = {
    format: flags.choice("format", FORMATS) ?? "table",
    maxRows: flags.integer("max-rows", 0, 10_000_000) ?? DEFAULT_MAX_ROWS,
  };
  const options = runtimeOptions(flags);
  const script = await readScript(flags.positionals, flags.text("file"));
  const connection = await connect(flags.text("remote"), options);
  try {
    if (script !== undefined) return await runScript(connection, script, output);
    await (await import("./shell.js")).runShell(connection, output);
    return 0;
  } finally {
    await connection.close();
  }
}

async function connect(url: string | undefined, options: RuntimeOptions): Promise<SqlConnection> {
  if (url === undefined) return (await import("./local-connection.js")).connectLocally(options);
  if (options.warehouse || options.memoryLimit || options.allowedPaths || options.mounts) {
    throw new UsageError("with --remote, the server decides --warehouse, --memory-limit, --mount and --allow-path");
  }
  return (await import("./remote-connection.js")).connectRemotely(url, options.settings);
}

async function readScript(positionals: readonly string[], file: string | undefined): Promise<string | undefined> {
  if (positionals.length > 1) throw new UsageError("put the SQL in quotes, as one argument");
  if (file && positionals.length > 0) throw new UsageError("give SQL or --file, not both");
  if (file) return decodeScript(file === "-" ? await readAll(process.stdin) : readNamedFile("--file", file));
  if (/^\S+\.sql$/.test(positionals[0] ?? "")) throw new UsageError(`to run a file, write -f ${positionals[0]}`);
  return positionals.at(0) ?? (process.stdin.isTTY ? undefined : decodeScript(await readAll(process.stdin)));
}

/** UTF-8, or UTF-16 with a byte-order mark, as Windows tools write. Guessing at other bytes would change literals. */
function decodeScript(bytes: Buffer): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`the script is not valid ${encoding.toUpperCase()}; save it as UTF-8`);
  }
}

/** Stops at the first statement that fails. */
async function runScript(connection: SqlConnection, script: string, output: OutputOptions): Promise<number> {
  const controller = new AbortController();
  const { signal } = controller;
  process.once("SIGINT", () => controller.abort()).once("SIGTERM", () => controller.abort());
  process.stdout.on("error", () => controller.abort(OUTPUT_CLOSED));
  const { statements, rest } = splitStatements(script);
  let end = 0;
  for (const statement of rest ? [...statements, rest.trim()] : statements) {
    const start = script.indexOf(statement, end);
    end = start + statement.length;
    const succeeded = await runStatement(connection, statement, output, signal);
    if (signal.aborted) return signal.reason === OUTPUT_CLOSED ? 0 : INTERRUPTED;
    if (succeeded) continue;
    const line = script.slice(0, start).split("\n").length;
    if (line > 1) console.error(`The statement starts on line ${line} of the script.`);
    return 1;
  }
  return 0;
}
