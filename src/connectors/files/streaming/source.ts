import { unclassifiedError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { messageOf } from "../../../storage/errors.js";
import { isWithin, joinPath, prefixOf, qualified } from "../../../storage/paths.js";
import type { Scan } from "../../connector.js";
import type { Offset, SourceContext, StreamSource } from "../../stream.js";
import type { FileContext } from "../context.js";
import { isGlob } from "../glob.js";
import { type DataFile, hasSinkLog } from "../listing.js";
import { newFilesLister } from "./new-files.js";
import { SourceLog } from "./source-log.js";
import { type SourceOptions, sourceOptions } from "./source-options.js";

/** Takes each file that appears at a path once, the oldest first. */
export async function fileSource(
  path: string,
  given: Options,
  read: (files: readonly DataFile[]) => Promise<Scan>,
  context: FileContext,
  checkpoint: Pick<SourceContext, "folder" | "storage">,
): Promise<StreamSource> {
  const options = sourceOptions(given);
  if (!isGlob(path) && (await context.storage.status(path))?.isFolder === false)
    throw unclassifiedError("IllegalArgumentException", `A stream reads a folder or a pattern, and ${path} is a file.`);
  const clean = await cleaner(path, options, context);
  const log = new SourceLog(checkpoint, options);
  await log.restore();
  const list = newFilesLister(path, given, log, context);
  /** Listed and not yet taken, the next one last. */
  let waiting: DataFile[] = [];
  let isFinal = false;

  async function listAnew(): Promise<void> {
    const order = options.latestFirst ? -1 : 1;
    waiting = (await list()).sort((a, b) => order * Number(a.modified - b.modified)).reverse();
  }

  function take(isUnlimited: boolean): DataFile[] {
    if (isUnlimited) return waiting.splice(0).reverse();
    const files: DataFile[] = [];
    let bytes = 0;
    for (let next = waiting.at(-1); next && files.length < options.maxFiles; next = waiting.at(-1)) {
      bytes += next.size;
      if (files.length > 0 && bytes > options.maxBytes) break;
      files.push(next);
      waiting.pop();
    }
    return files;
  }

  /** As in Spark, a listing serves later batches too, unless what is left of it would make a very small one. */
  function trimWaiting(): void {
    const { latestFirst, maxFiles, maxBytes, maxCachedFiles, discardCachedRatio } = options;
    const share =
      maxFiles < Infinity ? waiting.length / maxFiles : waiting.reduce((sum, { size }) => sum + size, 0) / maxBytes;
    const kept = latestFirst || share < discardCachedRatio ? 0 : Math.min(waiting.length, maxCachedFiles);
    if (kept < waiting.length) waiting = waiting.slice(waiting.length - kept);
  }

  return {
    description: `FileStreamSource[${qualified(path)}]`,
    async latestOffset(start, isUnlimited) {
      // A crash may have come between this log and the query's.
      if (!isUnlimited && log.latest > numberOf(start)) return offsetOf(numberOf(start) + 1);
      if (!isFinal && waiting.length === 0) await listAnew();
      const files = take(isUnlimited);
      if (!isFinal) trimWaiting();
      if (files.length > 0) await log.add(files);
      return log.latest < 0 ? undefined : offsetOf(log.latest);
    },
    async prepareForAvailableNow() {
      await listAnew();
      isFinal = true;
    },
    async getBatch(start, end) {
      if (numberOf(end) <= log.latest)
        return read(await asTheyAre(log.between(numberOf(start), numberOf(end)), context));
      throw unclassifiedError("SparkException", `The checkpoint has lost the list of files in ${checkpoint.folder}.`);
    },
    async commit(end) {
      for (const { path: file } of log.close(numberOf(end)))
        await clean?.(file).catch((error) => context.warn(`${file} could not be cleaned away: ${messageOf(error)}`));
    },
  };
}

/** As in Spark, a file is read as it is when its batch runs, and is passed over if it has gone by then. */
async function asTheyAre(files: readonly DataFile[], { storage, warn }: FileContext): Promise<DataFile[]> {
  const found = await mapConcurrently(files, ({ path }) => storage.status(path));
  for (const [i, { path }] of files.entries()) if (!found[i]) warn(`${path} was deleted before its stream read it.`);
  return found.filter((status) => status !== undefined);
}

function offsetOf(logOffset: number): Offset {
  return JSON.stringify({ logOffset });
}

function numberOf(offset: Offset | undefined): number {
  return offset === undefined ? -1 : JSON.parse(offset).logOffset;
}

/** What `cleanSource` does with a file that has been read. */
async function cleaner(path: string, { cleanSource, archive }: SourceOptions, context: FileContext) {
  const { storage } = context;
  if (cleanSource === "OFF") return undefined;
  if (!isGlob(path) && (await hasSinkLog(path, context)))
    throw unclassifiedError("UnsupportedOperationException", "cleanSource cannot remove the output of another stream.");
  if (archive === undefined) return (file: string) => storage.delete(file);
  const folder = storage.resolve(archive);
  if (isWithin(folder, path) || prefixOf(folder) !== prefixOf(path)) {
    const detail = "sourceArchiveDir must be on the stream's file system, and outside the folder that it reads.";
    throw unclassifiedError("IllegalArgumentException", detail);
  }
  return async (file: string) => {
    const target = joinPath(folder, file.slice(prefixOf(file).length).replace(/^[a-z]:/i, ""));
    if (await storage.status(file)) await storage.rename(file, target);
  };
}
