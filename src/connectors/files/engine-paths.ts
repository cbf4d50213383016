import { unsupported } from "../../errors/query-error.js";
import type { SqlText } from "../../plan/plan.js";
import { mapConcurrently } from "../../storage/concurrency.js";
import { slashed } from "../../storage/paths.js";
import type { FileContext } from "./context.js";
import type { DataFile } from "./listing.js";

/** The files with the paths at which DuckDB can read them, for as long as `until` has not aborted. */
export function localFiles(
  files: readonly DataFile[],
  { storage }: FileContext,
  until: AbortSignal,
): Promise<DataFile[]> {
  return mapConcurrently(files, async (file) => ({ ...file, path: await storage.localPath(file.path, { until }) }));
}

/** A list of paths for one of DuckDB's readers, which would take `*`, `?` and `[` in them for patterns. */
export function pathList(files: readonly DataFile[], text: SqlText): string {
  // In a pattern it also takes a backslash for the end of a folder's name.
  const paths = files.map(({ path }) => slashed(path));
  if (paths.some((path) => /[*?[]/.test(path) && path.includes("\\")))
    throw unsupported("reading a file whose path has both a backslash and one of * ? [");
  return `[${paths.map((path) => text.string(path.replace(/[*?[]/g, "[$&]"))).join(", ")}]`;
}

export function totalSize(files: readonly DataFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}
