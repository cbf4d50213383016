import { analysisError, illegalArgumentError } from "../../../errors/query-error.js";
import { avroSchemaOf, isAvroName } from "../../../functions/documents/avro/avro-types.js";
import { type Encode, encoder } from "../../../functions/documents/avro/encoder.js";
import { avroOptions, rebaseModeInWrite } from "../../../functions/documents/avro/options.js";
import { parseAvroSchema, withoutComments } from "../../../functions/documents/avro/schema.js";
import { writingCalendar } from "../../../functions/documents/calendars.js";
import type { Options } from "../../../plan/relation-node.js";
import { childTypes, type DataType, type Field, structType } from "../../../types/data-type.js";
import { LEGACY_DATETIME_NOTE, VERSION_NOTE, ZONE_NOTE } from "../../../types/datetime/rebase.js";
import { hostZone } from "../../../types/datetime/zones.js";
import { SPARK_VERSION } from "../../../types/settings.js";
import { quoteName } from "../../../types/type-names.js";
import type { FileContext } from "../context.js";
import type { FileWriter } from "../format.js";
import { type FileEncoder, writeRows } from "../row-writing.js";
import { avroCodec } from "./codecs.js";
import { ContainerWriter } from "./container.js";

const CODECS = ["uncompressed", "deflate", "snappy", "zstandard", "bzip2", "xz"];

/** `given` is the JSON of the schema that the options ask for. */
export async function avroWriter(
  fields: readonly Field[],
  given: string | undefined,
  options: Options,
  context: FileContext,
): Promise<FileWriter> {
  const { settings } = context;
  const type = structType(fields);
  checkNames(type);
  const text = given ?? JSON.stringify(avroSchemaOf(type, false, options.recordname, options.recordnamespace));
  const schema = parseAvroSchema(text);
  const compression = compressionOption(options, context);
  const codecName = compression === "uncompressed" ? "null" : compression;
  const level = settings.overrides[`spark.sql.avro.${compression}.level`];
  const codec = await avroCodec(codecName, level === undefined ? undefined : Number(level));
  const [mode, zone] = [rebaseModeInWrite(settings), hostZone()];
  const conversion = { ...avroOptions(options), settings, calendar: writingCalendar({ format: "Avro", mode, zone }) };
  const metadata = {
    "avro.schema": withoutComments(text),
    "avro.codec": codecName,
    [VERSION_NOTE]: SPARK_VERSION,
    ...(mode === "LEGACY" && { [LEGACY_DATETIME_NOTE]: "", [ZONE_NOTE]: zone }),
  };
  let encode: Encode | undefined;

  function open(): FileEncoder {
    const container = new ContainerWriter(metadata, codec);
    return {
      add(row) {
        const start = container.record.length;
        // Spark finds a schema that does not suit the rows only when it writes one.
        encode ??= encoder(type, schema, conversion);
        encode(container.record, row);
        const size = container.record.length - start;
        container.endRecord();
        return size;
      },
      take: () => container.take(),
    };
  }
  return {
    extension: `${codecName === "null" ? "" : `.${compression}`}.avro`,
    write: async (request) => void (await writeRows(request, { width: fields.length, open }, context)),
  };
}

function compressionOption(options: Options, { settings }: FileContext): string {
  const written = options.compression ?? settings.overrides["spark.sql.avro.compression.codec"] ?? "snappy";
  const codecName = written.toLowerCase();
  if (CODECS.includes(codecName)) return codecName;
  const detail = `Avro has no compression named ${written}. Choose from ${CODECS.join(", ")}.`;
  throw illegalArgumentError("CODEC_SHORT_NAME_NOT_FOUND", detail, { codecName });
}

function checkNames(type: DataType): void {
  const misfit = type.kind === "struct" && type.fields.find(({ name }) => !isAvroName(name));
  if (misfit) {
    const columnName = quoteName(misfit.name);
    const detail = `${columnName} cannot be a name in Avro, which takes letters, digits and _, and no digit first.`;
    throw analysisError("INVALID_COLUMN_NAME_AS_PATH", detail, { datasource: "AvroFileFormat", columnName });
  }
  for (const child of childTypes(type)) checkNames(child);
}
