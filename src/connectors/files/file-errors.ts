import { cancelled } from "../../errors/execution-errors.js";
import { isError } from "../../errors/is-error.js";
import { isDataError, QueryError, sparkException } from "../../errors/query-error.js";
import { booleanOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import { errorCode, UnfinishedCommit } from "../../storage/errors.js";
import { STAGING } from "../../storage/file-system.js";
import { qualified, uriOf } from "../../storage/paths.js";
import { isEnabled, type Settings } from "../../types/settings.js";

export function readFailure(kind: string, file: string, reason: string, more?: Record<string, string>): QueryError {
  const path = uriOf(file, "file://");
  return sparkException(`FAILED_READ_FILE.${kind}`, `Could not read ${path}. ${reason}`, { path, ...more });
}

export function ignoresFiles(
  name: "ignoreMissingFiles" | "ignoreCorruptFiles",
  options: Options,
  settings: Settings,
): boolean {
  return booleanOption(options, name, isEnabled(settings, `spark.sql.files.${name}`));
}

/** Rethrows what went wrong with a file as Spark reports it, unless the options say to pass over such files. */
export function failUnlessIgnored(
  error: unknown,
  file: string,
  options: Options,
  settings: Settings,
  kind = "NO_HINT",
): void {
  if (errorCode(error) === "ENOENT") {
    if (ignoresFiles("ignoreMissingFiles", options, settings)) return;
    throw readFailure("FILE_NOT_EXIST", file, "It has gone since its folder was listed.");
  }
  const isFileFault = error instanceof QueryError ? isDataError(error) : errorCode(error) !== undefined;
  if (!isFileFault || !isError(error) || error.name === "AbortError") throw error;
  if (error instanceof QueryError && error.exceptionClass === "UpgradeException") throw error;
  const isOfKind = (start: string) => error instanceof QueryError && error.condition.startsWith(start);
  // A bad record under FAILFAST does not make its file a corrupt one.
  if (ignoresFiles("ignoreCorruptFiles", options, settings) && !isOfKind("MALFORMED_RECORD_IN_PARSING")) return;
  throw isOfKind("FAILED_READ_FILE") ? error : readFailure(kind, file, reasonOf(error));
}

function reasonOf(error: Error): string {
  if (!(error instanceof QueryError)) return error.message;
  return error.condition.startsWith("EMBERLINE_") ? error.detail : `[${error.condition}] ${error.detail}`;
}

/** A row that a format cannot encode, as Spark reports it. */
export function taskFailure(error: unknown, file: string): unknown {
  if (!isDataError(error)) return error;
  return sparkException("TASK_WRITE_FAILED", `Could not write a row. ${error.detail}`, { path: qualified(file) });
}

/** A fault of the file system as Spark reports it. `isUnchanged` is for callers that know nothing was done. */
export function writeFailure(error: unknown, folder: string, { isUnchanged = false } = {}): unknown {
  if (!isError(error)) return error;
  if (error.name === "AbortError") return cancelled();
  const isEngineWrite =
    error instanceof QueryError && error.condition.startsWith("FAILED_READ_FILE") && error.detail.includes(STAGING);
  const isUnfinished = error instanceof UnfinishedCommit;
  if (errorCode(error) === undefined && !isEngineWrite && !isUnfinished) return error;
  const path = qualified(folder);
  const state = isUnchanged && !isUnfinished ? ", which is unchanged" : "";
  return sparkException("TASK_WRITE_FAILED", `Could not write to ${path}${state}. ${error.message}`, { path });
}
