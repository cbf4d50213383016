// Finds the end of a log, from its last checkpoint on, in time that does not grow with the table's age.
import { errorCode } from "../../../storage/errors.js";
import { joinPath } from "../../../storage/paths.js";
import type { Storage } from "../../../storage/storage.js";
import { type LogListing, logFileName, parseListing } from "./listing.js";

export const LAST_CHECKPOINT = "_last_checkpoint";

/** A log with fewer commits is listed as quickly as it is probed. */
const FEWEST_TO_PROBE = 300;
/** How many names after the last commit must be free. */
const LOOK_AHEAD = 32;
/** A file's time is that of its last byte, and its folder's that of the rename which follows. In microseconds. */
const RENAME_DELAY = 1_000_000n;

interface LastCheckpoint {
  readonly version: number;
  readonly files: readonly string[];
}

/** The checkpoint that `_last_checkpoint` names and what follows it. Undefined if only a whole listing will do. */
export async function listTail(storage: Storage, folder: string): Promise<LogListing | undefined> {
  const last = await readLastCheckpoint(storage, folder);
  if (!last) return undefined;
  // A store lists from any name on. A local folder can only be listed whole.
  const isProbed = last.version >= FEWEST_TO_PROBE && storage.onDisk(folder) !== undefined;
  const probed = isProbed ? await probeNames(storage, folder, last) : undefined;
  const listing = parseListing(probed ?? (await storage.list(folder, logFileName(last.version, ""))));
  return listing.checkpoints.length > 0 ? listing : undefined;
}

/** The file is only a hint, so one that is missing or damaged is no error. */
async function readLastCheckpoint(storage: Storage, folder: string): Promise<LastCheckpoint | undefined> {
  try {
    const text = (await storage.readAll(joinPath(folder, LAST_CHECKPOINT))).toString();
    const { version, parts, v2Checkpoint } = Object(JSON.parse(text));
    if (!Number.isSafeInteger(version) || version < 0 || parts > 10_000) return undefined;
    if (typeof v2Checkpoint?.path === "string") return { version, files: v2Checkpoint.path.split("/").slice(-1) };
    const padded = (n: number) => String(n).padStart(10, "0");
    const part = (_: unknown, i: number) =>
      logFileName(version, `checkpoint.${padded(i + 1)}.${padded(parts)}.parquet`);
    const files = parts > 1 ? Array.from({ length: parts }, part) : [logFileName(version, "checkpoint.parquet")];
    return { version, files };
  } catch (error) {
    if (error instanceof SyntaxError || ["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

/**
 * Asks for each commit by name until one is missing. That is the log's end, and no gap, if the next names are free too
 * and nothing in the folder has been made or deleted since the last commit. In any doubt it gives undefined.
 */
async function probeNames(storage: Storage, folder: string, last: LastCheckpoint): Promise<string[] | undefined> {
  const status = (name: string) => storage.status(joinPath(folder, name));
  const names = [...last.files, logFileName(last.version)];
  if (!(await Promise.all(names.map(status))).every(Boolean)) return undefined;
  let latest = last.version;
  while (await status(logFileName(latest + 1))) names.push(logFileName(++latest));

  const ahead = Array.from({ length: LOOK_AHEAD }, (_, i) => logFileName(latest + 2 + i));
  if ((await Promise.all(ahead.map(status))).some(Boolean)) return undefined;

  // Delta follows a commit with a checksum, and some commits with a checkpoint.
  const newest = [logFileName(latest), logFileName(latest, "crc"), ...(latest === last.version ? last.files : [])];
  const files = await Promise.all(newest.map(status));
  const changed = (await storage.status(folder))?.modified;
  return changed && files.some((file) => file && changed <= file.modified + RENAME_DELAY) ? names : undefined;
}
