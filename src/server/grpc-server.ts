import { setTimeout as sleep } from "node:timers/promises";
import * as grpc from "@grpc/grpc-js";
import { SparkConnectService } from "../../gen/spark/connect/base_pb.js";
import { GrpcMethods } from "./grpc-methods.js";
import { serveHealth } from "./health.js";
import { type Listeners, listen } from "./listen.js";
import type { ConnectService } from "./service.js";
import { requireToken } from "./token.js";

export interface NetworkOptions {
  readonly host: string;
  readonly port: number;
  readonly token?: string;
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
}

export interface RunningServer {
  readonly port: number;
  /** Gives running queries `graceMs` to finish, cancels the rest, and closes the service. */
  stop(graceMs?: number): Promise<void>;
}

const MAX_MESSAGE_BYTES = 128 << 20;
const POLL_MS = 20;

/** Puts a service on the network. */
export async function startServer(service: ConnectService, options: NetworkOptions): Promise<RunningServer> {
  const { host, token, tls } = options;
  const server = new grpc.Server({
    "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
    "grpc.enable_channelz": 0,
    "grpc-node.flow_control_window": 4 << 20,
    interceptors: token ? [requireToken(token)] : [],
  });
  const stopping = new AbortController();
  const methods = new GrpcMethods(server);
  serveSpark(methods, service);
  serveHealth(methods, stopping.signal);
  const credentials = tls
    ? grpc.ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
    : grpc.ServerCredentials.createInsecure();
  const injector = server.createConnectionInjector(credentials);
  const listeners = await listen(host, options.port, (socket) => injector.injectConnection(socket));

  // Our own Python workers get a port of their own, since the main one may be on another address or need a certificate.
  let local: Promise<Listeners> | undefined;
  service.serveLocally(async () => {
    local ??= listenLocally(server);
    // Given as `token`, it would make PySpark insist on TLS.
    const authorization = token ? `;authorization=${encodeURIComponent(`Bearer ${token}`)}` : "";
    return `sc://127.0.0.1:${(await local).port}/${authorization}`;
  });

  const drain = async (limitMs: number) => {
    for (let waited = 0; waited < limitMs && service.isBusy; waited += POLL_MS) await sleep(POLL_MS);
  };
  return {
    port: listeners.port,
    async stop(graceMs = 0) {
      stopping.abort();
      listeners.close();
      await drain(graceMs);
      await service.close();
      (await local)?.close();
      // Clients retry a dropped connection for minutes, so let the cancellations reach them first.
      await Promise.race([new Promise((resolve) => server.tryShutdown(resolve)), sleep(10 * POLL_MS)]);
      server.forceShutdown();
    },
  };
}

function listenLocally(server: grpc.Server): Promise<Listeners> {
  const injector = server.createConnectionInjector(grpc.ServerCredentials.createInsecure());
  return listen("127.0.0.1", 0, (socket) => injector.injectConnection(socket));
}

function serveSpark(methods: GrpcMethods, service: ConnectService): void {
  const { method } = SparkConnectService;
  methods.serverStream(method.executePlan, (request, signal) => service.executePlan(request, signal));
  methods.serverStream(method.reattachExecute, (request, signal) => service.reattachExecute(request, signal));
  methods.clientStream(method.addArtifacts, (requests) => service.addArtifacts(requests));
  methods.unary(method.analyzePlan, (request, signal) => service.analyzePlan(request, signal()));
  methods.unary(method.config, (request) => service.config(request));
  methods.unary(method.artifactStatus, (request) => service.artifactStatus(request));
  methods.unary(method.interrupt, (request) => service.interrupt(request));
  methods.unary(method.releaseExecute, (request) => service.releaseExecute(request));
  methods.unary(method.releaseSession, (request) => service.releaseSession(request));
  methods.unary(method.fetchErrorDetails, (request) => service.fetchErrorDetails(request));
  methods.unary(method.cloneSession, (request) => service.cloneSession(request));
  methods.unary(method.getStatus, (request) => service.getStatus(request));
}
