// A path is an absolute one on the local disk, or `scheme://authority/path` on another file system. As in Hadoop it is
// not percent-encoded, so `%`, `?` and `#` are ordinary characters. That is why paths are strings and not URLs.

import local, { posix } from "node:path";
import { IS_WINDOWS, pathAfterFileScheme, withSlashes } from "./windows-paths.js";

/** One letter before the colon is a drive on Windows. */
const PREFIX = /^[a-z][\w+.-]+:\/\/[^/]*/;

/** The `scheme://authority` of a path, which is empty for the local disk. */
export function prefixOf(path: string): string {
  return PREFIX.exec(path)?.[0] ?? "";
}

/** Undefined for a plain path. The URI's path is made absolute and rid of `.` and `..`, and a local one is native. */
export function parseUri(written: string): { scheme: string; authority: string; path: string } | undefined {
  if (IS_WINDOWS && /^file:([/\\]|[a-z]:)/i.test(written))
    return { scheme: "file", authority: "", path: local.resolve(pathAfterFileScheme(written.slice("file:".length))) };
  const parts = /^([a-zA-Z][\w+.-]+):(?:\/\/([^/]*))?(\/.*)?$/s.exec(written);
  if (!parts) return undefined;
  return { scheme: parts[1].toLowerCase(), authority: parts[2] ?? "", path: posix.resolve("/", parts[3] ?? "/") };
}

/** Some stores go by several schemes. With this, two names of one place are equal. */
export function withUsualScheme(path: string): string {
  return path.replace(/^s3n?:/, "s3a:").replace(/^(abfs|wasb):/, "$1s:");
}

export function isS3(path: string): boolean {
  return withUsualScheme(path).startsWith("s3a://");
}

/** Whether a user's text is a path that does not depend on the working folder, with or without a scheme. */
export function isAbsolutePath(written: string): boolean {
  return /^(file:(?=[a-z]:))?([a-z][\w+.-]*:)?[/\\]/i.test(written);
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
  const isOnWindows = IS_WINDOWS && !prefixOf(folder);
  const [inner, outer] = isOnWindows ? [comparable(path), comparable(folder)] : [path, folder];
  return inner === outer || inner.startsWith(outer.endsWith("/") ? outer : `${outer}/`);
}

function comparable(windowsPath: string): string {
  return withSlashes(windowsPath).toLowerCase();
}

/** With `/` between its names, on whatever file system it is. */
export function slashed(path: string): string {
  return IS_WINDOWS && !prefixOf(path) ? withSlashes(path) : path;
}

/** The names that lead from a folder down to a path in it. */
export function namesBelow(folder: string, path: string): string[] {
  return slashed(path).slice(folder.length).split("/").filter(Boolean);
}

/** Orders paths by name at each level, so that `a/z` comes before `a-1`. */
export function comparePaths(a: string, b: string): number {
  return slashed(a).replaceAll("/", "\0") < slashed(b).replaceAll("/", "\0") ? -1 : 1;
}

/** With its scheme, as Spark's messages give it. An empty authority is left out, as in `dbfs:/data`. */
export function qualified(path: string, localPrefix: "file:" | "file://" = "file:"): string {
  if (prefixOf(path)) return path.replace(/^([^:]+):\/\/\//, "$1:/");
  if (!IS_WINDOWS) return localPrefix + path;
  // A share's host must not pass for the URI's authority.
  return path.startsWith("\\\\")
    ? `file://${withSlashes(path)}`
    : `${localPrefix}/${withSlashes(path).replace(/^\//, "")}`;
}

/** A path as Hadoop puts it in a URI: letters past ASCII stay as they are. */
export function uriPath(path: string): string {
  return path.replace(/[^\w!$&'()*+,./:;=@~\u00a1-\uffff-]/g, encodeURIComponent);
}

export function uriOf(path: string, localPrefix?: "file://"): string {
  return uriPath(qualified(path, localPrefix));
}
