import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { runtimeError, unclassifiedError, unsupported } from "../../errors/query-error.js";

/** Turns users' paths into absolute ones and decides which may be used. Every file read or written passes here. */
export class PathAccess {
  private readonly roots: readonly string[] | undefined;

  /** With no `allowed` list every path is open. Relative paths start at `workingFolder`, by default the process's. */
  constructor(
    allowed?: readonly string[],
    private readonly workingFolder?: string,
  ) {
    this.roots = allowed?.map((folder) => withLinksResolved(resolve(folder)));
  }

  /** The absolute form of a path or `file:` URI. As in Hadoop, a `%` in either is an ordinary character. */
  absolute(written: string): string {
    if (written === "" || written.includes("\0"))
      throw unclassifiedError("IllegalArgumentException", "A path cannot be empty or hold a NUL character.");
    const uri = /^([a-zA-Z][\w+.-]+):(?:\/\/([^/]*))?(\/.*)?$/s.exec(written);
    if (!uri) return resolve(this.workingFolder ?? "", written);
    const [, scheme, host, path = "/"] = uri;
    if (scheme.toLowerCase() !== "file") throw unsupported(`the file system ${scheme}:`);
    if (host && host !== "localhost") throw unsupported("files on another host");
    return resolve(path);
  }

  /** Gives back an absolute path if it may be used. Links are followed first, so none leads out of an allowed folder. */
  check(path: string): string {
    if (!this.roots) return path;
    const real = withLinksResolved(path);
    if (this.roots.some((root) => isWithin(real, root))) return path;
    const detail = `${path} is outside the folders that this server may use. Add its folder with --allow-path.`;
    throw runtimeError("EMBERLINE_PATH_NOT_ALLOWED", detail, { path });
  }

  resolve(written: string): string {
    return this.check(this.absolute(written));
  }
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The end of the path need not exist yet. */
export function withLinksResolved(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(withLinksResolved(dirname(path)), basename(path));
  }
}
