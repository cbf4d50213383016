import type { RowCounts, StatefulOperator } from "./operators/operator.js";

/** An entry of `stateOperators` in a query's progress. */
export interface StateOperatorProgress {
  readonly operatorName: string;
  readonly numRowsTotal: number;
  readonly numRowsUpdated: number;
  readonly allUpdatesTimeMs: number;
  readonly numRowsRemoved: number;
  readonly allRemovalsTimeMs: number;
  readonly commitTimeMs: number;
  readonly memoryUsedBytes: number;
  readonly numRowsDroppedByWatermark: number;
  readonly numShufflePartitions: number;
  readonly numStateStoreInstances: number;
  readonly customMetrics: Readonly<Record<string, number>>;
}

/** Eviction is timed with the updates. The commit, which all operators share, is still to come. */
export function progressOf(
  { name, tables }: StatefulOperator,
  counts: RowCounts,
  elapsedMs: number,
): StateOperatorProgress {
  const bytes = tables.reduce((total, table) => total + table.bytes, 0);
  return {
    operatorName: name,
    numRowsTotal: tables.reduce((total, { size }) => total + size, 0),
    numRowsUpdated: counts.updated,
    allUpdatesTimeMs: Math.round(elapsedMs),
    numRowsRemoved: counts.removed,
    allRemovalsTimeMs: 0,
    commitTimeMs: 0,
    memoryUsedBytes: bytes,
    numRowsDroppedByWatermark: counts.late,
    numShufflePartitions: 1,
    numStateStoreInstances: tables.length,
    customMetrics: {
      stateOnCurrentVersionSizeBytes: bytes,
      ...(counts.duplicates !== undefined && { numDroppedDuplicateRows: counts.duplicates }),
    },
  };
}
