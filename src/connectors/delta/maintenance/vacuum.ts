import { basename } from "node:path";
import { cancelled } from "../../../errors/execution-errors.js";
import { illegalArgumentError } from "../../../errors/query-error.js";
import type { DeltaActionOf } from "../../../plan/delta-command.js";
import type { FileStatus } from "../../../storage/file-system.js";
import { isWithin, joinPath, qualified } from "../../../storage/paths.js";
import type { Row } from "../../../types/value.js";
import type { AddFile, RemoveFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { decodePath } from "../log/paths.js";
import type { Snapshot } from "../log/snapshot.js";
import { vectorFile } from "../read/deletion-vectors.js";
import { requireWritable } from "../table/features.js";
import { DELETED_FILE_RETENTION } from "../table/properties.js";
import { type Operation, OptimisticTransaction } from "../write/transaction.js";
import { flagSetting } from "./settings.js";

const HOUR = 3_600_000;

/** Deletes the files in a table's folder that no version within the retention period uses, and empty folders. */
export async function vacuum(log: DeltaLog, action: DeltaActionOf<"vacuum">): Promise<Row[]> {
  const now = Date.now();
  const snapshot = await log.requireLatest();
  requireWritable(snapshot, log.path);
  const usual = snapshot.property(DELETED_FILE_RETENTION);
  const isChecked = flagSetting(log, "retentionDurationCheck.enabled", true);
  const specified = retentionOf(action.retainHours, usual, isChecked, log);
  const cutoff = now - (specified ?? usual);

  const recent = snapshot.tombstones.filter(({ deletionTimestamp = 0 }) => deletionTimestamp > cutoff);
  const isUsed = testOfUse([...snapshot.files, ...recent], log);
  const isLite = action.lite ?? flagSetting(log, "vacuum.lite.enabled", false);
  const mayGo = isLite ? testOfUse(await everRemoved(log), log) : () => true;
  const contents = await contentsOf(snapshot, log);
  const files = contents.files.filter(
    ({ path, modified }) => modified <= BigInt(Math.floor(cutoff)) * 1000n && !isUsed(path) && mayGo(path),
  );
  const folders = isLite ? [] : contents.emptyFolders;
  const paths = [...files.map(({ path }) => path), ...folders];
  if (action.dryRun) return paths.map((path) => [qualified(path)]);

  const parameters = {
    retentionCheckEnabled: String(isChecked),
    defaultRetentionMillis: String(usual),
    specifiedRetentionMillis: specified?.toString(),
  };
  const sizeOfDataToDelete = files.reduce((total, { size }) => total + size, 0);
  await record(
    { name: "VACUUM START", parameters, metrics: { numFilesToDelete: paths.length, sizeOfDataToDelete } },
    log,
  );
  const numDeletedFiles = await deleteAll(files, folders, log).catch(async (error) => {
    await record({ name: "VACUUM END", parameters: { status: "FAILED" } }, log).catch(() => {});
    throw error;
  });
  const metrics = { numDeletedFiles, numVacuumedDirectories: contents.folderCount };
  await record({ name: "VACUUM END", parameters: { status: "COMPLETED" }, metrics }, log);
  return [[qualified(log.path)]];
}

/**
 * The period that RETAIN asks for, in milliseconds, if it counts. Delta 4.4 passes over any but 0 unless it is told not
 * to. A longer one than the table's counts here all the same, since deleting sooner than was asked cannot be undone.
 */
function retentionOf(hours: number | undefined, usual: number, isChecked: boolean, log: DeltaLog): number | undefined {
  if (hours === undefined) return undefined;
  const millis = Math.round(hours) * HOUR;
  if (millis >= usual) return millis;
  if (millis !== 0 && flagSetting(log, "vacuum.retentionWindowIgnore.enabled", true)) {
    log.context.warn(`As in Delta 4.4, VACUUM passes over RETAIN ${hours} HOURS. Set ${DELETED_FILE_RETENTION.key}.`);
    return undefined;
  }
  if (!(millis >= 0))
    throw illegalArgumentError("DELTA_VACUUM_RETENTION_PERIOD_NEGATIVE", "VACUUM cannot retain less than 0 hours.");
  if (!isChecked) return millis;
  const configuredRetentionHours = String(Math.ceil(usual / HOUR));
  const detail = `A retention period under ${configuredRetentionHours} hours may delete files that readers and writers \
still use. If there are none, set spark.databricks.delta.retentionDurationCheck.enabled to false.`;
  throw illegalArgumentError("DELTA_VACUUM_RETENTION_PERIOD_TOO_SHORT", detail, { configuredRetentionHours });
}

type FileAction = Pick<AddFile | RemoveFile, "path" | "deletionVector">;

/**
 * Whether a path is one of these files or of their deletion vectors. In doubt it is: a disk may spell a name in other
 * letters than the log, and a path outside the table may lead into it through a link.
 */
function testOfUse(actions: readonly FileAction[], log: DeltaLog): (path: string) => boolean {
  const key = (path: string) => path.normalize().toLowerCase();
  const paths = actions.flatMap(({ path, deletionVector: vector }) => {
    const ofVector =
      vector?.storageType === "p" ? decodePath(vector.pathOrInlineDv, log.path) : vector && vectorFile(vector, log);
    return [decodePath(path, log.path), ...(ofVector ? [ofVector] : [])];
  });
  const used = new Set(paths.map((path) => key(isWithin(path, log.path) ? joinPath(path) : basename(path))));
  return (path) => used.has(key(path)) || used.has(key(basename(path)));
}

/** The files that the commits in the log have removed, and their change files. */
async function everRemoved(log: DeltaLog): Promise<FileAction[]> {
  const found: (readonly FileAction[])[] = [];
  for (const version of (await log.list()).commits) {
    const { remove, cdc } = await log.readCommit(version);
    found.push(remove, cdc);
  }
  return found.flat();
}

/** What is not hidden in the table's folder. A link, or another table's folder, is not part of it. */
async function contentsOf({ metadata }: Snapshot, { path: root, context: { storage } }: DeltaLog) {
  const visible = ["_change_data", "_delta_index", ...metadata.partitionColumns.map((name) => `${name}=`)];
  const isHidden = (name: string) => /^[._]/.test(name) && !visible.some((start) => name.startsWith(start));
  // One listing, since asking an object store about each file would take long.
  const statuses = new Map((await storage.listFiles(root, isHidden)).map((file) => [file.path, file]));
  const found = { files: [] as FileStatus[], emptyFolders: [] as string[], folderCount: 0 };
  const visit = async (folder: string): Promise<void> => {
    const names = await storage.list(folder);
    if (folder !== root && names.includes("_delta_log")) return;
    found.folderCount++;
    if (names.length === 0) found.emptyFolders.push(folder);
    for (const path of names.filter((name) => !isHidden(name)).map((name) => joinPath(folder, name))) {
      const file = statuses.get(path);
      if (file) found.files.push(file);
      else if ((await storage.status(path))?.isFolder && !(await storage.isLink(path))) await visit(path);
    }
  };
  await visit(root);
  return found;
}

async function deleteAll(files: readonly FileStatus[], folders: readonly string[], log: DeltaLog): Promise<number> {
  const { storage, run } = log.context;
  let count = files.length;
  for (const { path } of files) {
    if (run.signal.aborted) throw cancelled();
    await storage.delete(path);
  }
  for (const folder of folders) if (await storage.deleteEmptyFolder(folder)) count++;
  return count;
}

async function record(operation: Operation, log: DeltaLog): Promise<void> {
  if (!flagSetting(log, "vacuum.logging.enabled", true)) return;
  await new OptimisticTransaction(log, await log.requireLatest()).commit({}, operation);
}
