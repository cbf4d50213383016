import { analysisError, illegalArgumentError, unsupported } from "../../errors/query-error.js";
import { needsHive } from "../../parser/statements/tables.js";
import type { Properties } from "../../plan/command-parts.js";
import type { Options } from "../../plan/relation-node.js";
import { hasHiveSupport, type Settings } from "../../types/settings.js";

const HADOOP = "org.apache.hadoop";

/** The Java classes by which Hive knows each kind of file. */
const STORAGE = {
  parquet: {
    serde: `${HADOOP}.hive.ql.io.parquet.serde.ParquetHiveSerDe`,
    inputformat: `${HADOOP}.hive.ql.io.parquet.MapredParquetInputFormat`,
    outputformat: `${HADOOP}.hive.ql.io.parquet.MapredParquetOutputFormat`,
  },
  orc: {
    serde: `${HADOOP}.hive.ql.io.orc.OrcSerde`,
    inputformat: `${HADOOP}.hive.ql.io.orc.OrcInputFormat`,
    outputformat: `${HADOOP}.hive.ql.io.orc.OrcOutputFormat`,
  },
  textfile: {
    serde: `${HADOOP}.hive.serde2.lazy.LazySimpleSerDe`,
    inputformat: `${HADOOP}.mapred.TextInputFormat`,
    outputformat: `${HADOOP}.hive.ql.io.HiveIgnoreKeyTextOutputFormat`,
  },
};

/** Spark reads and writes these itself, as it does for a table that is not Hive's. */
const NATIVE_FORMATS = ["parquet", "orc"] as const;
const CLASS_OPTIONS = ["serde", "inputformat", "outputformat"] as const;
const OTHER_FILE_FORMATS = ["avro", "sequencefile", "rcfile"];

/** The options of `USING hive`, and the SerDe properties that they stand for. The misspelling is Hive's. */
const DELIMITERS: Readonly<Record<string, string | undefined>> = {
  fielddelim: "field.delim",
  escapedelim: "escape.delim",
  collectiondelim: "colelction.delim",
  mapkeydelim: "mapkey.delim",
  linedelim: "line.delim",
};

export function isHive(format: string | undefined): boolean {
  return format?.toLowerCase() === "hive";
}

/** The options that the catalog keeps for a new Hive table: its kind of file, and its SerDe's properties. */
export function hiveOptions(given: Properties, settings: Settings): Properties {
  if (!hasHiveSupport(settings)) throw needsHive("CREATE Hive TABLE (AS SELECT)");
  const entries = Object.entries(given).map(([key, value]) => [
    DELIMITERS[key.toLowerCase()] ?? key.toLowerCase(),
    value,
  ]);
  const { fileformat, serde, inputformat, outputformat, ...properties }: Options = Object.fromEntries(entries);
  const kind = (
    fileformat ??
    NATIVE_FORMATS.find((name) => inputformat === STORAGE[name].inputformat) ??
    "textfile"
  ).toLowerCase();
  if (OTHER_FILE_FORMATS.includes(kind)) throw unsupported(`Hive tables stored as ${kind.toUpperCase()}`);
  if (kind !== "parquet" && kind !== "orc" && kind !== "textfile")
    throw analysisError("_LEGACY_ERROR_TEMP_1059", `Hive has no file format ${fileformat}.`, {
      serdeInfo: fileformat ?? "",
    });
  const classes = { serde, inputformat, outputformat };
  const other = CLASS_OPTIONS.find((name) => classes[name] !== undefined && classes[name] !== STORAGE[kind][name]);
  if (other) throw unsupported(`Hive tables that use the Java class ${classes[other]}`);
  if ((properties["line.delim"] ?? "\n") !== "\n")
    throw illegalArgumentError(
      "_LEGACY_ERROR_UNCLASSIFIED",
      "The lines of a Hive table can end only with a line feed.",
    );
  // Hive replaces only the partitions that an overwrite fills, whatever the session's mode.
  return { "serialization.format": "1", ...properties, fileformat: kind, partitionoverwritemode: "dynamic" };
}

/** A Hive table's storage as Spark describes it. */
export function hiveStorage({ fileformat, partitionoverwritemode: _, ...properties }: Properties) {
  const native = nativeFormat(fileformat);
  return { ...STORAGE[native ?? "textfile"], source: native ?? "text", properties };
}

export function nativeFormat(fileformat: string | undefined): (typeof NATIVE_FORMATS)[number] | undefined {
  return NATIVE_FORMATS.find((name) => name === fileformat);
}
