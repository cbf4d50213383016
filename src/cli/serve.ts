import { createRequire } from "node:module";
import { isIP } from "node:net";
import type { NetworkOptions } from "../server/grpc-server.js";
import { isPortInUse } from "../server/listen.js";
import { LOG_LEVELS, stderrLog } from "../server/log.js";
import { type Flag, Flags, readNamedFile, UsageError } from "./flags.js";
import { RUNTIME_FLAGS, runtimeOptions } from "./runtime-flags.js";

const DEFAULT_PORT = 15002;
const GRACE_MS = 5000;

/** The flags of every command that starts a server. */
export const SERVER_FLAGS = {
  port: { value: "N", short: "p", help: `The port; 0 picks a free one (default ${DEFAULT_PORT})` },
  host: { value: "ADDRESS", help: "The address to listen on; all but loopback need a token (default localhost)" },
  token: { value: "SECRET", help: "Serve only clients that send this token" },
  "tls-cert": { value: "FILE", help: "Serve TLS with this PEM certificate chain" },
  "tls-key": { value: "FILE", help: "The certificate's PEM private key" },
  ...RUNTIME_FLAGS,
  python: { value: "PATH", help: "The interpreter for Python functions (default PYSPARK_PYTHON, or python3)" },
  "allow-python": { help: "Run Python functions even with --allow-path, which cannot confine them" },
  "max-sessions": { value: "N", help: "How many sessions may be open (default 10000)" },
  "session-timeout": {
    value: "TIME",
    help: "End a session that has been idle this long (default 60m; for run, never)",
  },
  "operation-timeout": { value: "TIME", help: "Drop a query that nobody has read for this long (default 5m)" },
  "log-level": { value: "LEVEL", help: "off, error, warn, or info for a line per query (default warn)" },
  "verify-against": { value: "URL", help: "Also send each query to this sc:// server, and report differences" },
  "verify-report": { value: "FILE", help: "Append the verdicts to FILE as JSON lines instead of printing them" },
} satisfies Record<string, Flag>;

const FLAGS = {
  ...SERVER_FLAGS,
  "stop-with-stdin": { help: "Stop when standard input closes, so as never to outlive the parent" },
} satisfies Record<string, Flag>;

type ServeFlags = Pick<Flags<keyof typeof SERVER_FLAGS>, keyof Flags<string>>;

export async function serve(args: string[]): Promise<number> {
  const flags = new Flags(FLAGS, args);
  if (flags.wantsHelp) {
    console.log(flags.help("Usage: emberline serve [flags]\n\nStarts a Spark Connect server."));
    return 0;
  }
  if (flags.positionals.length > 0)
    throw new UsageError(`serve takes no argument such as "${flags.positionals[0]}"; see --help`);
  const { network, stop } = await start(flags, { port: DEFAULT_PORT });
  const graceMs = new Promise<number>((resolve) => {
    process.once("SIGTERM", () => resolve(GRACE_MS));
    // SIGBREAK is Ctrl-Break on Windows, which has no SIGTERM.
    for (const signal of ["SIGINT", "SIGBREAK"]) process.once(signal, () => resolve(0));
    if (flags.isOn("stop-with-stdin")) process.stdin.once("close", () => resolve(0)).resume();
  });
  console.log(greeting(network));
  await stop(await graceMs);
  if (flags.isOn("stop-with-stdin")) process.stdin.destroy();
  return 0;
}

/** What a command starts its server with where no flag says otherwise. */
interface Defaults {
  readonly port: number;
  readonly python?: string;
  readonly sessionTimeoutMs?: number;
}

