import type { AddFile } from "../log/actions.js";
import { recordCount } from "../read/skipping.js";

export function totalBytes(files: readonly AddFile[]): number {
  return files.reduce((total, { size }) => total + size, 0);
}

/** By their statistics, and less what deletion vectors delete. A file with no statistics counts as empty. */
export function liveRows(files: readonly AddFile[]): number {
  return files.reduce((total, file) => total + (recordCount(file) ?? 0) - (file.deletionVector?.cardinality ?? 0), 0);
}
