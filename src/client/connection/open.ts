import { checkOptionNames } from "../choices.js";
import { localPath } from "../paths.js";
import { clientError, withSparkErrors } from "../spark-error.js";
import { parseAddress } from "./address.js";
import { Connection } from "./connection.js";
import { loadService } from "./engine.js";
import type { ConnectOptions, LocalOptions, SessionOptions } from "./options.js";

const DEFAULT_CONNECT_TIMEOUT_MS = 30_000;

export async function openLocal(options: LocalOptions): Promise<Connection> {
  checkOptionNames(options, ["config", "warehouse", "memoryLimit", "allowedPaths", "mounts", "onWarning"]);
  const { warehouse, memoryLimit, allowedPaths, mounts } = options;
  if (memoryLimit !== undefined && !(Number.isSafeInteger(memoryLimit) && memoryLimit > 0)) {
    throw new RangeError(`memoryLimit must be a number of bytes, not ${memoryLimit}.`);
  }
  const ConnectService = await loadService();
  const transport = withSparkErrors(
    () =>
      new ConnectService({
        warehouse: warehouse && localPath(warehouse),
        memoryLimit,
        allowedPaths: allowedPaths?.map(localPath),
        mounts,
        onWarning: options.onWarning ?? ((message) => process.emitWarning(message, "EmberlineWarning")),
        sessionTimeoutMs: Number.POSITIVE_INFINITY,
      }),
  );
  const connection = new Connection({ ...newEndpoint(), transport, target: undefined, retry: { maxRetries: 0 } });
  return configured(connection, options);
}

export async function openRemote(url: string, options: ConnectOptions): Promise<Connection> {
  checkOptionNames(options, ["config", "token", "tls", "headers", "retry", "connectTimeoutMs"]);
  const address = parseAddress(url);
  const { GrpcTransport } = await import("./grpc-transport.js");
  const transport = new GrpcTransport(address, options);
  const renewsToken = transport.token.isRenewable;
  const endpoint = { ...newEndpoint(address.userId, address.userAgent), transport, target: address.target };
  // A wrong address should be reported at once, so the first request is not retried unless the user asks.
  const retry = { ...(options.retry ?? { maxRetries: 0 }), renewsToken };
  const probe = new Connection({ ...endpoint, retry, connections: new Set() }, address.sessionId);
  const timeoutMs = options.connectTimeoutMs ?? DEFAULT_CONNECT_TIMEOUT_MS;
  const timeout = AbortSignal.timeout(timeoutMs);
  try {
    const answer = await probe.config({ case: "getOption", value: { keys: [] } }, timeout);
    const connection = new Connection({ ...endpoint, retry: { ...options.retry, renewsToken } }, probe.sessionId);
    connection.noted(answer);
    return configured(connection, options);
  } catch (error) {
    await probe.stop({ release: false });
    if (error !== timeout.reason) throw error;
    throw clientError("CONNECTION_FAILED", `${address.target} did not answer within ${timeoutMs} ms.`);
  }
}

function newEndpoint(userId = process.env.USER ?? process.env.USERNAME ?? "", userAgent = "emberline") {
  const clientType = `${userAgent} node/${process.versions.node} os/${process.platform}`;
  return { userId, clientType, connections: new Set<Connection>() };
}

async function configured(connection: Connection, { config = {} }: SessionOptions): Promise<Connection> {
  const pairs = Object.entries(config).map(([key, value]) => ({ key, value: String(value) }));
  try {
    if (pairs.length > 0) await connection.config({ case: "set", value: { pairs } });
    return connection;
  } catch (error) {
    await connection.stop();
    throw error;
  }
}
