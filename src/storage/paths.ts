// A path is an absolute one on the local disk, or `scheme://authority/path` on another file system. As in Hadoop it is
// not percent-encoded, so `%`, `?` and `#` are ordinary characters. That is why paths are strings and not URLs.
import local, { posix } from "node:path";

/** One letter before the colon is a drive on Windows. */
const PREFIX = /^[a-z][\w+.-]+:\/\/[^/]*/;

/** The `scheme://authority` of a path, which is empty for the local disk. */
export function prefixOf(path: string): string {
  return PREFIX.exec(path)?.[0] ?? "";
}

export function joinPath(folder: string, ...names: string[]): string {
  const prefix = prefixOf(folder);
  return prefix ? prefix + posix.join("/", folder.slice(prefix.length), ...names) : local.join(folder, ...names);
}

/** A root is its own parent. */
export function parentOf(path: string): string {
  const prefix = prefixOf(path);
  return prefix ? prefix + posix.dirname(path.slice(prefix.length) || "/") : local.dirname(path);
}

export function isWithin(path: string, folder: string): boolean {
  const separator = prefixOf(folder) ? "/" : local.sep;
  return path === folder || path.startsWith(folder.endsWith(separator) ? folder : folder + separator);
}

/** With its scheme, as Spark's messages give it. */
export function qualified(path: string, localPrefix: "file:" | "file://" = "file:"): string {
  return prefixOf(path) ? path : localPrefix + path;
}

/** A path as Hadoop puts it in a URI: letters past ASCII stay as they are. */
export function uriPath(path: string): string {
  return path.replace(/[^\w!$&'()*+,./:;=@~\u00a1-\uffff-]/g, encodeURIComponent);
}

export function uriOf(path: string, localPrefix?: "file://"): string {
  return uriPath(qualified(path, localPrefix));
}
