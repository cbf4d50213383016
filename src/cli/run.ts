import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { type Flag, Flags, UsageError } from "./flags.js";
import { exitStatus, layerVariables } from "./python-launch.js";
import { keyAndValue } from "./runtime-flags.js";
import { remoteUrl, SERVER_FLAGS, start } from "./serve.js";

const USAGE = `Usage: emberline run [flags] -- COMMAND [ARGUMENT...]

Runs a command with SPARK_REMOTE set to a server on a free port, which stops when the command does. In Python,
a builder that names a master gets a classic session there.`;

const FLAGS = {
  ...SERVER_FLAGS,
  classic: { help: "Give a classic session also to a builder that names no master" },
} satisfies Record<string, Flag>;

export async function run(args: string[]): Promise<number> {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const flags = new Flags(FLAGS, args.slice(0, end));
  const [command, ...commandArgs] = args.slice(end + 1);
  if (flags.wantsHelp) {
    console.log(flags.help(USAGE));
    return 0;
  }
  if (!command || flags.positionals.length > 0)
    throw new UsageError("put the command after --, as in: emberline run -- python job.py");
  const folder = mkdtempSync(join(tmpdir(), "emberline-run-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  process.env.EMBERLINE_CLIENT_PATH_FILE = join(folder, "path.json");
  writeFileSync(process.env.EMBERLINE_CLIENT_PATH_FILE, "[]");
  const isClassic = flags.isOn("classic");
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
    ...layerVariables({
      command: "run",
      url: remoteUrl(network),
      folder,
      keepsTables: flags.text("warehouse") !== undefined,
      settingKeys: flags.list("conf").map((pair) => keyAndValue(pair)[0]),
      isClassic,
    }),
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
