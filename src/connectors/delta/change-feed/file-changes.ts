import { analysisError } from "../../../errors/query-error.js";
import { damagedLog } from "../errors.js";
import type { Actions, AddFile, ChangeFile, DeletionVectorDescriptor, RemoveFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { CHANGE_DATA_FEED } from "../table/properties.js";

/** A file that holds changes of one commit. */
export type FileChange =
  /** A change file says of each row what happened to it. */
  | { readonly kind: "recorded" | "insert" | "delete"; readonly file: AddFile }
  /** The file got another deletion vector, and the rows in which the two differ have changed. */
  | { readonly kind: "masked"; readonly file: AddFile; readonly before: DeletionVectorDescriptor | undefined };

/** A commit's change files, or if it has none, the files that it adds and removes. */
export function fileChanges({ commitInfo, add, remove, cdc }: Actions, version: number, log: DeltaLog): FileChange[] {
  const readable = (file: ChangeFile | RemoveFile): AddFile => {
    const { partitionValues, size } = file;
    if (partitionValues && size !== undefined) return { ...file, partitionValues, size, modificationTime: 0 };
    throw damagedLog(log.commitFile(version), `it does not describe ${file.path}, so its changes cannot be read.`);
  };
  if (cdc.length > 0) return cdc.map((file) => ({ kind: "recorded", file: readable(file) }));
  // A MERGE may rewrite files and change none of their rows.
  const metrics = Object(commitInfo?.operationMetrics);
  if (["Inserted", "Updated", "Deleted"].every((how) => metrics[`numTargetRows${how}`] === "0")) return [];
  const removed = new Map(remove.filter(({ dataChange }) => dataChange).map((file) => [file.path, file]));
  const added = add
    .filter(({ dataChange }) => dataChange)
    .map((file): FileChange => {
      const before = removed.get(file.path);
      return removed.delete(file.path)
        ? { kind: "masked", file, before: before?.deletionVector }
        : { kind: "insert", file };
    });
  return [...added, ...[...removed.values()].map((file): FileChange => ({ kind: "delete", file: readable(file) }))];
}

export function changesNotRecorded(version: number, start: number, end: number) {
  const { key } = CHANGE_DATA_FEED;
  const parameters = { startVersion: String(start), endVersion: String(end), version: String(version), key };
  const detail = `The changes of version ${version} were not recorded, since the table did not have ${key} then.`;
  return analysisError("DELTA_MISSING_CHANGE_DATA", detail, parameters);
}
