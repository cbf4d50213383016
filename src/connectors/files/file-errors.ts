import { cancelled } from "../../errors/execution-errors.js";
import { isDataError, QueryError, sparkException } from "../../errors/query-error.js";
import { booleanOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import { errorCode } from "../../storage/errors.js";
import { isEnabled, type Settings } from "../../types/settings.js";

/** In the name of every folder where files wait to be renamed into place. */
export const STAGING = ".emberline-staging";

/** A path as Hadoop puts it in a URI: letters past ASCII stay as they are. */
export function uriPath(path: string): string {
  return path.replace(/[^\w!$&'()*+,./:;=@~\u00a1-\uffff-]/g, encodeURIComponent);
}

export function readFailure(kind: string, file: string, reason: string, more?: Record<string, string>): QueryError {
  const path = `file://${uriPath(file)}`;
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
  if (!isFileFault || !(error instanceof Error) || error.name === "AbortError") throw error;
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

export function writeFailure(error: unknown, folder: string): unknown {
  if (!(error instanceof Error)) return error;
  if (error.name === "AbortError") return cancelled();
  const isEngineWrite =
    error instanceof QueryError && error.condition.startsWith("FAILED_READ_FILE") && error.detail.includes(STAGING);
  if (errorCode(error) === undefined && !isEngineWrite) return error;
  const path = `file:${folder}`;
  return sparkException("TASK_WRITE_FAILED", `Could not write to ${path}, which is unchanged. ${error.message}`, {
    path,
  });
}
