import { realpathSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { type QueryError, runtimeError } from "../../errors/query-error.js";
import { isWithin } from "../paths.js";

/** Gives back a local path if it may be used, and throws if not. */
export type PathCheck = (path: string) => string;

/** With no `allowed` list every path is open. Links are followed first, so none leads out of an allowed folder. */
export function pathCheck(allowed: readonly string[] | undefined): PathCheck {
  const roots = allowed?.map((folder) => withLinksResolved(resolve(folder)));
  const named = [...(allowed ?? []), ...(roots ?? [])];
  return (path) => {
    if (!roots) return path;
    // Even to follow a link on a share, Windows would log in to its host.
    const isOtherShare =
      path.startsWith("\\\\") && !named.some((root) => isWithin(root, parse(path).root.slice(0, -1)));
    const real = isOtherShare ? path : withLinksResolved(path);
    if (roots.some((root) => isWithin(real, root))) return path;
    throw notAllowed(path, " Add its folder with --allow-path.");
  };
}

export function notAllowed(path: string, advice = ""): QueryError {
  const detail = `${path} is outside the places that this server may use.${advice}`;
  return runtimeError("EMBERLINE_PATH_NOT_ALLOWED", detail, { path });
}

/** The end of the path need not exist yet. */
export function withLinksResolved(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(withLinksResolved(dirname(path)), basename(path));
  }
}
