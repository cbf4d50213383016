// Compression of one block at a time, as inside Avro and ORC files.

import { createRequire } from "node:module";
import * as zlib from "node:zlib";
import { snappyUncompressor } from "hysnappy";
import lz4 from "lz4js";
import snappy from "snappyjs";
import { QueryError } from "../../../errors/query-error.js";
import { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import { invalidDocument } from "../../../functions/documents/malformed.js";
import { asBuffer } from "../../../types/utf8.js";
import { compressLzo, expandLzo } from "./lzo.js";

export interface BlockCodec {
  /** Fails if the block is damaged, or would be longer than `most`. */
  expand(packed: Buffer, most: number): Buffer;
  compress(plain: Buffer): Buffer;
}

export type CodecName = "deflate" | "snappy" | "lz4" | "lzo" | "brotli" | "zstd";

interface Libraries {
  readonly zstd: typeof import("@bokuweb/zstd-wasm");
  readonly XzReadableStream: new (packed: ReadableStream<Uint8Array>) => AsyncIterable<Uint8Array>;
}

export const codecLibraries = (): Libraries => createRequire(import.meta.url)("./codec-libraries.cjs");

/** `level` is the codec's own measure of effort, where it has one. */
export async function loadCodec(name: CodecName, level?: number): Promise<BlockCodec> {
  const codec = name === "zstd" ? await zstdCodec(level) : plainCodec(name, level);
  return {
    compress: codec.compress,
    expand(packed, most) {
      try {
        const plain = codec.expand(packed, most);
        if (plain.length <= most) return plain;
      } catch (error) {
        if (error instanceof QueryError) throw error;
      }
      throw damagedBlock(name);
    },
  };
}

export function damagedBlock(codec: string): QueryError {
  return invalidDocument(`block of ${codec} data`, "it is damaged, or is too long.");
}

function plainCodec(name: Exclude<CodecName, "zstd">, level?: number): BlockCodec {
  switch (name) {
    case "deflate":
      return {
        expand: (packed, most) => zlib.inflateRawSync(packed, { maxOutputLength: most, chunkSize: 64 << 10 }),
        compress: (plain) => zlib.deflateRawSync(plain, { level }),
      };
    case "brotli":
      return {
        expand: (packed, most) => zlib.brotliDecompressSync(packed, { maxOutputLength: most }),
        compress: (plain) => zlib.brotliCompressSync(plain, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } }),
      };
    case "snappy":
      return { expand: snappyExpander(), compress: (plain) => snappy.compress(plain) };
    case "lz4":
      return { expand: expandLz4, compress: compressLz4 };
    case "lzo":
      return { expand: expandLzo, compress: compressLzo };
  }
}

/** This library cannot compress, but expands several times faster than the one that can. */
function snappyExpander(): BlockCodec["expand"] {
  const expand = snappyUncompressor();
  return (packed, most) => {
    const stated = new ByteReader(packed, "block of snappy data").varint() >>> 0;
    if (stated > most) throw damagedBlock("snappy");
    return asBuffer(expand(packed, stated));
  };
}

export function expandLz4(packed: Buffer, most: number): Buffer {
  const plain = Buffer.alloc(most);
  const length = lz4.decompressBlock(packed, plain, 0, packed.length, 0);
  if (length > most) throw damagedBlock("lz4");
  return plain.subarray(0, length);
}

/** Gives the plain bytes themselves if they do not shrink. */
function compressLz4(plain: Buffer): Buffer {
  const packed = Buffer.alloc(lz4.compressBound(plain.length));
  const length = lz4.compressBlock(plain, packed, 0, plain.length, new Uint32Array(1 << 16));
  return length === 0 ? plain : packed.subarray(0, length);
}

let zstdReady: Promise<void> | undefined;

async function zstdCodec(level = 3): Promise<BlockCodec> {
  const { zstd } = codecLibraries();
  zstdReady ??= zstd.init();
  await zstdReady;
  return {
    compress: (plain) => asBuffer(zstd.compress(plain, level)),
    expand(packed, most) {
      // The library takes the size in a frame's header on trust.
      const stated = statedSize(packed);
      if (stated !== undefined && stated > most) throw damagedBlock("zstd");
      for (let room = Math.min(1 << 18, most); ; room = Math.min(room * 8, most)) {
        try {
          return asBuffer(zstd.decompress(packed, { defaultHeapSize: room }));
        } catch (error) {
          if (stated !== undefined || room === most) throw error;
        }
      }
    },
  };
}

/** The length of a zstd frame's content, if its header gives one. */
function statedSize(frame: Buffer): number | undefined {
  const flags = frame[4];
  const isOneSegment = (flags & 0x20) !== 0;
  const isValid = frame.readUInt32LE() === 0xfd2fb528 && (flags & 0x08) === 0 && (isOneSegment || frame[5] < 160);
  if (!isValid) throw damagedBlock("zstd");
  const width = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const start = (isOneSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  if (frame.length < start + width) throw damagedBlock("zstd");
  if (width === 8) return Number(frame.readBigUInt64LE(start));
  return width === 0 ? undefined : frame.readUIntLE(start, width) + (width === 2 ? 256 : 0);
}
