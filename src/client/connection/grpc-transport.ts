import { Readable, type Writable } from "node:stream";
import { create, type DescMessage, type DescMethod, fromBinary, type MessageShape, toBinary } from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import { type Status, StatusSchema } from "../../../gen/google/rpc/status_pb.js";
import { SparkConnectService } from "../../../gen/spark/connect/base_pb.js";
import { decodeMessage } from "../../protocol/wire/decode.js";
import { type Address, checkHeader } from "./address.js";
import { BearerToken } from "./credentials.js";
import type { ConnectOptions } from "./options.js";
import { Code, type FailedCall, type Transport } from "./transport.js";

type Method<I extends DescMessage, O extends DescMessage> = DescMethod & { readonly input: I; readonly output: O };
type Reply = grpc.requestCallback<Buffer>;

const DEFAULT_MAX_MESSAGE_BYTES = 128 * 2 ** 20;
const methods = SparkConnectService.method;
const asIs = (bytes: Buffer) => bytes;

class GrpcFailure extends Error implements FailedCall {
  readonly status: Status;

  constructor({ code, details, metadata }: grpc.StatusObject) {
    super(details);
    const [rich] = metadata.get("grpc-status-details-bin");
    this.status = Buffer.isBuffer(rich)
      ? fromBinary(StatusSchema, rich)
      : create(StatusSchema, { code, message: details });
  }
}

/** Spark Connect over HTTP/2. It makes each call once; retries are the caller's business. */
export class GrpcTransport implements Transport {
  readonly executePlan = this.serverStream(methods.executePlan);
  readonly reattachExecute = this.serverStream(methods.reattachExecute);
  readonly releaseExecute = this.unary(methods.releaseExecute);
  readonly analyzePlan = this.unary(methods.analyzePlan);
  readonly config = this.unary(methods.config);
  readonly addArtifacts = this.clientStream(methods.addArtifacts);
  readonly artifactStatus = this.unary(methods.artifactStatus);
  readonly interrupt = this.unary(methods.interrupt);
  readonly fetchErrorDetails = this.unary(methods.fetchErrorDetails);
  readonly cloneSession = this.unary(methods.cloneSession);
  readonly releaseSession = this.unary(methods.releaseSession);

  readonly token: BearerToken;
  private readonly client: grpc.Client;
  private readonly headers = new grpc.Metadata();

  constructor(address: Address, options: ConnectOptions) {
    const token = options.token ?? address.token ?? (process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined);
    this.token = new BearerToken(token);
    for (const [name, value] of Object.entries({ ...address.headers, ...options.headers })) {
      checkHeader(name, value);
      this.headers.set(name, value);
    }
    const maxMessageBytes = address.maxMessageBytes ?? DEFAULT_MAX_MESSAGE_BYTES;
    this.client = new grpc.Client(`dns:${address.target}`, channelCredentials(address, options, token !== undefined), {
      "grpc.max_receive_message_length": maxMessageBytes,
      "grpc.max_send_message_length": maxMessageBytes,
      "grpc.initial_reconnect_backoff_ms": 50,
      "grpc.max_reconnect_backoff_ms": 2000,
      // Finds a connection that died in silence. Servers built on gRPC for Java allow no more frequent pings.
      "grpc.keepalive_time_ms": 300_000,
      "grpc.enable_retries": 0,
      "grpc.enable_http_proxy": address.isLoopback ? 0 : 1,
      "grpc.service_config_disable_resolution": 1,
      "grpc.use_local_subchannel_pool": 1,
      // HTTP/2's default of 64 KiB would cost a round trip for every 64 KiB of rows.
      "grpc-node.flow_control_window": 4 * 2 ** 20,
    });
  }

  async close(): Promise<void> {
    this.client.close();
  }

  private unary<I extends DescMessage, O extends DescMessage>(method: Method<I, O>) {
    return (request: MessageShape<I>, signal: AbortSignal) =>
      this.answer(method.output, signal, (metadata, reply) =>
        this.client.makeUnaryRequest(pathOf(method), asIs, asIs, encode(method.input, request), metadata, reply),
      );
  }

