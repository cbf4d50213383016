import { unsupported } from "../../../errors/query-error.js";
import { codecOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";
import { containsType, structType } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { Format } from "../format.js";
import { writeRows } from "../row-writing.js";
import { OrcEncoder } from "./file-encoder.js";
import { COMPRESSIONS, type Compression } from "./messages.js";
import { OrcReader } from "./reader.js";
import { orcCodec } from "./streams.js";
import { WRITTEN_KINDS } from "./types.js";

const STRIPE_BYTES = 32 << 20;

export const format: Format = {
  name: "ORC",
  holds: (type) => !containsType(type, ({ kind }) => WRITTEN_KINDS[kind] === undefined),
  reader: async (options, context) => new OrcReader(options, context),

  async writer(fields, options, context) {
    if (options["orc.encrypt"] !== undefined) throw unsupported("ORC files with encrypted columns");
    const compression = compressionOption(options, context.settings);
    const codec = await orcCodec(compression);
    const open = () => new OrcEncoder(structType(fields), compression, codec);
    const encoding = { width: fields.length, mostWaiting: STRIPE_BYTES, open };
    return {
      extension: `${codec ? `.${compression}` : ""}.orc`,
      write: async (request) => void (await writeRows(request, encoding, context)),
    };
  },
};

function compressionOption(options: Options, { overrides }: Settings): Compression {
  const written = options.compression ?? options["orc.compress"] ?? overrides["spark.sql.orc.compression.codec"];
  const name = codecOption(written ?? "zstd", ["uncompressed", ...COMPRESSIONS]);
  return COMPRESSIONS.find((known) => known === name) ?? "none";
}
