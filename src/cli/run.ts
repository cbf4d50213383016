import { spawn } from "node:child_process";
import { constants } from "node:os";
import { basename } from "node:path";
import { Flags, UsageError } from "./flags.js";
import { remoteUrl, SERVER_FLAGS, start } from "./serve.js";

const USAGE = `Usage: emberline run [flags] -- COMMAND [ARGUMENT...]

Runs a command with SPARK_REMOTE set to a server on a free port, which stops when the command does.`;

export async function run(args: string[]): Promise<number> {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const flags = new Flags(SERVER_FLAGS, args.slice(0, end));
  const [command, ...commandArgs] = args.slice(end + 1);
  if (flags.wantsHelp) {
    console.log(flags.help(USAGE));
    return 0;
  }
  if (!command || flags.positionals.length > 0)
    throw new UsageError("put the command after --, as in: emberline run -- python job.py");
  const isPython = /^python[\d.]*(\.exe)?$/.test(basename(command));
  const { stop, network } = await start(flags, {
    port: 0,
    python: isPython ? command : undefined,
    sessionTimeoutMs: Number.POSITIVE_INFINITY,
  });
  const variables = {
    SPARK_REMOTE: remoteUrl(network),
    SPARK_CONNECT_MODE_ENABLED: "1",
    // PySpark refuses to connect while MASTER names a cluster.
    MASTER: undefined,
    no_grpc_proxy: bypassingProxy(network.host),
  };
  const status = await exitStatus(command, commandArgs, variables).catch(async (error) => {
    await stop(0);
    throw error;
  });
  const agreed = await stop(0);
  return status || (agreed ? 0 : 1);
}

/** gRPC sends even loopback calls through `https_proxy`. It reads `no_proxy` only where `no_grpc_proxy` is unset. */
function bypassingProxy(host: string): string {
  return [process.env.no_grpc_proxy ?? process.env.no_proxy, host].filter(Boolean).join(",");
}

/** As a shell reports it: 128 and the signal's number if one ended the command. */
function exitStatus(command: string, args: string[], variables: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(command, args, { stdio: "inherit", env: { ...process.env, ...variables } });
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  // A terminal sends Ctrl-C to the command too, which may go on and still need its server.
  process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
  return new Promise((resolve, reject) => {
    child.on("error", ({ message }) => reject(new Error(`cannot run ${command} (${message})`)));
    child.on("exit", (code, signal) => resolve(signal ? 128 + constants.signals[signal] : (code ?? 1)));
  });
}
