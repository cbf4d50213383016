// In a compressed file, each stream and footer is a row of chunks. A chunk's three-byte header gives its length, and
// says whether it was left as it is.
import { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { reserveBytes } from "../../../types/memory.js";
import { type BlockCodec, loadCodec } from "../blocks/codecs.js";
import type { Compression } from "./messages.js";
import { SUBJECT } from "./protobuf.js";

export interface Chunking {
  /** Undefined for a file that is not compressed. */
  readonly codec: BlockCodec | undefined;
  /** The most plain bytes in a chunk. */
  readonly blockSize: number;
}

export function orcCodec(compression: Compression): Promise<BlockCodec> | undefined {
  return compression === "none" ? undefined : loadCodec(compression === "zlib" ? "deflate" : compression);
}

/** A stream whose chunks are expanded only as they are needed. */
export class Stream extends ByteReader {
  private readonly packed: ByteReader;

  constructor(
    bytes: Buffer,
    private readonly chunking: Chunking,
  ) {
    super(chunking.codec ? Buffer.of() : bytes, SUBJECT);
    this.packed = new ByteReader(bytes, SUBJECT);
  }

  /** Makes this many bytes ready to read, or as many as are left. */
  fill(length: number): this {
    const { packed, chunking } = this;
    if (this.remaining >= length || !chunking.codec || packed.remaining === 0) return this;
    const pieces = this.remaining > 0 ? [this.bytes.subarray(this.at)] : [];
    for (let ready = this.remaining; ready < length && packed.remaining > 0; ) {
      const header = packed.bytes.readUIntLE(packed.skip(3), 3);
      const chunk = packed.take(header >> 1);
      const plain = header & 1 ? chunk : chunking.codec.expand(chunk, chunking.blockSize);
      reserveBytes(plain.length);
      pieces.push(plain);
      ready += plain.length;
    }
    this.bytes = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    this.at = 0;
    return this;
  }

  next(length: number): Buffer {
    return this.fill(length).take(length);
  }

  rest(): Buffer {
    return this.fill(Number.POSITIVE_INFINITY).take(this.remaining);
  }
}

export function inChunks(plain: Buffer, { codec, blockSize }: Chunking): Buffer {
  if (!codec) return plain;
  const output = new ByteWriter();
  for (let start = 0; start < plain.length; start += blockSize) {
    const block = plain.subarray(start, start + blockSize);
    const packed = codec.compress(block);
    const chunk = packed.length < block.length ? packed : block;
    const header = chunk.length * 2 + Number(chunk === block);
    for (const shift of [0, 8, 16]) output.byte((header >> shift) & 0xff);
    output.bytes(chunk);
  }
  return output.take();
}
