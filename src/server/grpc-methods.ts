import type { DescMessage, DescMethod, MessageShape } from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import { StatusSchema } from "../../gen/google/rpc/status_pb.js";
import { cancelled } from "../errors/execution-errors.js";
import { decodeMessage } from "../protocol/wire/decode.js";
import { encodeMessage } from "../protocol/wire/encode.js";
import { KnownRelations } from "../protocol/wire/known-relations.js";
import { asQueryError } from "../runtime/failure.js";
import { free } from "../types/freeing.js";
import { ServiceError } from "./errors.js";

/** Past this the sender waits, so a slow reader makes the server hold little. */
const MAX_UNWRITTEN_BYTES = 1 << 16;
const CALLER_GONE = cancelled();

type Method<I extends DescMessage, O extends DescMessage> = DescMethod & { readonly input: I; readonly output: O };
type Reply = grpc.sendUnaryData<Buffer>;
type Readable = grpc.ServerReadableStream<Buffer, Buffer>;
type Writable = grpc.ServerWritableStream<Buffer, Buffer>;

/** A failure that is gRPC's own business, with no Spark condition. */
export class GrpcError extends Error {
  constructor(
    readonly code: grpc.status,
    message: string,
  ) {
    super(message);
  }
}

/**
 * Serves functions over messages as gRPC methods. Requests are decoded here, so that a bad one gets a Spark error. A
 * handler's signal fires when the caller leaves or its deadline passes.
 */
export class GrpcMethods {
  private readonly relations = new KnownRelations();

  constructor(private readonly server: grpc.Server) {}

  /** The signal is made on demand: most calls need none, and it is a large part of their cost. */
  unary<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    handle: (request: MessageShape<I>, signal: () => AbortSignal) => Promise<MessageShape<O>>,
  ): void {
    this.register(method, "unary", (call: grpc.ServerUnaryCall<Buffer, Buffer>, reply: Reply) =>
      replyOnce(method.output, reply, () =>
        whileCallerWaits(call, (signal) => handle(decodeMessage(method.input, call.request, this.relations), signal)),
      ),
    );
  }

  clientStream<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    handle: (requests: AsyncIterable<MessageShape<I>>) => Promise<MessageShape<O>>,
  ): void {
    this.register(method, "clientStream", (call: Readable, reply: Reply) =>
      replyOnce(method.output, reply, () => handle(decodeAll(method.input, call))),
    );
  }

  serverStream<I extends DescMessage, O extends DescMessage>(
    method: Method<I, O>,
    handle: (request: MessageShape<I>, signal: AbortSignal) => AsyncIterable<MessageShape<O>>,
  ): void {
    this.register(method, "serverStream", async (call: Writable) => {
      try {
        const request = decodeMessage(method.input, call.request, this.relations);
        await whileCallerWaits(call, (signal) => writeAll(method.output, handle(request, signal()), call, signal()));
        call.end();
      } catch (error) {
        call.emit("error", statusOf(error));
      }
    });
  }

  private register(method: DescMethod, kind: string, handler: grpc.UntypedHandleCall): void {
    const asIs = (bytes: Buffer) => bytes;
    this.server.register(`/${method.parent.typeName}/${method.name}`, handler, asIs, asIs, kind);
  }
}

async function* decodeAll<D extends DescMessage>(schema: D, call: Readable) {
  try {
    // Destroying the call on a failure would cut the stream before the status is sent.
    for await (const bytes of call.iterator({ destroyOnReturn: false })) yield decodeMessage(schema, bytes);
  } catch (error) {
    throw call.cancelled ? CALLER_GONE : error;
  }
}

async function replyOnce<D extends DescMessage>(schema: D, reply: Reply, respond: () => Promise<MessageShape<D>>) {
  try {
    reply(null, encodeMessage(schema, await respond()));
  } catch (error) {
    reply(statusOf(error));
  }
}

/** The stream buffers by count and not by size, so we count the bytes ourselves. */
async function writeAll<D extends DescMessage>(
  schema: D,
  messages: AsyncIterable<MessageShape<D>>,
  call: Writable,
  signal: AbortSignal,
) {
  let unwritten = 0;
  let resume = () => {};
  signal.addEventListener("abort", () => resume());
  for await (const message of messages) {
    const bytes = encodeMessage(schema, message);
    unwritten += bytes.length;
    call.write(bytes, () => {
      unwritten -= bytes.length;
      // A buffer this large is not from Node's pool.
      if (bytes.length > Buffer.poolSize) free([bytes.buffer]);
      resume();
    });
    while (unwritten > MAX_UNWRITTEN_BYTES && !signal.aborted) {
      await new Promise<void>((resolve) => {
        resume = resolve;
      });
    }
  }
}

/** The library reports every call as cancelled once it has closed, so we listen only until the work is done. */
async function whileCallerWaits<T>(
  call: grpc.ServerUnaryCall<Buffer, Buffer> | Writable,
  work: (signal: () => AbortSignal) => Promise<T>,
): Promise<T> {
  let controller: AbortController | undefined;
  const abort = () => controller?.abort(CALLER_GONE);
  try {
    return await work(() => {
      if (!controller) call.on("cancelled", abort);
      controller ??= new AbortController();
      if (call.cancelled) abort();
      return controller.signal;
    });
  } finally {
    if (controller) call.off("cancelled", abort);
  }
}

function statusOf(thrown: unknown): Partial<grpc.StatusObject> {
  if (thrown instanceof GrpcError) return { code: thrown.code, details: thrown.message };
  const { status } = thrown instanceof ServiceError ? thrown : new ServiceError(asQueryError(thrown));
  const metadata = new grpc.Metadata();
  metadata.set("grpc-status-details-bin", encodeMessage(StatusSchema, status));
  return { code: status.code, details: status.message.toWellFormed(), metadata };
}