  private clientStream<I extends DescMessage, O extends DescMessage>(method: Method<I, O>) {
    return (requests: AsyncIterable<MessageShape<I>>, signal: AbortSignal) =>
      this.answer(method.output, signal, (metadata, reply) => {
        const serialize = (request: MessageShape<I>) => encode(method.input, request);
        const call = this.client.makeClientStreamRequest(pathOf(method), serialize, asIs, metadata, reply);
        Readable.from(requests).pipe<Writable>(call);
        return call;
      });
  }

  private serverStream<I extends DescMessage, O extends DescMessage>(method: Method<I, O>) {
    return (request: MessageShape<I>, signal: AbortSignal) => this.responses(method, request, signal);
  }

  private async answer<O extends DescMessage>(
    schema: O,
    signal: AbortSignal,
    start: (metadata: grpc.Metadata, reply: Reply) => Pick<grpc.ClientUnaryCall, "cancel">,
  ): Promise<MessageShape<O>> {
    const token = this.token.get();
    const metadata = this.metadata(await token);
    signal.throwIfAborted();
    return new Promise<Buffer>((resolve, reject) => {
      const cancel = () => call.cancel();
      const call = start(metadata, (error, bytes = Buffer.alloc(0)) => {
        signal.removeEventListener("abort", cancel);
        if (error) reject(this.failure(error, token));
        else resolve(bytes);
      });
      signal.addEventListener("abort", cancel);
    }).then((bytes) => decodeMessage(schema, bytes));
  }

  private async *responses<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    request: MessageShape<I>,
    signal: AbortSignal,
  ): AsyncGenerator<MessageShape<O>> {
    const token = this.token.get();
    const metadata = this.metadata(await token);
    signal.throwIfAborted();
    // The library's own streams read sixteen messages ahead, and a message may hold megabytes of rows.
    const call = this.client.getChannel().createCall(pathOf(method), Number.POSITIVE_INFINITY, null, null, null);
    const messages = new Readable({ objectMode: true, highWaterMark: 1, read: () => call.startRead() });
    let status: grpc.StatusObject | undefined;
    call.start(metadata, {
      onReceiveMetadata: () => {},
      onReceiveMessage: (bytes) => status ?? messages.push(bytes),
      onReceiveStatus(received) {
        status = received;
        messages.push(null);
      },
    });
    const cancel = () => call.cancelWithStatus(grpc.status.CANCELLED, "Cancelled on client");
    signal.addEventListener("abort", cancel);
    try {
      call.sendMessageWithContext({}, encode(method.input, request));
      call.halfClose();
      for await (const bytes of messages) yield decodeMessage(method.output, bytes);
      if (status && status.code !== grpc.status.OK) throw this.failure(status, token);
    } finally {
      signal.removeEventListener("abort", cancel);
      cancel();
    }
  }

  private metadata(token: string | undefined): grpc.Metadata {
    const metadata = this.headers.clone();
    if (token === undefined) return metadata;
    checkHeader("authorization", token);
    metadata.set("authorization", `Bearer ${token}`);
    return metadata;
  }

  private failure(error: grpc.StatusObject, token: Promise<string | undefined>): GrpcFailure {
    if (error.code === Code.unauthenticated) this.token.reject(token);
    return new GrpcFailure(error);
  }
}

/** A token never leaves this machine in the clear. */
function channelCredentials({ useSsl, isLoopback }: Address, { tls }: ConnectOptions, hasToken: boolean) {
  const needsTls = tls !== undefined || (hasToken && !isLoopback);
  if (needsTls && useSsl === false) {
    throw new TypeError(`use_ssl=false cannot go with ${tls ? "the tls option" : "a token for another machine"}.`);
  }
  if (!needsTls && !useSsl) return grpc.credentials.createInsecure();
  const [ca, key, cert] = [tls?.ca, tls?.key, tls?.cert].map((pem) => (pem === undefined ? null : Buffer.from(pem)));
  return grpc.credentials.createSsl(ca, key, cert);
}

function pathOf(method: DescMethod): string {
  return `/${method.parent.typeName}/${method.name}`;
}

function encode<D extends DescMessage>(schema: D, message: MessageShape<D>): Buffer {
  const { buffer, byteOffset, length } = toBinary(schema, message);
  return Buffer.from(buffer, byteOffset, length);
}
