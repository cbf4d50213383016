import { crc32 } from "node:zlib";
import { QueryError } from "../../../errors/query-error.js";
import { invalidDocument } from "../../../functions/documents/malformed.js";
import { compressBzip2 } from "../blocks/bzip2.js";
import { codecLibraries, damagedBlock, loadCodec } from "../blocks/codecs.js";
import { compressXz } from "../blocks/xz.js";

/** Far above the 64 KB that writers aim for, so that a damaged length cannot ask for gigabytes. */
export const MOST_BLOCK_BYTES = 256 << 20;

export interface AvroCodec {
  expand(packed: Buffer): Buffer | Promise<Buffer>;
  compress(plain: Buffer): Buffer;
}

/** By the name that a file's header gives it. */
export async function avroCodec(name: string, level?: number): Promise<AvroCodec> {
  switch (name) {
    case "null":
      return { expand: (packed) => packed, compress: (plain) => plain };
    case "deflate":
    case "zstandard":
    case "snappy": {
      const { expand, compress } = await loadCodec(name === "zstandard" ? "zstd" : name, level);
      const codec = { expand: (packed: Buffer) => expand(packed, MOST_BLOCK_BYTES), compress };
      return name === "snappy" ? withChecksum(codec) : codec;
    }
    case "bzip2": {
      const { fromBzip2 } = await import("../lines/codecs.js");
      return { expand: (packed) => gather(name, fromBzip2(streamOf(packed))), compress: compressBzip2 };
    }
    case "xz": {
      const { XzReadableStream } = codecLibraries();
      return {
        expand: (packed) => gather(name, new XzReadableStream(new Blob([packed]).stream())),
        compress: compressXz,
      };
    }
    default:
      throw invalidDocument("Avro file", `it names an unknown codec, ${name}.`);
  }
}

/** A snappy block ends with the CRC-32 of its plain bytes. */
function withChecksum({ expand, compress }: AvroCodec): AvroCodec {
  return {
    async expand(packed) {
      const plain = await expand(packed.subarray(0, -4));
      if (packed.length < 4 || crc32(plain) !== packed.readUInt32BE(packed.length - 4)) throw damagedBlock("snappy");
      return plain;
    },
    compress(plain) {
      const checksum = Buffer.alloc(4);
      checksum.writeUInt32BE(crc32(plain));
      return Buffer.concat([compress(plain), checksum]);
    },
  };
}

async function* streamOf(bytes: Buffer): AsyncIterable<Buffer> {
  yield bytes;
}

async function gather(codec: string, pieces: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const all: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const piece of pieces) {
      all.push(piece);
      length += piece.length;
      if (length > MOST_BLOCK_BYTES) throw damagedBlock(codec);
    }
  } catch (error) {
    throw error instanceof QueryError ? error : damagedBlock(codec);
  }
  return Buffer.concat(all);
}
