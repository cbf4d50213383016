import { randomUUID } from "node:crypto";
import { unsupportedOperationError } from "../../../errors/query-error.js";
import type { AsOf } from "../../../plan/delta-command.js";
import { uriOf } from "../../../storage/paths.js";
import type { Row } from "../../../types/value.js";
import { deltaError } from "../errors.js";
import type { AddFile, TextMap } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { vectorFile } from "../read/deletion-vectors.js";
import { pastSnapshot } from "../read/time-travel.js";
import { defineTable } from "../table/definition.js";
import { COLUMN_MAPPING, checkedProperties } from "../table/properties.js";
import { TableState } from "../table/table-state.js";
import { totalBytes } from "../write/totals.js";
import { OptimisticTransaction } from "../write/transaction.js";
import { describeParquet, type ParquetTable } from "./parquet-tables.js";
import { clusteringTakenOver, takingOver } from "./takeover.js";

export interface CloneSource {
  /** For the history. */
  readonly name: string;
  readonly log: DeltaLog;
  readonly table: TableState;
  readonly files: readonly AddFile[];
  /** Absent for Parquet files. */
  readonly snapshot?: Snapshot;
}

export async function deltaSource(name: string, log: DeltaLog, asOf: AsOf | undefined): Promise<CloneSource> {
  const options =
    asOf && ("version" in asOf ? { versionasof: String(asOf.version) } : { timestampasof: asOf.timestamp });
  const snapshot = (await pastSnapshot(log, options ?? {})) ?? (await log.requireLatest());
  return { name, log, table: snapshot, files: snapshot.files, snapshot };
}

export async function parquetSource(name: string, parquet: ParquetTable): Promise<CloneSource> {
  const { metadata, files } = await describeParquet(parquet);
  return { name, log: parquet.log, table: defineTable(metadata, undefined, true), files };
}

/** Makes a table, or fills an empty one, with the source's files where they are. */
export async function clone(source: CloneSource, target: DeltaLog, properties: TextMap): Promise<Row[]> {
  const old = await target.latest();
  if (old && old.files.length > 0)
    throw deltaError(
      "DELTA_UNSUPPORTED_NON_EMPTY_CLONE",
      "A clone can replace only an empty table. First delete its rows.",
    );
  const { id = randomUUID(), name, description } = old?.metadata ?? {};
  const given = checkedProperties(properties, target.context.settings);
  const { protocol, metadata } = takingOver(source.table, old, target);
  const configuration = { ...metadata.configuration, ...given };
  const table = defineTable({ ...metadata, id, name, description, configuration }, new TableState(protocol, metadata));
  for (const before of [source.table, old]) requireSameMapping(before, table);

  const transaction = new OptimisticTransaction(target, old);
  await transaction.filterFiles();
  transaction.setTable(table);
  const metrics = {
    sourceTableSize: totalBytes(source.files),
    sourceNumOfFiles: source.files.length,
    numRemovedFiles: 0,
    numCopiedFiles: 0,
    removedFilesSize: 0,
    copiedFilesSize: 0,
  };
  const parameters = { source: source.name, sourceVersion: String(source.snapshot?.version ?? -1) };
  const add = source.files.map((file) => fromElsewhere(file, source.log));
  const domainMetadata = clusteringTakenOver(source.snapshot, old);
  await transaction.commit({ add, domainMetadata }, { name: "CLONE", parameters, metrics, isTakeover: true });
  return [Object.values(metrics).map(BigInt)];
}

function requireSameMapping(before: TableState | undefined, after: TableState): void {
  const [oldMode, newMode] = [before?.property(COLUMN_MAPPING), after.property(COLUMN_MAPPING)];
  if (oldMode === undefined || oldMode === newMode) return;
  const detail = `A clone cannot change column mapping from '${oldMode}' to '${newMode}'.`;
  throw unsupportedOperationError("DELTA_UNSUPPORTED_COLUMN_MAPPING_MODE_CHANGE", detail, { oldMode, newMode });
}

/** The file, and its deletion vector, by absolute paths. */
function fromElsewhere(file: AddFile, log: DeltaLog): AddFile {
  const vector = file.deletionVector;
  const stored = vector && vectorFile(vector, log);
  const deletionVector = vector && stored ? { ...vector, storageType: "p", pathOrInlineDv: uriOf(stored) } : vector;
  return { ...file, path: uriOf(log.resolve(file.path)), deletionVector, dataChange: true };
}
