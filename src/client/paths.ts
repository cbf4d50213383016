import { fileURLToPath } from "node:url";
import { kindOf } from "./values/input.js";

/** A file, a folder or a glob pattern, as the server sees it. */
export type Path = string | URL;

/**
 * Spark's paths are not percent-encoded. A file's keeps its scheme, since a cluster takes a bare path to be on HDFS.
 * @internal
 */
export function pathText(path: Path): string {
  if (typeof path === "string") return path;
  if (!(path instanceof URL)) throw new TypeError(`A path is a string or a URL, not ${kindOf(path)}.`);
  if (path.search || path.hash)
    throw new TypeError("A path's URL can have no query and no fragment. Write %3F for ? and %23 for #.");
  return path.protocol === "file:" && process.platform === "win32"
    ? fileURLToPath(path)
    : decodeURIComponent(path.href);
}

/**
 * For a folder of this machine.
 * @internal
 */
export function localPath(path: Path): string {
  return path instanceof URL ? fileURLToPath(path) : pathText(path);
}
