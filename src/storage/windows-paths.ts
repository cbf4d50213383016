// On Windows a local path is held as the system writes it, `C:\data\a.csv`, and Spark shows it as `file:/C:/data/a.csv`.
import { sep } from "node:path";
import { unclassifiedError } from "../errors/query-error.js";

export const IS_WINDOWS = sep === "\\";

/** A user's path, or the path of a `file:` URI, in a form that `node:path` understands. Elsewhere they are the same. */
export function nativePath(path: string): string {
  if (!IS_WINDOWS) return path;
  return path
    .replaceAll("/", "\\")
    .replace(/^\\\\\?\\UNC\\/i, "\\\\")
    .replace(/^(\\\\\?)?\\+(?=[a-z]:)/i, "")
    .replace(/^[a-z]:$/i, "$&\\")
    .replace(/^\\{3,}/, "\\\\");
}

/** With `/` between the names. */
export function withSlashes(localPath: string): string {
  return IS_WINDOWS ? localPath.replaceAll("\\", "/") : localPath;
}

/** What follows `file:`. It is `file://C:\data` that Python's `f"file://{path}"` gives, and `file://host/share` a share. */
export function pathAfterFileScheme(rest: string): string {
  return nativePath(rest.replace(/^\/\/(localhost)?(?=\/)/i, ""));
}

/** A colon would hide the data in a stream of another file, and `NUL` would drop it. */
const IMPOSSIBLE_NAME = /[<>:"|?*]|[^ -\uffff]|[. ]$|^(con|prn|aux|nul|com[1-9]|lpt[1-9])$/i;

/** Fails for an absolute path that Windows cannot give to a new file or folder. */
export function requirePossibleNames(path: string): void {
  if (!IS_WINDOWS) return;
  const names = path.replace(/^[a-z]:/i, "").split("\\");
  const name = names.find((name) => IMPOSSIBLE_NAME.test(name));
  if (name === undefined) return;
  const rule = `A name cannot hold < > : " | ? *, end in a dot or a space, or be that of a device, such as NUL or AUX.`;
  throw unclassifiedError("IllegalArgumentException", `Windows cannot make "${name}" in ${path}. ${rule}`);
}
