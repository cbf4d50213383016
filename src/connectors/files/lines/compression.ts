import { extname } from "node:path";
import { pipeline, type Transform } from "node:stream";
import { createDeflate, createGunzip, createInflate } from "node:zlib";
import { unsupported } from "../../../errors/query-error.js";
import { codecOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";
import { toGzip } from "./parallel-gzip.js";

export type Recoder = (source: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;

export interface Compression {
  readonly name: string;
  readonly extension: string;
  /** Absent where we refuse. */
  readonly compress?: Recoder;
  readonly decompress: Recoder;
}

const CHUNK = { chunkSize: 256 * 1024 };

/** The pipeline hands any error on to its last stream, whose reader then gets it. */
const through =
  (create: (options: typeof CHUNK) => Transform): Recoder =>
  (source) =>
    pipeline(source, create(CHUNK), () => {});

const loaded = (name: keyof typeof import("./codecs.js")): Recoder =>
  async function* (source) {
    yield* (await import("./codecs.js"))[name](source);
  };

const WRITTEN_BY_SPARK: readonly Compression[] = [
  { name: "gzip", extension: ".gz", compress: toGzip, decompress: through(createGunzip) },
  { name: "deflate", extension: ".deflate", compress: through(createDeflate), decompress: through(createInflate) },
  { name: "snappy", extension: ".snappy", compress: loaded("toSnappy"), decompress: loaded("fromSnappy") },
  { name: "bzip2", extension: ".bz2", decompress: loaded("fromBzip2") },
  { name: "lz4", extension: ".lz4", decompress: loaded("fromLz4") },
];
const COMPRESSIONS = [...WRITTEN_BY_SPARK, { name: "zstd", extension: ".zst", decompress: loaded("fromZstd") }];

/** As in Hadoop, the end of a file's name says how it is compressed. */
export function compressionOf(path: string): Compression | undefined {
  const extension = extname(path).toLowerCase();
  return COMPRESSIONS.find((known) => known.extension === extension || `.${known.name}` === extension);
}

export function compressionOption(options: Options): Compression | undefined {
  const written = (options.compression ?? options.codec ?? "none").replace(
    /^org\.apache\.hadoop\.io\.compress\.(\w+)Codec$/,
    "$1",
  );
  const name = codecOption(written, ["none", "uncompressed", ...WRITTEN_BY_SPARK.map((known) => known.name)]);
  return COMPRESSIONS.find((known) => known.name === name);
}

export function compressor({ name, compress }: Compression): Recoder {
  if (!compress) throw unsupported(`writing text files compressed with ${name}`);
  return compress;
}
