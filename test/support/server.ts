import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { EOL } from "node:os";
import { fileURLToPath } from "node:url";
import { program, python } from "./python.js";

export const cli = fileURLToPath(new URL("../../dist/emberline.cjs", import.meta.url));

/** Starts the built server on a free port. */
export async function serve(args: string[] = [], env = {}) {
  const child = spawn(process.execPath, [cli, "serve", "--port", "0", ...args], { env: { ...process.env, ...env } });
  const exited = once(child, "close");
  const server = { child, exited, log: "", stop: (signal: NodeJS.Signals = "SIGINT") => child.kill(signal) && exited };
  child.stderr.on("data", (text) => {
    server.log += text;
  });
  const [greeting] = await Promise.race([once(child.stdout, "data"), exited]);
  const [url, port] = /sc:\/\/\S+:(\d+)/.exec(greeting) ?? [];
  if (!url) throw new Error(`The server did not start: ${server.log}`);
  return Object.assign(server, { url, port: Number(port), greeting: String(greeting) });
}

/** Python on Windows ends its lines with a carriage return too. */
const withNewlines = (text: string) => text.replaceAll(EOL, "\n");

/** Runs a program to its end, whatever its exit status. */
export function run(command: string, args: string[], { input = "", env = {}, timeout = 50_000 } = {}) {
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) => {
    const options = { env: { ...process.env, ...env }, timeout };
    const child = execFile(command, args, options, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout: withNewlines(stdout), stderr: withNewlines(stderr) }),
    );
    child.stdin?.end(input);
  });
}

const PRELUDE = `
from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.getOrCreate()
def fails(action):
    try: action()
    except Exception as error: return error`;

/** Runs Python with `spark` connected to `url`, `F` and `fails`, and gives what it printed. */
export async function pyspark(url: string, code: string, env = {}) {
  const { status, stdout, stderr } = await run(python, program(`${PRELUDE}\n${code}`), {
    env: { ...env, SPARK_REMOTE: url },
  });
  if (status !== 0) throw new Error(stderr);
  return stdout.trim();
}
