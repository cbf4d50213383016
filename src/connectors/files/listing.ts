import { basename } from "node:path";
import { analysisError } from "../../errors/query-error.js";
import { timeZoneOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import type { FileStatus } from "../../storage/file-system.js";
import { joinPath, qualified } from "../../storage/paths.js";
import { parseTimestamp } from "../../types/datetime/text.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { FileContext } from "./context.js";
import { expandGlob, isGlob, nameMatcher } from "./glob.js";

export type DataFile = Pick<FileStatus, "path" | "size" | "modified">;

/** The files and folders that a reader's paths stand for. Each path must match something. */
export async function rootsOf(paths: readonly string[], { storage }: FileContext): Promise<string[]> {
  const roots: string[][] = [];
  for (const written of paths) {
    const path = storage.absolute(written);
    if (!isGlob(path)) await storage.recover(path);
    const found = isGlob(path) ? await expandGlob(path, storage) : (await storage.status(path)) ? [path] : [];
    if (found.length === 0)
      throw analysisError("PATH_NOT_FOUND", `${qualified(path)} does not exist.`, { path: qualified(path) });
    roots.push(found);
  }
  return roots.flat();
}

export function isHidden(name: string): boolean {
  return (name.startsWith("_") && !name.includes("=")) || name.startsWith(".") || name.endsWith("._COPYING_");
}

/** The visible files at or below a path, by name. */
export async function filesUnder(root: string, { storage }: FileContext): Promise<DataFile[]> {
  return (await storage.listFiles(root, isHidden)).filter(({ path }) => path !== root || !isHidden(basename(path)));
}

/** The folder in which a streaming query lists the files that it has committed. */
export const SINK_LOG = "_spark_metadata";

export async function hasSinkLog(root: string, { storage, settings }: FileContext): Promise<boolean> {
  if (isEnabled(settings, "spark.sql.streaming.fileStreamSink.ignoreMetadata")) return false;
  return (await storage.status(joinPath(root, SINK_LOG)))?.isFolder === true;
}

/** The files of each root. As in Spark, the log of a stream's output counts only where that folder is read alone. */
export async function filesToRead(roots: readonly string[], context: FileContext): Promise<DataFile[][]> {
  if (roots.length !== 1 || !(await hasSinkLog(roots[0], context)))
    return Promise.all(roots.map((root) => filesUnder(root, context)));
  const { SinkLog } = await import("./streaming/sink-log.js");
  return [await new SinkLog(context.storage, roots[0]).files()];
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
