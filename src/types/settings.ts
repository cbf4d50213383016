import { TIMESTAMP, type TimestampType } from "./data-type.js";

/** The release of Spark whose answers are the reference. */
export const SPARK_VERSION = "4.2.1";

/** The session settings that a statement is parsed and analysed under. Plans keep the snapshot they were made with. */
export interface Settings {
  readonly ansi: boolean;
  readonly caseSensitive: boolean;
  readonly timeZone: string;
  /** What the word TIMESTAMP means. */
  readonly timestampType: TimestampType;
  /** The DEFAULT COLLATION of the table, view or function whose SQL this is. */
  readonly defaultCollation?: string;
  /** Every setting that the user has set, by its full key. Booleans are in lower case. */
  readonly overrides: Readonly<Record<string, string | undefined>>;
}

export const DEFAULT_SETTINGS: Settings = {
  ansi: true,
  caseSensitive: false,
  timeZone: "UTC",
  timestampType: TIMESTAMP,
  overrides: {},
};

/** The value of a boolean setting. */
export function isEnabled(settings: Settings, key: string, byDefault = false): boolean {
  const value = settings.overrides[key];
  return value === undefined ? byDefault : value === "true";
}

/** Whether DataFrames follow the rules of a classic session, and not those of Spark Connect. */
export function isClassic(settings: Settings): boolean {
  return isEnabled(settings, "spark.emberline.classicDataFrames");
}

/** Whether Hive tables may be made. The server's own setting is fixed at its start, so a session has one of its own. */
export function hasHiveSupport(settings: Settings): boolean {
  const implementation = settings.overrides["spark.sql.catalogImplementation"];
  return implementation === "hive" || isEnabled(settings, "spark.emberline.hiveSupport");
}

/** Whether CHAR(n) and VARCHAR(n) are just other names for STRING. */
export function ignoresLengths(settings: Settings): boolean {
  return isEnabled(settings, "spark.sql.legacy.charVarcharAsString");
}
