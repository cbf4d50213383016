import { isDataError, unclassifiedError } from "../../../errors/query-error.js";
import { recordLayout } from "../../../functions/documents/avro/decoder.js";
import { type AvroOptions, avroFlag, avroOptions } from "../../../functions/documents/avro/options.js";
import { type AvroRecord, type AvroSchema, shortName } from "../../../functions/documents/avro/schema.js";
import { incompatible, sqlTypeOf } from "../../../functions/documents/avro/sql-types.js";
import { type Calendar, readingCalendar, rebaseModeInRead } from "../../../functions/documents/calendars.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { uriOf } from "../../../storage/paths.js";
import type { Batch } from "../../../types/batch.js";
import type { Field } from "../../../types/data-type.js";
import { LEGACY_DATETIME_NOTE, VERSION_NOTE, ZONE_NOTE } from "../../../types/datetime/rebase.js";
import { hostZone } from "../../../types/datetime/zones.js";
import type { FileContext } from "../context.js";
import { ignoresFiles } from "../file-errors.js";
import type { FileReader, ReadRequest } from "../format.js";
import { hadoopOption } from "../hadoop-options.js";
import type { DataFile } from "../listing.js";
import { batchScan } from "../row-scan.js";
import { RecordBatcher } from "./columns.js";
import { type Container, openContainer } from "./container.js";

const NEEDS_EXTENSION = "avro.mapred.ignore.inputs.without.extension";
/** A batch of long records ends early, once it has this many bytes of them. */
const MOST_BATCH_BYTES = 16 << 20;

export class AvroReader implements FileReader {
  private readonly mapping: AvroOptions;
  private readonly takesAnyName: boolean;

  /** `wanted` is the schema that the options give, which files are then read with in place of their own. */
  constructor(
    private readonly wanted: AvroSchema | undefined,
    private readonly options: Options,
    private readonly context: FileContext,
  ) {
    const needs = hadoopOption(options, NEEDS_EXTENSION, context.settings);
    this.mapping = avroOptions(options);
    this.takesAnyName = avroFlag(options, "ignoreExtension", needs?.toLowerCase() !== "true");
  }

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    const schema = this.wanted ?? (await this.firstSchema(files));
    const type = sqlTypeOf(schema, this.mapping, this.context.settings);
    if (type.kind !== "struct") throw notRecords(schema);
    return type.fields;
  }

  async read(request: ReadRequest): Promise<Plan> {
    return batchScan("Avro files", request, {
      options: this.options,
      settings: this.context.settings,
      read: (file) => this.batches(file, request),
    });
  }

  private isAvro({ path }: DataFile): boolean {
    return this.takesAnyName || path.endsWith(".avro");
  }

  private async firstSchema(files: readonly DataFile[]): Promise<AvroSchema> {
    const { storage, settings } = this.context;
    for (const { path } of files.filter((file) => this.isAvro(file))) {
      try {
        const { schema, close } = await openContainer(storage.read(path));
        await close();
        return schema;
      } catch (error) {
        if (!isDataError(error)) throw error;
        if (!ignoresFiles("ignoreCorruptFiles", this.options, settings))
          throw unclassifiedError("SparkException", `Could not read ${uriOf(path)}. ${error.detail}`);
      }
    }
    throw unclassifiedError("JavaException", "No Avro files were found to take a schema from.");
  }

  private async *batches(file: DataFile, { fields, used }: ReadRequest): AsyncIterable<Batch> {
    if (!this.isAvro(file)) return;
    const { storage, settings } = this.context;
    const container = await openContainer(storage.read(file.path));
    try {
      const [written, wanted] = [container.schema, this.wanted ?? container.schema].map(requireRecord);
      const conversion = { settings, isPositional: this.mapping.isPositional, calendar: this.calendarOf(container) };
      const layout = recordLayout([written, wanted], fields, used, [], conversion);
      yield* batchesOf(container, new RecordBatcher(written, layout, conversion));
    } finally {
      await container.close();
    }
  }

  private calendarOf({ metadata }: Container): Calendar | undefined {
    const version = metadata.get(VERSION_NOTE);
    const isLegacy = version !== undefined && (version < "3.0" || metadata.has(LEGACY_DATETIME_NOTE));
    const noted = isLegacy ? "LEGACY" : "CORRECTED";
    const mode = version ? noted : rebaseModeInRead("Avro", "datetime", this.options, this.context.settings);
    return readingCalendar({ format: "Avro", mode, zone: metadata.get(ZONE_NOTE) ?? hostZone() });
  }
}

/** The blocks before a damaged one come first, since `ignoreCorruptFiles` keeps them. */
async function* batchesOf(container: Container, batcher: RecordBatcher): AsyncIterable<Batch> {
  let bytes = 0;
  try {
    for await (const { count, input } of container.blocks()) {
      bytes += input.remaining;
      for (let left = count; left > 0; ) {
        left -= batcher.read(input, left);
        if (!batcher.isFull && bytes < MOST_BATCH_BYTES) continue;
        bytes = 0;
        yield batcher.take();
      }
      if (input.remaining > 0) throw input.damaged("a block is longer than its records");
    }
  } catch (error) {
    yield batcher.take();
    throw error;
  }
  yield batcher.take();
}

function requireRecord(schema: AvroSchema): AvroRecord {
  if (schema.kind !== "record") throw notRecords(schema);
  return schema;
}

function notRecords(schema: AvroSchema) {
  return incompatible(`Rows come from Avro records, and this schema is of the type ${shortName(schema)}.`);
}
