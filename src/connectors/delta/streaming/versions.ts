import { unsupportedOperationError } from "../../../errors/query-error.js";
import { qualified } from "../../../storage/paths.js";
import { structType } from "../../../types/data-type.js";
import { typeName } from "../../../types/type-names.js";
import { readsAs, renamesOrDrops } from "../change-feed/compatibility.js";
import { changesNotRecorded, type FileChange, fileChanges } from "../change-feed/file-changes.js";
import { DOC_LINK, deltaError } from "../errors.js";
import type { Actions } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { requireReadable } from "../table/features.js";
import { CHANGE_DATA_FEED } from "../table/properties.js";
import { TableState } from "../table/table-state.js";
import { type Position, requireSameTable } from "./offsets.js";
import type { SourceOptions } from "./options.js";

/** What each version of a table gives a stream. It fails at a commit that the stream cannot follow. */
export class VersionReader {
  /** Many batches may take their files from it. */
  private initial: { readonly version: number; readonly changes: readonly FileChange[] } | undefined;

  /** `reader` has the columns that the query was analysed with. */
  constructor(
    private readonly log: DeltaLog,
    private readonly reader: Snapshot,
    private readonly options: SourceOptions,
  ) {}

  /** In the order that an offset's index counts. */
  async changesAt({ version, isSnapshot }: Position): Promise<readonly FileChange[]> {
    if (isSnapshot) return this.initialChanges(version);
    this.initial = undefined;
    const { log, reader, options } = this;
    const commit = await log.readCommit(version);
    const table = new TableState(commit.protocol ?? reader.protocol, commit.metaData ?? reader.metadata);
    if (commit.protocol) requireReadable(table, log.path);
    if (commit.metaData) this.check(table, version);
    if (options.readsChanges) return fileChanges(commit, version, log);
    const added = commit.add.filter(({ dataChange }) => dataChange);
    const isChange = this.removesRows(commit, added.length > 0, version);
    return isChange && options.skipsChanges ? [] : added.map((file) => ({ kind: "insert", file }));
  }

  /** Fails unless the rows that the table had under this definition can be given with the query's columns. */
  check(table: TableState, version: number): void {
    const { reader, options } = this;
    requireSameTable(reader.metadata.id, table.metadata.id);
    if (options.readsChanges && !table.property(CHANGE_DATA_FEED))
      throw changesNotRecorded(version, version, version + 1);
    const [readSchema, dataSchema] = [reader, table].map(({ schema }) => typeName(structType(schema)));
    if (version < reader.version ? renamesOrDrops(table, reader) : renamesOrDrops(reader, table)) {
      const detail = `The stream reads ${readSchema}, and version ${version} has ${dataSchema}. Columns were renamed or dropped in between, so start it anew after that change.`;
      const parameters = { docLink: DOC_LINK, readSchema, incompatibleSchema: dataSchema };
      throw unsupportedOperationError("DELTA_STREAMING_INCOMPATIBLE_SCHEMA_CHANGE_USE_SCHEMA_LOG", detail, parameters);
    }
    if (readsAs(table, reader)) return;
    const hasStart = options.startingVersion !== undefined || options.startingTimestamp !== undefined;
    throw deltaError(
      hasStart ? "DELTA_SCHEMA_CHANGED_WITH_STARTING_OPTIONS" : "DELTA_SCHEMA_CHANGED_WITH_VERSION",
      `Detected schema change in version ${version}: the stream reads ${readSchema}, and the table has ${dataSchema}. If columns were added, restart the query.`,
      { version: String(version), readSchema, dataSchema },
    );
  }

  private async initialChanges(version: number): Promise<readonly FileChange[]> {
    if (this.initial?.version === version) return this.initial.changes;
    const snapshot = await this.log.snapshotAt(version);
    this.check(snapshot, version);
    const files = snapshot.files.toSorted(
      (a, b) => a.modificationTime - b.modificationTime || (a.path < b.path ? -1 : 1),
    );
    this.initial = { version, changes: files.map((file) => ({ kind: "insert", file })) };
    return this.initial.changes;
  }

  private removesRows({ remove, commitInfo }: Actions, addsRows: boolean, version: number): boolean {
    const removedFile = remove.find(({ dataChange }) => dataChange)?.path;
    if (removedFile === undefined) return false;
    if (addsRows ? this.options.allowsChanges : this.options.allowsDeletes) return true;
    const place = { version: String(version), dataPath: qualified(this.log.path) };
    if (!addsRows) {
      const detail = `Version ${version} of ${place.dataPath} deletes rows, which a stream cannot give. Set ignoreDeletes to go on.`;
      throw unsupportedOperationError("DELTA_SOURCE_IGNORE_DELETE", detail, { removedFile, ...place });
    }
    const changeInfo = String(commitInfo?.operation ?? removedFile);
    const detail = `Version ${version} of ${place.dataPath} changes rows (${changeInfo}), which a stream cannot give. Set skipChangeCommits to pass over it, or read the change feed.`;
    throw unsupportedOperationError("DELTA_SOURCE_TABLE_IGNORE_CHANGES", detail, { changeInfo, ...place });
  }
}
