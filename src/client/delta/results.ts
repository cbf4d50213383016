import type { Int } from "../typing/values.js";
import type { Timestamp } from "../values/temporal.js";

/** A row of `DeltaTable.history`. */
export interface Commit {
  version: bigint;
  timestamp: Timestamp;
  userId: string | null;
  userName: string | null;
  operation: string | null;
  operationParameters: Map<string, string | null> | null;
  job: Record<"jobId" | "jobName" | "jobRunId" | "runId" | "jobOwnerId" | "triggerType", string | null> | null;
  notebook: { notebookId: string | null } | null;
  clusterId: string | null;
  readVersion: bigint | null;
  isolationLevel: string | null;
  isBlindAppend: boolean | null;
  operationMetrics: Map<string, string> | null;
  userMetadata: string | null;
  engineInfo: string | null;
}

/** The row of `DeltaTable.detail`. */
export interface Detail {
  format: string;
  id: string;
  name: string | null;
  description: string | null;
  location: string;
  createdAt: Timestamp | null;
  lastModified: Timestamp;
  partitionColumns: string[];
  clusteringColumns: string[];
  numFiles: bigint;
  sizeInBytes: bigint;
  properties: Map<string, string>;
  minReaderVersion: Int;
  minWriterVersion: Int;
  tableFeatures: string[];
}

export type AffectedRows = { num_affected_rows: bigint };

export type MergedRows = Record<`num_${"affected" | "updated" | "deleted" | "inserted"}_rows`, bigint>;

export type RestoredFiles = Record<
  | "table_size_after_restore"
  | "num_of_files_after_restore"
  | `num_${"removed" | "restored"}_files`
  | `${"removed" | "restored"}_files_size`,
  bigint
>;

type FileSizes = { min: bigint | null; max: bigint | null; avg: number; totalFiles: bigint; totalSize: bigint };

/** `metrics` has more members than these, which depend on Delta's version. */
export interface OptimizedFiles {
  path: string;
  metrics: {
    numFilesAdded: bigint;
    numFilesRemoved: bigint;
    filesAdded: FileSizes;
    filesRemoved: FileSizes;
    partitionsOptimized: bigint;
    totalConsideredFiles: bigint;
    totalFilesSkipped: bigint;
  };
}
