import { Decompress } from "fzstd";
import snappy from "snappyjs";
import unbzip2 from "unbzip2-stream";
import { limitExceeded, QueryError, unsupported } from "../../../errors/query-error.js";
import { invalidDocument } from "../../../functions/documents/malformed.js";
import { expandLz4 } from "../blocks/codecs.js";
import type { Recoder } from "./compression.js";

/** Hadoop's readers take pieces of up to 256 KB, after compression. */
const PIECE_BYTES = 128 * 1024;
/** Far above what Hadoop writes, so that a damaged length cannot ask for gigabytes. */
const MOST_BLOCK_BYTES = 128 << 20;

const damaged = (name: string) =>
  invalidDocument(`${name} file`, "it is of another format, or is damaged or cut short.");

export const fromBzip2 = decoding("bzip2", (emit) => {
  const stream = unbzip2().on("data", emit);
  stream.on("error", (error) => {
    // Hadoop scrambles blocks of very repetitive text, as only early versions of bzip2 did.
    throw error.message.includes("obsolete") ? unsupported("bzip2 files with randomised blocks") : error;
  });
  return (chunk) => (chunk ? stream.write(chunk) : stream.end());
});

export const fromZstd = decoding("zstd", (emit) => {
  const stream = new Decompress((bytes) => emit(Buffer.from(bytes)));
  let isFirst = true;
  return (chunk) => {
    if (isFirst && chunk && zstdWindow(chunk) > MOST_BLOCK_BYTES)
      throw limitExceeded("A zstd file's window in bytes", MOST_BLOCK_BYTES);
    isFirst = false;
    stream.push(chunk ?? Buffer.of(), !chunk);
  };
});

/** The memory that a frame's header asks for: a window of its own, or else room for all its content. */
function zstdWindow(frame: Buffer): number {
  if (frame.readUInt32LE() !== 0xfd2fb528) return 0;
  const flags = frame[4];
  if ((flags & 0x20) === 0) return 2 ** (10 + (frame[5] >> 3));
  return frame.readUIntLE(5 + [0, 1, 2, 4][flags & 3], [1, 2, 4, 6][flags >> 6]);
}

export const fromSnappy = fromBlocks("snappy", (piece, most) => snappy.uncompress(piece, most));

export const fromLz4 = fromBlocks("lz4", expandLz4);

export const toSnappy: Recoder = async function* (source) {
  for await (const chunk of source) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const plain = chunk.subarray(start, start + PIECE_BYTES);
      const [packed, lengths] = [snappy.compress(plain), Buffer.alloc(8)];
      lengths.writeUInt32BE(plain.length);
      lengths.writeUInt32BE(packed.length, 4);
      yield Buffer.concat([lengths, packed]);
    }
  }
};

/** Hadoop's framing: each block is its plain length, then compressed pieces that each start with their own length. */
function fromBlocks(name: string, expand: (piece: Buffer, most: number) => Buffer): Recoder {
  return decoding(name, (emit) => {
    let pending = Buffer.of();
    let missing = 0;
    return (chunk) => {
      if (!chunk && (missing > 0 || pending.length > 0)) throw damaged(name);
      pending = Buffer.concat([pending, chunk ?? Buffer.of()]);
      while (pending.length >= 4) {
        const length = pending.readUInt32BE();
        if (length > MOST_BLOCK_BYTES) throw damaged(name);
        const end = missing === 0 ? 4 : 4 + length;
        if (pending.length < end) return;
        const plain = missing === 0 ? undefined : expand(pending.subarray(4, end), missing);
        missing = plain ? missing - plain.length : length;
        pending = pending.subarray(end);
        if (missing < 0) throw damaged(name);
        if (plain) emit(plain);
      }
    };
  });
}

/** `start` makes a function that decodes each chunk as it is given one, and is given none at the end. */
function decoding(name: string, start: (emit: (plain: Buffer) => void) => (chunk?: Buffer) => void): Recoder {
  return async function* (source) {
    const ready: Buffer[] = [];
    const push = start((plain) => plain.length > 0 && ready.push(plain));
    const decode = (chunk?: Buffer) => {
      try {
        push(chunk);
      } catch (error) {
        throw error instanceof QueryError ? error : damaged(name);
      }
      return ready.splice(0);
    };
    for await (const chunk of source) yield* decode(chunk);
    yield* decode();
  };
}
