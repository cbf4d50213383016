import { unclassifiedError } from "../../../errors/query-error.js";
import { booleanOption, choiceOption, textOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";
import { countOption, durationOption } from "../../stream-options.js";

export interface SourceOptions {
  readonly maxFiles: number;
  readonly maxBytes: number;
  readonly latestFirst: boolean;
  /** Files this much older than the newest that has been read are passed over, and need not be remembered. */
  readonly maxAgeMs: number;
  /** Whether two files of one name in different folders count as one. */
  readonly fileNameOnly: boolean;
  /** How many files of a listing are kept for later batches, which then need no listing of their own. */
  readonly maxCachedFiles: number;
  readonly discardCachedRatio: number;
  readonly cleanSource: "OFF" | "DELETE" | "ARCHIVE";
  readonly archive: string | undefined;
}

export function sourceOptions(options: Options): SourceOptions {
  const invalid = (detail: string) => unclassifiedError("IllegalArgumentException", detail);
  for (const name of ["modifiedBefore", "modifiedAfter"])
    if (textOption(options, name) !== undefined) throw invalid(`A stream of files takes no option ${name}.`);
  const maxFiles = countOption(options, "maxFilesPerTrigger", Infinity, 1);
  const maxBytes = countOption(options, "maxBytesPerTrigger", Infinity, 1);
  if (maxFiles < Infinity && maxBytes < Infinity)
    throw invalid("Give either maxFilesPerTrigger or maxBytesPerTrigger, not both.");
  const latestFirst = booleanOption(options, "latestFirst", false);
  const cleanSource = choiceOption(options, "cleanSource", ["OFF", "DELETE", "ARCHIVE"]);
  const archive = cleanSource === "ARCHIVE" ? textOption(options, "sourceArchiveDir") : undefined;
  if (cleanSource === "ARCHIVE" && archive === undefined) throw invalid("To archive files, give sourceArchiveDir.");
  // Taken newest first, the older files would otherwise expire while they wait.
  const isAgeless = latestFirst && Math.min(maxFiles, maxBytes) < Infinity;
  return {
    maxFiles,
    maxBytes,
    latestFirst,
    maxAgeMs: isAgeless ? Infinity : durationOption(options, "maxFileAge", "7d", "ms"),
    fileNameOnly: booleanOption(options, "fileNameOnly", false),
    maxCachedFiles: countOption(options, "maxCachedFiles", 10_000, 0),
    discardCachedRatio: Number(textOption(options, "discardCachedInputRatio") ?? 0.2),
    cleanSource,
    archive,
  };
}