export async function start(flags: ServeFlags, defaults: Defaults) {
  const network = networkOptions(flags, defaults.port);
  const options = serviceOptions(flags, defaults);
  const verifier = await startVerifier(flags);
  // Python workers inherit the environment, and have no need of tokens.
  delete process.env.EMBERLINE_TOKEN;
  delete process.env.EMBERLINE_VERIFY_AGAINST;

  tuneForServing();
  const [{ ConnectService }, { startServer }] = await Promise.all([
    import("../server/service.js"),
    import("../server/grpc-server.js"),
  ]);
  const service = new ConnectService({ ...options, witness: verifier?.witness });
  const server = await startServer(service, network).catch(async (error) => {
    await service.close();
    throw isPortInUse(error) ? new Error(`port ${network.port} is in use; choose another with --port`) : error;
  });
  // What runs from here on will run again, so the baseline compiler pays at once.
  changeFlags("--always-sparkplug", "--no-always-sparkplug");
  // One request's bug must not end the others' work.
  process.on("unhandledRejection", (reason) =>
    options.log("error", reason instanceof Error ? `${reason.stack}` : `${reason}`),
  );
  /** Tells whether the other server, if there is one, agreed throughout. */
  const stop = async (graceMs: number) => {
    await server.stop(graceMs);
    return verifier?.report.close() ?? true;
  };
  return { stop, network: { ...network, port: server.port } };
}

async function startVerifier(flags: ServeFlags) {
  const url = flags.text("verify-against");
  return url ? (await import("../verify/verifier.js")).startVerifier(url, flags.text("verify-report")) : undefined;
}

function changeFlags(changed: string, usual: string): void {
  const codeCache: { changeFlags: typeof changeFlags } = createRequire(import.meta.url)("./code-cache.cjs");
  codeCache.changeFlags(changed, usual);
}

/** Start-up and requests run much code a few times each, so V8 should optimise only hot loops. */
function tuneForServing(): void {
  // Later versions wait longer by themselves, and complain of this flag.
  if (process.versions.node.startsWith("20.")) changeFlags("--interrupt-budget=2000000", "--interrupt-budget=67584");
  // Buffers count towards the heap's growth, and with the default step a download spends half its time collecting.
  changeFlags("--heap-growing-percent=300", "--heap-growing-percent=0");
}

function serviceOptions(flags: ServeFlags, defaults: Defaults) {
  const runtime = runtimeOptions(flags);
  return {
    ...runtime,
    python: flags.text("python") ?? defaults.python,
    allowPython: !runtime.allowedPaths || flags.isOn("allow-python"),
    maxSessions: flags.integer("max-sessions", 1, 1_000_000),
    sessionTimeoutMs: flags.milliseconds("session-timeout") ?? defaults.sessionTimeoutMs,
    operationTimeoutMs: flags.milliseconds("operation-timeout"),
    log: stderrLog(flags.choice("log-level", LOG_LEVELS) ?? "warn"),
  };
}

function networkOptions(flags: ServeFlags, defaultPort: number): NetworkOptions {
  const host = flags.text("host") ?? "localhost";
  const token = flags.text("token");
  if (!token && !isLoopback(host)) {
    throw new UsageError(`--host ${host} lets other machines connect, so it needs --token or EMBERLINE_TOKEN`);
  }
  const [cert, key] = [flags.text("tls-cert"), flags.text("tls-key")];
  if (!cert !== !key) throw new UsageError("--tls-cert and --tls-key go together");
  const tls =
    cert && key ? { cert: readNamedFile("--tls-cert", cert), key: readNamedFile("--tls-key", key) } : undefined;
  return { host, port: flags.integer("port", 0, 65535) ?? defaultPort, token, tls };
}

function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));
}

export function remoteUrl({ host, port, token, tls }: NetworkOptions): string {
  const parameters = (tls ? ";use_ssl=true" : "") + (token ? `;token=${encodeURIComponent(token)}` : "");
  return `sc://${isIP(host) === 6 ? `[${host}]` : host}:${port}${parameters && `/${parameters}`}`;
}

function greeting(network: NetworkOptions): string {
  const address = remoteUrl({ host: network.host, port: network.port });
  const url = remoteUrl({ ...network, token: network.token && "..." });
  return `Emberline is listening on ${address}\n  spark = SparkSession.builder.remote("${url}").getOrCreate()`;
}
