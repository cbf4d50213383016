import type { IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import { cancelled } from "../../errors/execution-errors.js";
import { decompressed, type Frame, FrameReader, prefixOf } from "./framing.js";
import { CODES, GrpcError, type GrpcStatus, trailersOf } from "./status.js";

/** Messages up to this size share a write. Past it the sender waits, so a slow reader makes the server hold little. */
const MAX_UNWRITTEN_BYTES = 1 << 16;
const HEADERS = { ":status": 200, "content-type": "application/grpc", "grpc-accept-encoding": "identity,deflate,gzip" };
const CALLER_GONE = cancelled();

/** One gRPC call, in bytes. */
export class GrpcCall {
  private controller: AbortController | undefined;
  private unsent: Uint8Array[] = [];
  private unwrittenBytes = 0;
  private resume: (() => void) | undefined;
  private hasEnded = false;

  constructor(
    private readonly stream: ServerHttp2Stream,
    readonly headers: IncomingHttpHeaders,
  ) {
    // A stream that fails also closes, and that is all that a call needs to know.
    stream.on("error", () => {});
    stream.on("close", () => {
      if (!this.hasEnded) this.controller?.abort(CALLER_GONE);
      this.resume?.();
    });
  }

  /** Says that the caller has gone. It is made on demand: most calls need none, and it is a large part of their cost. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.isGone) this.controller.abort(CALLER_GONE);
    return this.controller.signal;
  }

  /** The message of a method that takes exactly one. */
  request(): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const reader = new FrameReader();
      let only: Frame | undefined;
      const take = (piece: Buffer) => {
        try {
          for (const frame of reader.take(piece)) {
            if (only) throw notOneMessage();
            only = frame;
          }
        } catch (error) {
          this.stream.off("data", take);
          reject(error);
        }
      };
      this.stream.on("data", take).on("end", () => {
        if (only && !this.isGone) resolve(this.contentOf(only));
        else reject(notOneMessage());
      });
    });
  }

  async *requests(): AsyncGenerator<Buffer> {
    const reader = new FrameReader();
    try {
      // Destroying the stream on a failure would cut it before the status is sent.
      for await (const piece of this.stream.iterator({ destroyOnReturn: false }))
        for (const frame of reader.take(piece)) yield this.contentOf(frame);
    } catch (error) {
      throw this.isGone ? CALLER_GONE : error;
    }
    if (this.isGone) throw CALLER_GONE;
    reader.finish();
  }

  /** Queues a message, which comes in parts so that a large one need not be copied. */
  add(parts: readonly Uint8Array[]): void {
    const prefix = prefixOf(sizeOf(parts));
    this.unsent.push(prefix, ...parts);
    this.unwrittenBytes += prefix.length + sizeOf(parts);
  }

  /** Sends a message soon, and resolves when there is room for another. */
  async send(parts: readonly Uint8Array[]): Promise<void> {
    if (this.unsent.length === 0) setImmediate(() => this.flush());
    this.add(parts);
    if (this.unwrittenBytes > MAX_UNWRITTEN_BYTES) this.flush();
    while (this.unwrittenBytes > MAX_UNWRITTEN_BYTES && !this.isGone) {
      await new Promise<void>((resolve) => {
        this.resume = resolve;
      });
    }
  }

  end(status: GrpcStatus): void {
    if (this.isGone) return;
    const { stream } = this;
    this.hasEnded = true;
    if (!stream.headersSent && this.unsent.length === 0) {
      stream.respond({ ...HEADERS, ...trailersOf(status) }, { endStream: true });
    } else {
      this.respond();
      stream.once("wantTrailers", () => stream.sendTrailers(trailersOf(status)));
      stream.end(Buffer.concat(this.unsent.splice(0)));
    }
    // The caller may have more to send before it reads the status.
    stream.resume();
  }

  private get isGone(): boolean {
    return this.stream.destroyed || this.stream.closed;
  }

  private respond(): void {
    if (!this.stream.headersSent) this.stream.respond(HEADERS, { waitForTrailers: true });
  }

  private flush(): void {
    const parts = this.unsent.splice(0);
    if (parts.length === 0 || this.isGone) return;
    this.respond();
    this.stream.cork();
    for (const part of sizeOf(parts) > MAX_UNWRITTEN_BYTES ? parts : [Buffer.concat(parts)]) {
      this.stream.write(part, () => {
        this.unwrittenBytes -= part.length;
        this.resume?.();
      });
    }
    this.stream.uncork();
  }

  private contentOf({ isCompressed, bytes }: Frame): Buffer | Promise<Buffer> {
    return isCompressed ? decompressed(bytes, this.headers["grpc-encoding"]) : bytes;
  }
}

function sizeOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

function notOneMessage(): GrpcError {
  return new GrpcError(CODES.unimplemented, "This method takes exactly one message.");
}
