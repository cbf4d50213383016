import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { unsupported } from "../../../errors/query-error.js";
import { codecOption } from "../../../functions/documents/options.js";
import type { Relation, SqlText } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, decimalType, type Field, MAX_PRECISION, structType } from "../../../types/data-type.js";
import { isEnabled, SPARK_VERSION } from "../../../types/settings.js";
import { typeToJson } from "../../../types/type-json.js";
import { hasEngineNames } from "../column-names.js";
import type { FileContext } from "../context.js";
import type { FileWriter, WriteRequest } from "../format.js";
import { withBinaryStrings } from "./binary-strings.js";
import { eachElementSql } from "./column-sql.js";
import { fieldIdsSql } from "./field-ids.js";
import { SCHEMA_KEY, VERSION_KEY } from "./footer.js";
import { decimalsOf, restorePrecisions } from "./legacy-decimals.js";
import { writeInOrder } from "./ordered-files.js";
import { folderKeys, moveParts } from "./split-files.js";
import { type WrittenCalendar, writtenCalendar } from "./written-calendars.js";

/** Spark's name for each codec, then DuckDB's, and what it adds to a file's name. */
const CODECS: Readonly<Record<string, readonly [engineName: string, extension: string] | undefined>> = {
  none: ["uncompressed", ""],
  uncompressed: ["uncompressed", ""],
  snappy: ["snappy", ".snappy"],
  gzip: ["gzip", ".gz"],
  zstd: ["zstd", ".zstd"],
  lz4: ["lz4_raw", ".lz4raw"],
  lz4_raw: ["lz4_raw", ".lz4raw"],
  // Spark reads these only with libraries that it does not come with.
  brotli: undefined,
  lzo: undefined,
};

export function parquetWriter(fields: readonly Field[], options: Options, context: FileContext): FileWriter {
  const { settings, executor, run } = context;
  if (!hasEngineNames(structType(fields)))
    throw unsupported("writing Parquet fields whose names are empty or differ only in letter case");
  const inMillis = settings.overrides["spark.sql.parquet.outputTimestampType"] === "TIMESTAMP_MILLIS";
  const name =
    options.compression ?? options["parquet.compression"] ?? settings.overrides["spark.sql.parquet.compression.codec"];
  const codec = CODECS[codecOption(name ?? "snappy", Object.keys(CODECS))];
  if (!codec) throw unsupported(`the compression ${name}`);
  const calendar = writtenCalendar(structType(fields), settings);
  const isLegacy = isEnabled(settings, "spark.sql.parquet.writeLegacyFormat");
  const widened = isLegacy ? decimalsOf(structType(fields)) : [];
  const fileOptions = (text: SqlText) => {
    const notes = { [SCHEMA_KEY]: typeToJson(structType(fields)), [VERSION_KEY]: SPARK_VERSION, ...calendar.notes };
    const pairs = Object.entries(notes).map(([key, value]) => `'${key}': ${text.string(value)}`);
    const ids =
      isEnabled(settings, "spark.sql.parquet.fieldId.write.enabled", true) && fieldIdsSql(structType(fields), text);
    return `FORMAT parquet, COMPRESSION ${codec[0]}, KV_METADATA {${pairs.join(", ")}}${ids ? `, FIELD_IDS ${ids}` : ""}`;
  };

  async function write(request: WriteRequest): Promise<void> {
    const isSplit = request.relation.columns.length > fields.length;
    const target = isSplit ? join(request.scratch, "parts") : request.newFile([]);
    const statement = (source: string, columns: readonly string[], text: SqlText, binaries?: Relation) => {
      const stored = binaries ? fields.map((member, i) => ({ ...member, type: binaries.columns[i].type })) : fields;
      const values = storedMembers(stored, (i) => columns[i], { text, inMillis, calendar, isLegacy }, 0).map(
        ([name, sql]) => `${sql} AS ${name}`,
      );
      const prefix = `k${randomBytes(2).toString("hex")}`;
      const keys = isSplit ? folderKeys(columns.slice(fields.length), request) : [];
      const items = [...values, ...keys.map((key, i) => `${key} AS ${prefix}${i}`)];
      const split = isSplit ? `, OVERWRITE, PARTITION_BY (${keys.map((_, i) => prefix + i)})` : "";
      return `COPY (SELECT ${items.join(", ")} FROM ${source}) TO ${text.string(target)} (${fileOptions(text)}${split})`;
    };
    // The schema in the footer has Spark read such binaries as strings again.
    const withBinaries = (relation: Relation) => withBinaryStrings(relation, fields.length, settings);
    await executor.copyTo(request.relation, { statement, withBinaries }, run);
    const paths = isSplit ? moveParts(request, request.relation.columns.length - fields.length) : [target];
    if (widened.length > 0) for (const path of paths) await restorePrecisions(path, widened);
  }
  return {
    extension: `${codec[1]}.parquet`,
    write: (request) =>
      writeInOrder(request, fields.length, write, context).catch((error) => {
        throw calendar.explain(error, request.scratch);
      }),
  };
}

