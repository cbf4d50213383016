import { joinPath, uriPath } from "../../../storage/paths.js";
import { nativePath } from "../../../storage/windows-paths.js";

/** A path in a table, as the log holds it. */
export function encodePath(relative: string): string {
  return uriPath(relative);
}

/** The file that a path in the log stands for. One with a scheme is left for `Storage` to resolve. */
export function decodePath(written: string, root: string): string {
  const path = written.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll("%", ""), "hex").toString(),
  );
  if (/^file:\/(?!\/)|^file:\/\/\//.test(path)) return nativePath(path.replace(/^file:(\/\/)?/, ""));
  if (path.startsWith("/")) return nativePath(path);
  return /^[a-z][\w+.-]+:\//i.test(path) ? path : joinPath(root, path);
}
