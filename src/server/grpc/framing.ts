// gRPC puts five bytes before each message: whether it is compressed, and its length.
import { promisify } from "node:util";
import { CODES, GrpcError } from "./status.js";

const PREFIX_BYTES = 5;
const MAX_MESSAGE_BYTES = 128 << 20;

export interface Frame {
  readonly isCompressed: boolean;
  readonly bytes: Buffer;
}

export function prefixOf(length: number): Buffer {
  const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
  prefix[0] = 0;
  prefix.writeUInt32BE(length, 1);
  return prefix;
}

/** Finds the messages in a stream that comes in pieces of any size. */
export class FrameReader {
  private pieces: Buffer[] = [];
  private held = 0;
  private wanted = PREFIX_BYTES;

  /** The messages that this piece completes. */
  take(piece: Buffer): Frame[] {
    this.pieces.push(piece);
    this.held += piece.length;
    const frames: Frame[] = [];
    while (this.held >= this.wanted) {
      const bytes = this.pieces.length === 1 ? this.pieces[0] : Buffer.concat(this.pieces);
      const end = PREFIX_BYTES + bytes.readUInt32BE(1);
      if (end - PREFIX_BYTES > MAX_MESSAGE_BYTES) throw tooLarge();
      const isWhole = end <= bytes.length;
      if (isWhole) frames.push({ isCompressed: bytes[0] !== 0, bytes: bytes.subarray(PREFIX_BYTES, end) });
      this.pieces = [isWhole ? bytes.subarray(end) : bytes];
      this.held = this.pieces[0].length;
      this.wanted = isWhole ? PREFIX_BYTES : end;
    }
    return frames;
  }

  finish(): void {
    if (this.held > 0) throw new GrpcError(CODES.internal, "The request ends in the middle of a message.");
  }
}

export async function decompressed(bytes: Buffer, encoding: unknown): Promise<Buffer> {
  if (encoding !== "gzip" && encoding !== "deflate")
    throw new GrpcError(CODES.unimplemented, `Messages may be compressed with gzip or deflate, not ${encoding}.`);
  const { unzip } = await import("node:zlib");
  return promisify(unzip)(bytes, { maxOutputLength: MAX_MESSAGE_BYTES }).catch((error) => {
    throw error instanceof RangeError ? tooLarge() : new GrpcError(CODES.internal, "A compressed message is damaged.");
  });
}

function tooLarge(): GrpcError {
  return new GrpcError(CODES.resourceExhausted, `A message may have up to ${MAX_MESSAGE_BYTES} bytes.`);
}