interface Writing {
  readonly text: SqlText;
  readonly calendar: WrittenCalendar;
  /** Whether timestamps lose what is finer than a millisecond. */
  readonly inMillis: boolean;
  readonly isLegacy: boolean;
}

/**
 * The quoted name and the value of each field. DuckDB cannot mark a column as VOID, so such fields stand only in the
 * schema that is noted in the footer, and Spark reads them as it does any that a file lacks.
 */
function storedMembers(
  fields: readonly Field[],
  sqlAt: (index: number) => string,
  writing: Writing,
  depth: number,
): string[][] {
  const members = fields.flatMap(({ name, type }, i) =>
    type.kind === "null" ? [] : [[writing.text.identifier(name), storedSql(sqlAt(i), type, writing, depth)]],
  );
  return members.length > 0 ? members : [["__placeholder", "CAST(NULL AS BOOLEAN)"]];
}

/** SQL that gives an engine value its names and Parquet's types. */
function storedSql(sql: string, type: DataType, writing: Writing, depth: number): string {
  const { text, inMillis, calendar } = writing;
  const item = `e${depth}`;
  const inner = (part: string, partType: DataType) => storedSql(part, partType, writing, depth + 1);
  const struct = (members: readonly string[]) =>
    `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${members.join(", ")}) END`;
  const member = (of: string, i: number) => `struct_extract_at(${of}, ${i + 1})`;
  switch (type.kind) {
    case "decimal":
      return `CAST(${sql} AS ${text.type(writing.isLegacy ? decimalType(MAX_PRECISION, type.scale) : type)})`;
    case "date":
      return `CAST(${calendar.date(sql)} AS DATE)`;
    case "time":
      return `(TIME '00:00:00' + to_microseconds(${sql} // 1000))`;
    case "geometry":
    case "geography":
      // DuckDB cannot annotate these as Spark does, so their type stands only in the schema that is noted in the footer.
      return member(sql, 1);
    case "timestamp": {
      const stored = calendar.timestamp(sql);
      return `make_timestamptz(epoch_us(${inMillis ? `date_trunc('millisecond', ${stored})` : stored}))`;
    }
    case "array":
      return eachElementSql(sql, item, inner(item, type.element), type.element, text);
    case "map": {
      const entry = `struct_pack(k := ${inner(member(item, 0), type.key)}, v := ${inner(member(item, 1), type.value)})`;
      return `map_from_entries(list_transform(${sql}, lambda ${item}: ${entry}))`;
    }
    case "struct":
      return struct(
        storedMembers(type.fields, (i) => member(sql, i), writing, depth + 1).map((pair) => pair.join(" := ")),
      );
    case "null":
      throw unsupported("writing arrays or maps of VOID to Parquet; cast them to another type");
    case "variant":
      return struct([`"value" := ${member(sql, 0)}`, `metadata := ${member(sql, 1)}`]);
    default:
      return `CAST(${sql} AS ${text.type(type)})`;
  }
}
