import { unsupported } from "../../errors/query-error.js";
import type { SqlText } from "../../plan/plan.js";
import type { FileContext } from "./context.js";
import type { DataFile } from "./listing.js";

/** The files with the paths at which DuckDB can read them. */
export async function localFiles(files: readonly DataFile[], { storage }: FileContext): Promise<DataFile[]> {
  const local: DataFile[] = [];
  for (const file of files) local.push({ ...file, path: await storage.localPath(file.path) });
  return local;
}

/** A list of paths for one of DuckDB's readers, which would take `*`, `?` and `[` in them for patterns. */
export function pathList(files: readonly DataFile[], text: SqlText): string {
  // In a pattern it also takes a backslash for the end of a folder's name.
  if (files.some(({ path }) => /[*?[]/.test(path) && path.includes("\\")))
    throw unsupported("reading a file whose path has both a backslash and one of * ? [");
  return `[${files.map(({ path }) => text.string(path.replace(/[*?[]/g, "[$&]"))).join(", ")}]`;
}

export function totalSize(files: readonly DataFile[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}
