import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { analysisError } from "../../errors/query-error.js";
import { timeZoneOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import { parseTimestamp } from "../../types/datetime/text.js";
import type { Settings } from "../../types/settings.js";
import type { FileContext } from "./context.js";
import { expandGlob, isGlob, nameMatcher } from "./glob.js";
import { recoverWrites } from "./staging.js";

export interface DataFile {
  readonly path: string;
  readonly size: number;
  /** Microseconds since 1970, in whole milliseconds. */
  readonly modified: bigint;
}

/** The files and folders that a reader's paths stand for. Each path must match something. */
export function rootsOf(paths: readonly string[], { access }: FileContext): string[] {
  return paths.flatMap((written) => {
    const path = access.absolute(written);
    if (!isGlob(path)) recoverWrites(access.check(path));
    const found = isGlob(path) ? expandGlob(path, (part) => access.check(part)) : [path].filter(existsSync);
    if (found.length > 0) return found;
    throw analysisError("PATH_NOT_FOUND", `file:${path} does not exist.`, { path: `file:${path}` });
  });
}

export function isHidden(name: string): boolean {
  return (name.startsWith("_") && !name.includes("=")) || name.startsWith(".") || name.endsWith("._COPYING_");
}

/** The visible files at or below a path, by name. */
export function filesUnder(root: string, { access }: FileContext): DataFile[] {
  const files: DataFile[] = [];
  const visit = (path: string, ancestors: readonly bigint[]): void => {
    const status = statSync(access.check(path), { bigint: true, throwIfNoEntry: false });
    if (status?.isFile() && !isHidden(basename(path))) {
      files.push({ path, size: Number(status.size), modified: status.mtimeMs * 1000n });
    }
    // A link may lead back to a folder above it.
    if (!status?.isDirectory() || (status.ino !== 0n && ancestors.includes(status.ino))) return;
    for (const name of readdirSync(path).sort())
      if (!isHidden(name)) visit(join(path, name), [...ancestors, status.ino]);
  };
  visit(root, []);
  return files;
}

/** The test that `pathGlobFilter`, `modifiedBefore` and `modifiedAfter` ask for. */
export function fileFilter(options: Options, settings: Settings): (file: DataFile) => boolean {
  const matches = options.pathglobfilter === undefined ? undefined : nameMatcher(options.pathglobfilter);
  const [before, after] = ["modifiedbefore", "modifiedafter"].map((name) => {
    const timeString = options[name];
    if (timeString === undefined) return undefined;
    const instant = parseTimestamp(timeString, timeZoneOption(options, settings));
    if (instant !== undefined) return instant;
    const detail = `The option ${name} takes a time such as 2024-06-01T13:00:00, not ${timeString}.`;
    throw analysisError("_LEGACY_ERROR_TEMP_1294", detail, { strategy: name, timeString });
  });
  return ({ path, modified }) =>
    (matches?.(basename(path)) ?? true) &&
    (before === undefined || modified < before) &&
    (after === undefined || modified > after);
}
