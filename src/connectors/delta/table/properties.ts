import { analysisError, unclassifiedError } from "../../../errors/query-error.js";
import { isEnabled, type Settings } from "../../../types/settings.js";
import type { TextMap } from "../log/actions.js";

/** A table property. `parse` gives undefined for a value that is not valid. */
export interface Property<T> {
  readonly key: string;
  readonly byDefault: T;
  parse(text: string): T | undefined;
}

/** By key in lower case. */
const KNOWN = new Map<string, Property<unknown>>();

function define<T>(name: string, byDefault: T, parse: Property<T>["parse"]): Property<T> {
  const property = { key: `delta.${name}`, byDefault, parse };
  KNOWN.set(property.key.toLowerCase(), property);
  return property;
}

const flag = (name: string, byDefault = false) =>
  define(name, byDefault, (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined));

const integer = (name: string, byDefault: number, least: number) =>
  define(name, byDefault, (text) => (/^[+-]?\d+$/.test(text) && Number(text) >= least ? Number(text) : undefined));

const choice = (name: string, ...choices: string[]) =>
  define(name, choices[0], (text) => choices.find((each) => each.toLowerCase() === text.toLowerCase()));

const DAY = 86_400_000;
const UNITS = {
  microsecond: 0.001,
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY,
  week: 7 * DAY,
};

/** Such as `interval 7 days`, in milliseconds. */
const duration = (name: string, byDefault: number) =>
  define(name, byDefault, (text) => {
    let total = 0;
    const rest = text
      .toLowerCase()
      .replace(/^\s*interval\b/, "")
      .replace(
        new RegExp(`(\\d+)\\s+(${Object.keys(UNITS).join("|")})s?\\b`, "g"),
        (_, count, unit: keyof typeof UNITS) => {
          total += count * UNITS[unit];
          return "";
        },
      );
    return rest.trim() === "" && /\d/.test(text) ? total : undefined;
  });

export const APPEND_ONLY = flag("appendOnly");
export const CHANGE_DATA_FEED = flag("enableChangeDataFeed");
export const CHECKPOINT_INTERVAL = integer("checkpointInterval", 10, 1);
export const CHECKPOINT_POLICY = choice("checkpointPolicy", "classic", "v2");
export const CLEANS_LOG = flag("enableExpiredLogCleanup", true);
export const COLUMN_MAPPING = choice("columnMapping.mode", "none", "name", "id");
export const DELETED_FILE_RETENTION = duration("deletedFileRetentionDuration", 7 * DAY);
export const DELETION_VECTORS = flag("enableDeletionVectors");
export const ICEBERG_COMPATIBILITY = [1, 2, 3].map((version) => flag(`enableIcebergCompatV${version}`));
export const IN_COMMIT_TIMESTAMPS = flag("enableInCommitTimestamps");
export const IN_COMMIT_TIMESTAMPS_SINCE = integer("inCommitTimestampEnablementVersion", 0, 0);
export const INDEXED_COLUMNS = integer("dataSkippingNumIndexedCols", 32, -1);
export const LOG_RETENTION = duration("logRetentionDuration", 30 * DAY);
export const MAX_COLUMN_ID = integer("columnMapping.maxColumnId", 0, 0);
export const PREFIX_LENGTH = integer("randomPrefixLength", 2, 1);
export const RANDOM_PREFIXES = flag("randomizeFilePrefixes");
export const ROW_TRACKING = flag("enableRowTracking");
export const STATS_COLUMNS = define("dataSkippingStatsColumns", "", String);
export const STRING_PREFIX_LENGTH = integer("dataSkippingStringPrefixLength", 32, 0);
export const SYMLINK_MANIFESTS = flag("compatibility.symlinkFormatManifest.enabled");
export const TRANSACTION_RETENTION = duration("setTransactionRetentionDuration", Infinity);
export const TYPE_WIDENING = flag("enableTypeWidening");
export const VARIANT_SHREDDING = flag("enableVariantShredding");
export const WRITES_PARTITION_COLUMNS = flag("writePartitionColumnsToParquet", true);

choice("isolationLevel", "Serializable");
choice("autoOptimize.autoCompact", "false", "true");
for (const name of ["minReaderVersion", "minWriterVersion"]) integer(name, 1, 1);
for (const name of ["inCommitTimestampEnablementTimestamp", "requireCheckpointProtectionBeforeVersion"])
  integer(name, 0, 0);
for (const name of ["sample", "checkpoint"]) duration(`${name}RetentionDuration`, 0);
duration("dropFeatureTruncateHistory.retentionDuration", 0);
for (const name of ["universalFormat.enabledFormats", "parquet.format.version"]) define(name, "", String);
for (const name of `autoOptimize autoOptimize.optimizeWrite checkpoint.writeStatsAsJson checkpoint.writeStatsAsStruct
  enableFullRetentionRollback enableChangeDataCapture ignoreProtocolDefaults rowTrackingSuspended`.split(/\s+/))
  flag(name);

export const CONSTRAINT_PREFIX = "delta.constraints.";
export const FEATURE_PREFIX = "delta.feature.";

/** Checks the properties that a user gives, and spells Delta's own as it does. */
export function checkedProperties(given: TextMap, settings: Settings): TextMap {
  return Object.fromEntries(Object.entries(given).map(([key, value]) => [checkedKey(key, value, settings), value]));
}

/** The spelling under which a table holds a property. */
export function storedKey(key: string): string {
  return KNOWN.get(key.toLowerCase())?.key ?? key;
}

function checkedKey(key: string, value: string, settings: Settings): string {
  const lower = key.toLowerCase();
  if (!lower.startsWith("delta.") || lower.startsWith(FEATURE_PREFIX) || lower.startsWith(CONSTRAINT_PREFIX))
    return key;
  const property = KNOWN.get(lower);
  const disableCheckConfig = "spark.databricks.delta.allowArbitraryProperties.enabled";
  if (!property && !isEnabled(settings, disableCheckConfig)) {
    const detail = `Delta has no table property ${key}. Set ${disableCheckConfig} to keep it all the same.`;
    throw analysisError("DELTA_UNKNOWN_CONFIGURATION", detail, { config: key, disableCheckConfig });
  }
  if (property && property.parse(value) === undefined)
    throw unclassifiedError("IllegalArgumentException", `The table property ${property.key} cannot be '${value}'.`);
  return property?.key ?? key;
}

/** What the session gives each new table, through `spark.databricks.delta.properties.defaults.*`. */
export function defaultProperties({ overrides }: Settings): TextMap {
  const prefix = "spark.databricks.delta.properties.defaults.";
  return Object.fromEntries(
    Object.entries(overrides).flatMap(([key, value]) => {
      const name = `delta.${key.slice(prefix.length)}`;
      const isKnown = KNOWN.has(name.toLowerCase()) || name.startsWith(FEATURE_PREFIX);
      return key.startsWith(prefix) && isKnown && value !== undefined ? [[storedKey(name), value]] : [];
    }),
  );
}
