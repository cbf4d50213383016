import { analysisError, illegalArgumentError, unsupported } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { readsChangeFeed } from "../change-feed/options.js";
import { flag, illegalOption } from "../write/options.js";

export interface SourceOptions {
  readonly maxFiles: number;
  readonly maxBytes: number;
  /** With neither, the stream starts with all the rows that the table has. */
  readonly startingVersion?: number | "latest";
  readonly startingTimestamp?: string;
  readonly readsChanges: boolean;
  /** Whether a commit may remove files: if it adds none, or also if it does. */
  readonly allowsDeletes: boolean;
  readonly allowsChanges: boolean;
  /** Whether the files that such a commit adds are passed over. */
  readonly skipsChanges: boolean;
  readonly failsOnDataLoss: boolean;
}

const USUAL_MAX_FILES = 1000;

export function sourceOptions(options: Options): SourceOptions {
  if (options.versionasof !== undefined || options.timestampasof !== undefined)
    throw analysisError(
      "DELTA_UNSUPPORTED_TIME_TRAVEL_VIEWS",
      "A stream takes startingVersion or startingTimestamp instead.",
    );
  const lacked = ["schemaTrackingLocation", "schemaLocation", "excludeRegex"].find(
    (name) => name.toLowerCase() in options,
  );
  if (lacked) throw unsupported(`the option ${lacked} of a Delta stream`);
  const { startingversion, startingtimestamp, maxfilespertrigger: files, maxbytespertrigger: bytes } = options;
  if (startingversion !== undefined && startingtimestamp !== undefined) {
    const parameters = { version: "startingVersion", timestamp: "startingTimestamp" };
    const detail = "Give either startingVersion or startingTimestamp, not both.";
    throw illegalArgumentError("DELTA_STARTING_VERSION_AND_TIMESTAMP_BOTH_SET", detail, parameters);
  }
  const skipsChanges = flag(options, "skipChangeCommits") ?? false;
  const allowsChanges = skipsChanges || ["ignoreChanges", "ignoreFileDeletion"].some((name) => flag(options, name));
  return {
    maxFiles: files !== undefined ? fileCount(files) : bytes === undefined ? USUAL_MAX_FILES : Infinity,
    maxBytes: bytes === undefined ? Infinity : byteCount(bytes),
    startingVersion: startingversion === undefined ? undefined : version(startingversion),
    startingTimestamp: startingtimestamp,
    readsChanges: readsChangeFeed(options),
    allowsDeletes: allowsChanges || (flag(options, "ignoreDeletes") ?? false),
    allowsChanges,
    skipsChanges,
    failsOnDataLoss: flag(options, "failOnDataLoss") ?? true,
  };
}

function version(text: string): number | "latest" {
  if (text === "latest") return text;
  if (/^\+?\d+$/.test(text)) return Number(text);
  throw illegalOption("startingVersion", text, "must be greater than or equal to zero");
}

function fileCount(text: string): number {
  if (/^\+?\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw illegalOption("maxFilesPerTrigger", text, "must be a positive integer");
}

function byteCount(text: string): number {
  const [, digits, unit] = /^(\d+)([kmgtp]?)b?$/.exec(text.trim().toLowerCase()) ?? [];
  if (Number(digits) > 0) return Number(digits) * 1024 ** (unit ? "kmgtp".indexOf(unit) + 1 : 0);
  throw illegalOption("maxBytesPerTrigger", text, "must be a size configuration such as '10g'");
}
