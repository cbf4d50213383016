// The columns that Delta's statements give, which a client may ask for without running one.
import { parseSchema } from "../../../parser/data-type-parser.js";
import type { DeltaAction } from "../../../plan/delta-command.js";
import type { Field } from "../../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";

const counts = (...names: string[]) => names.map((name) => `${name} BIGINT NOT NULL`).join();
const nullable = (type: string, ...names: string[]) => names.map((name) => `${name} ${type}`).join();

const SIZES = `STRUCT<min BIGINT, max BIGINT, avg DOUBLE NOT NULL, ${counts("totalFiles", "totalSize")}>`;
const Z_ORDER_FILES = `STRUCT<${counts("num", "size")}>`;
const CUBE_FILES = `STRUCT<${counts("numFiles", "size")}>`;

const OPTIMIZE = `path STRING, metrics STRUCT<
  ${counts("numFilesAdded", "numFilesRemoved")}, filesAdded ${SIZES}, filesRemoved ${SIZES},
  ${counts("partitionsOptimized")},
  zOrderStats STRUCT<strategyName STRING, inputCubeFiles ${Z_ORDER_FILES}, inputOtherFiles ${Z_ORDER_FILES},
    ${counts("inputNumCubes")}, mergedFiles ${Z_ORDER_FILES}, ${counts("numOutputCubes")}, mergedNumCubes BIGINT>,
  clusteringStats STRUCT<inputZCubeFiles ${CUBE_FILES}, inputOtherFiles ${CUBE_FILES},
    ${counts("inputNumZCubes")}, mergedFiles ${CUBE_FILES}, ${counts("numOutputZCubes")}>,
  ${counts("numBins", "numBatches", "totalConsideredFiles", "totalFilesSkipped")},
  preserveInsertionOrder BOOLEAN NOT NULL,
  ${counts("numFilesSkippedToReduceWriteAmplification", "numBytesSkippedToReduceWriteAmplification")},
  ${counts("startTimeMs", "endTimeMs", "totalClusterParallelism", "totalScheduledTasks")},
  autoCompactParallelismStats STRUCT<maxClusterActiveParallelism BIGINT, minClusterActiveParallelism BIGINT,
    maxSessionActiveParallelism BIGINT, minSessionActiveParallelism BIGINT>,
  deletionVectorStats STRUCT<${counts("numDeletionVectorsRemoved", "numDeletionVectorRowsRemoved")}>,
  ${counts("numTableColumns", "numTableColumnsWithStats")}>`;

const RESULTS: Readonly<Record<DeltaAction["kind"], string | undefined>> = {
  isDeltaTable: "value BOOLEAN NOT NULL",
  describeDetail: `${nullable("STRING", "format", "id", "name", "description", "location")},
    createdAt TIMESTAMP, lastModified TIMESTAMP, partitionColumns ARRAY<STRING>, clusteringColumns ARRAY<STRING>,
    numFiles BIGINT, sizeInBytes BIGINT, properties MAP<STRING, STRING>,
    minReaderVersion INT, minWriterVersion INT, tableFeatures ARRAY<STRING>`,
  describeHistory: `version BIGINT, timestamp TIMESTAMP, userId STRING, userName STRING,
    operation STRING, operationParameters MAP<STRING, STRING>,
    job STRUCT<${nullable("STRING", "jobId", "jobName", "jobRunId", "runId", "jobOwnerId", "triggerType")}>,
    notebook STRUCT<notebookId STRING>, clusterId STRING, readVersion BIGINT, isolationLevel STRING,
    isBlindAppend BOOLEAN, operationMetrics MAP<STRING, STRING>, userMetadata STRING, engineInfo STRING`,
  restore: `table_size_after_restore BIGINT, num_of_files_after_restore BIGINT, num_removed_files BIGINT,
    num_restored_files BIGINT, removed_files_size BIGINT, restored_files_size BIGINT`,
  clone: `source_table_size BIGINT, source_num_of_files BIGINT, num_removed_files BIGINT,
    num_copied_files BIGINT, removed_files_size BIGINT, copied_files_size BIGINT`,
  optimize: OPTIMIZE,
  purge: OPTIMIZE,
  vacuum: "path STRING",
  generate: undefined,
  convert: undefined,
  dropFeature: undefined,
};

export function resultFields(kind: DeltaAction["kind"]): readonly Field[] {
  const type = RESULTS[kind] && parseSchema(RESULTS[kind], DEFAULT_SETTINGS);
  return type && type.kind === "struct" ? type.fields : [];
}
