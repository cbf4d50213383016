import { analysisError, QueryError, unclassifiedError } from "../../../errors/query-error.js";
import type { AsOf } from "../../../plan/delta-command.js";
import { formatTimestamp, parseTimestamp } from "../../../types/datetime/text.js";
import { isEnabled } from "../../../types/settings.js";
import type { Row } from "../../../types/value.js";
import { type AddFile, removalOf } from "../log/actions.js";
import { versionAsOf } from "../log/commit-times.js";
import type { DeltaLog } from "../log/delta-log.js";
import { earliestVersion } from "../log/listing.js";
import type { Snapshot } from "../log/snapshot.js";
import { vectorFile } from "../read/deletion-vectors.js";
import { totalBytes } from "../write/totals.js";
import { OptimisticTransaction } from "../write/transaction.js";
import { clusteringTakenOver, takingOver } from "./takeover.js";

/** Commits an earlier version's files and definition again. Gives no row if that version is the latest. */
export async function restore(log: DeltaLog, asOf: AsOf): Promise<Row[] | undefined> {
  const latest = await log.requireLatest();
  const instant = "timestamp" in asOf ? instantOf(asOf.timestamp, log) : undefined;
  const version = "version" in asOf ? await requireVersion(asOf.version, log) : await versionAt(instant ?? 0n, log);
  if (version >= latest.version) return undefined;
  const past = await log.snapshotAt(version);
  const add = filesOnlyIn(past, latest).map((file) => ({ ...file, dataChange: true }));
  const removed = filesOnlyIn(latest, past);
  if (!isEnabled(log.context.settings, "spark.sql.files.ignoreMissingFiles")) await requirePresent(add, version, log);

  const transaction = new OptimisticTransaction(log, latest);
  await transaction.filterFiles();
  transaction.setTable(takingOver(past, latest, log));
  const metrics = {
    tableSizeAfterRestore: totalBytes(past.files),
    numOfFilesAfterRestore: past.files.length,
    numRemovedFiles: removed.length,
    numRestoredFiles: add.length,
    removedFilesSize: totalBytes(removed),
    restoredFilesSize: totalBytes(add),
  };
  const parameters =
    instant === undefined
      ? { version: String(version), timestamp: null }
      : { version: null, timestamp: javaText(instant, log) };
  const changes = {
    add,
    remove: removed.map((file) => removalOf(file)),
    domainMetadata: clusteringTakenOver(past, latest),
  };
  await transaction.commit(changes, { name: "RESTORE", parameters, metrics, isTakeover: true });
  return [Object.values(metrics).map(BigInt)];
}

function filesOnlyIn(snapshot: Snapshot, other: Snapshot): AddFile[] {
  return [...snapshot.contents.added].flatMap(([key, file]) => (other.contents.added.has(key) ? [] : [file]));
}

async function requireVersion(version: number, log: DeltaLog): Promise<number> {
  const listing = await log.list();
  const [start, end = 0] = [earliestVersion(listing), listing.latest];
  if (version >= start && version <= end) return version;
  const parameters = { version: String(version), startVersion: String(start), endVersion: String(end) };
  const detail = `The table has no version ${version} to restore. It has those from ${start} to ${end}.`;
  throw analysisError("DELTA_CANNOT_RESTORE_TABLE_VERSION", detail, parameters);
}

function instantOf(text: string, log: DeltaLog): bigint {
  const instant = parseTimestamp(text, log.context.settings.timeZone);
  if (instant !== undefined) return instant;
  throw analysisError("DELTA_TIMESTAMP_INVALID", `'${text}' is not a timestamp.`, { expr: `'${text}'` });
}

/** As `java.sql.Timestamp` prints itself. */
function javaText(instant: bigint, log: DeltaLog): string {
  const text = formatTimestamp(instant, log.context.settings.timeZone);
  return text.includes(".") ? text : `${text}.0`;
}

/** RESTORE has conditions of its own for a time that the table does not cover. */
async function versionAt(instant: bigint, log: DeltaLog): Promise<number> {
  try {
    return await versionAsOf(log, instant);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    const { commitTs: earliestTimestamp, lastCommitTimestamp: latestTimestamp } = error.parameters;
    const requestedTimestamp = javaText(instant, log);
    if (error.condition === "DELTA_TIMESTAMP_GREATER_THAN_COMMIT")
      throw analysisError("DELTA_CANNOT_RESTORE_TIMESTAMP_GREATER", error.detail, {
        requestedTimestamp,
        latestTimestamp,
      });
    if (error.condition !== "DELTA_TIMESTAMP_EARLIER_THAN_COMMIT_RETENTION") throw error;
    throw analysisError("DELTA_CANNOT_RESTORE_TIMESTAMP_EARLIER", error.detail, {
      requestedTimestamp,
      earliestTimestamp,
    });
  }
}

async function requirePresent(files: readonly AddFile[], version: number, log: DeltaLog): Promise<void> {
  for (const { path, deletionVector } of files) {
    for (const file of [log.resolve(path), deletionVector && vectorFile(deletionVector, log)]) {
      if (!file || (await log.context.storage.status(file))) continue;
      const detail = `Version ${version} cannot be restored, since ${file} has been deleted, as by VACUUM.`;
      throw unclassifiedError("IllegalArgumentException", detail);
    }
  }
}
