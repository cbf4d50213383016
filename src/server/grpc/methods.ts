import type { IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import { type DescMessage, type DescMethod, type MessageShape, toBinary } from "@bufbuild/protobuf";
import { StatusSchema } from "../../../gen/google/rpc/status_pb.js";
import { decodeMessage } from "../../protocol/wire.js";
import { asQueryError } from "../../runtime/failure.js";
import { encode } from "../encoding.js";
import { ServiceError } from "../errors.js";
import { GrpcCall } from "./call.js";
import { CODES, GrpcError, type GrpcStatus } from "./status.js";

type Method<I extends DescMessage, O extends DescMessage> = DescMethod & { readonly input: I; readonly output: O };

const OK = { code: CODES.ok };
const UNSUPPORTED_MEDIA_TYPE = 415;

/**
 * Serves functions over messages as gRPC methods, straight on Node's HTTP/2: a gRPC library doubles the cost of a small
 * call. Requests are decoded here, so that a bad one gets a Spark error.
 */
export class GrpcMethods {
  private readonly handlers = new Map<unknown, (call: GrpcCall) => Promise<void>>();

  /** `admit` throws to turn a call away, before any of its messages is read. */
  constructor(private readonly admit?: (headers: IncomingHttpHeaders) => void) {}

  unary<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    handle: (request: MessageShape<I>, signal: () => AbortSignal) => Promise<MessageShape<O>>,
  ): void {
    this.register(method, async (call) => {
      const request = decodeMessage(method.input, await call.request());
      call.add(encode(method.output, await handle(request, () => call.signal)));
    });
  }

  clientStream<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    handle: (requests: AsyncIterable<MessageShape<I>>) => Promise<MessageShape<O>>,
  ): void {
    async function* decodeAll(call: GrpcCall) {
      for await (const bytes of call.requests()) yield decodeMessage(method.input, bytes);
    }
    this.register(method, async (call) => call.add(encode(method.output, await handle(decodeAll(call)))));
  }

  serverStream<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    handle: (request: MessageShape<I>, signal: AbortSignal) => AsyncIterable<MessageShape<O>>,
  ): void {
    this.register(method, async (call) => {
      const request = decodeMessage(method.input, await call.request());
      for await (const message of handle(request, call.signal)) await call.send(encode(method.output, message));
    });
  }

  async serve(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): Promise<void> {
    const call = new GrpcCall(stream, headers);
    if (!headers["content-type"]?.startsWith("application/grpc")) {
      if (!stream.closed) stream.respond({ ":status": UNSUPPORTED_MEDIA_TYPE }, { endStream: true });
      return;
    }
    try {
      const handle = this.handlers.get(headers[":path"]);
      if (!handle) throw new GrpcError(CODES.unimplemented, "There is no such method.");
      this.admit?.(headers);
      await handle(call);
      call.end(OK);
    } catch (error) {
      call.end(statusOf(error));
    }
  }

  private register(method: DescMethod, handle: (call: GrpcCall) => Promise<void>): void {
    this.handlers.set(`/${method.parent.typeName}/${method.name}`, handle);
  }
}

function statusOf(thrown: unknown): GrpcStatus {
  if (thrown instanceof GrpcError) return thrown;
  const { status } = thrown instanceof ServiceError ? thrown : new ServiceError(asQueryError(thrown));
  return { code: status.code, message: status.message, details: toBinary(StatusSchema, status) };
}
