// Deflate's blocks can be made apart and joined, so every core compresses a piece of one ordinary gzip stream.
import { promisify } from "node:util";
import { constants, crc32, deflateRaw } from "node:zlib";
import { CORES } from "../../../types/cores.js";

const PIECE_BYTES = 1 << 20;
/** Deflate, with no name, time or system. */
const HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const LAST_EMPTY_BLOCK = Buffer.of(3, 0);

const deflate = promisify(deflateRaw);

export async function* toGzip(source: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const underWay: Promise<Buffer>[] = [];
  let [checksum, size] = [0, 0];
  yield HEADER;
  for await (const piece of piecesOf(source)) {
    checksum = crc32(piece, checksum);
    size += piece.length;
    underWay.push(deflate(piece, { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: PIECE_BYTES }));
    if (underWay.length > CORES) yield* underWay.splice(0, 1);
  }
  yield* underWay;
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  yield Buffer.concat([LAST_EMPTY_BLOCK, trailer]);
}

async function* piecesOf(source: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const waiting: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    waiting.push(chunk);
    size += chunk.length;
    if (size < PIECE_BYTES) continue;
    yield Buffer.concat(waiting.splice(0));
    size = 0;
  }
  if (size > 0) yield Buffer.concat(waiting);
}
