import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { booleanOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";
import { joinPath, parentOf, prefixOf } from "../../../storage/paths.js";
import { letOthersIn } from "../../../types/turns.js";
import type { FileContext } from "../context.js";
import { expandGlob, isGlob } from "../glob.js";
import { type DataFile, fileFilter, filesUnder, hasSinkLog, isHidden } from "../listing.js";
import { type PartitionPart, parsePartitionPart } from "../partition-names.js";
import { SinkLog } from "./sink-log.js";
import type { SourceLog } from "./source-log.js";

const FIRST_WRITE_MS = 500;
const FIRST_WRITE_POLL_MS = 10;

/** Gives what lists the files at a path, or matching a pattern, that the log has not seen. */
export function newFilesLister(
  path: string,
  options: Options,
  log: SourceLog,
  context: FileContext,
): () => Promise<DataFile[]> {
  const { storage } = context;
  const isWanted = fileFilter(options, context.settings);
  const isRecursive = booleanOption(options, "recursiveFileLookup", false);
  const sinkLog = new SinkLog(storage, path);
  let upstream = { latest: -1, files: [] as DataFile[] };

  /** Asks nothing about a file that has been seen, so an idle query only reads the names in its folders. */
  async function walk(entry: string, found: DataFile[]): Promise<DataFile[]> {
    const status = await storage.status(entry);
    if (status?.isFolder === false) found.push(status);
    for (const name of status?.isFolder ? await storage.list(entry) : []) {
      const below = joinPath(entry, name);
      if (!isHidden(name) && !log.hasSeen(below)) await walk(below, found);
      const pause = letOthersIn();
      if (pause) await pause;
    }
    return found;
  }

  async function filesAt(root: string): Promise<DataFile[]> {
    if (root !== path && isHidden(basename(root))) return [];
    // An object store lists sizes and times with the names, and takes a request for each other question.
    const files = prefixOf(root) ? await filesUnder(root, context) : await walk(root, []);
    const isInLayout = (file: DataFile) =>
      file.path === root || parentOf(file.path) === root || partitionOf(file, root).length > 0;
    return isRecursive ? files : files.filter(isInLayout);
  }

  /** The output of another stream is read through its log, so that only committed files are taken. */
  async function committedFiles(): Promise<DataFile[]> {
    const { latest } = await sinkLog.position();
    const files = latest === upstream.latest ? upstream.files : await sinkLog.files();
    upstream = { latest, files: files.filter((file) => log.isNew(file)) };
    return upstream.files;
  }

  async function listed(): Promise<DataFile[]> {
    if (!isGlob(path)) return (await hasSinkLog(path, context)) ? committedFiles() : filesAt(path);
    const found: DataFile[][] = [];
    for (const root of await expandGlob(path, storage)) if (!log.hasSeen(root)) found.push(await filesAt(root));
    return [...new Map(found.flat().map((file) => [file.path, file])).values()];
  }

  return async () => {
    for (const deadline = Date.now() + FIRST_WRITE_MS; ; await sleep(FIRST_WRITE_POLL_MS)) {
      const files = (await listed()).filter((file) => log.isNew(file) && isWanted(file));
      if (Date.now() >= deadline || !files.some(awaitsFirstWrite)) return files;
    }
  };
}

/** A program that writes in place has an empty file for a moment, and taking it then would lose its rows. Parts come whole. */
function awaitsFirstWrite({ path, size, modified }: DataFile): boolean {
  const ageMs = Math.abs(Date.now() - Number(modified / 1000n));
  return size === 0 && ageMs < FIRST_WRITE_MS && !basename(path).startsWith("part-");
}

/** What the folders between `base` and a file say of its partition. */
export function partitionOf({ path }: DataFile, base: string): PartitionPart[] {
  const parts: PartitionPart[] = [];
  for (let folder = parentOf(path); folder.length > base.length; folder = parentOf(folder)) {
    const part = parsePartitionPart(basename(folder));
    if (part) parts.unshift(part);
  }
  return parts;
}
