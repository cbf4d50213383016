import { randomUUID } from "node:crypto";
import { cancelled } from "../../../errors/execution-errors.js";
import { internalError, unsupportedOperationError } from "../../../errors/query-error.js";
import type { Column, Expression } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { errorCode, messageOf } from "../../../storage/errors.js";
import { isEnabled, SPARK_VERSION } from "../../../types/settings.js";
import { writeFailure } from "../../files/file-errors.js";
import { DELTA_VERSION, notADeltaTable } from "../errors.js";
import { type Actions, type AddFile, actionsText, type Metadata, NO_ACTIONS, type Protocol } from "../log/actions.js";
import { writeCheckpoint } from "../log/checkpoints.js";
import { deleteExpiredLog } from "../log/cleanup.js";
import type { DeltaLog } from "../log/delta-log.js";
import { noteOwnCommit } from "../log/own-commits.js";
import type { Snapshot } from "../log/snapshot.js";
import { inMatchingPartitions, partitionKeys } from "../read/scan.js";
import { withoutSkipped } from "../read/skipping.js";
import { defineTable } from "../table/definition.js";
import { requireWritable } from "../table/features.js";
import { requireGeospatialPreview, requireNoShapes } from "../table/geospatial.js";
import {
  APPEND_ONLY,
  CHECKPOINT_INTERVAL,
  IN_COMMIT_TIMESTAMPS,
  IN_COMMIT_TIMESTAMPS_SINCE,
} from "../table/properties.js";
import { TableState, withSchema } from "../table/table-state.js";
import { completeRows } from "./completion.js";
import { checkConflicts, type Reads } from "./conflicts.js";
import { checkedRows, type RowCheck } from "./constraints.js";
import { type FileOptions, writeDataFiles } from "./data-files.js";
import { identityOf, withValuesUsed } from "./identity.js";
import { liveRows } from "./totals.js";

/** What the history says of a commit. Undefined parameters and metrics are left out. */
export interface Operation {
  readonly name: string;
  readonly parameters?: Readonly<Record<string, string | null | undefined>>;
  readonly metrics?: Readonly<Record<string, number | undefined>>;
  readonly userMetadata?: string;
  /** For RESTORE, CLONE and CONVERT, which take on files that they did not write. Delta records those a little differently. */
  readonly isTakeover?: boolean;
}

export type Changes = Partial<Pick<Actions, "add" | "remove" | "cdc" | "txn" | "domainMetadata">>;

/**
 * One change to a table. It reads a snapshot, writes files that nobody sees, and then tries to make the next commit. If
 * another writer has made that one, it checks that the two do not conflict and tries the one after.
 */
export class OptimisticTransaction {
  private state: TableState | undefined;
  private readonly reads: Reads = { selectors: [], files: new Set(), appIds: new Set() };
  private uncommitted: string[] = [];

  /** With no snapshot, the transaction creates the table. */
  constructor(
    readonly log: DeltaLog,
    readonly snapshot: Snapshot | undefined,
  ) {
    if (snapshot) requireWritable(snapshot, log.path);
    this.state = snapshot;
  }

  get hasTable(): boolean {
    return this.state !== undefined;
  }

  /** The table's definition, with this transaction's changes. */
  get table(): TableState {
    if (!this.state) throw notADeltaTable(this.log.path);
    return this.state;
  }

  /** Checks new metadata, gives its new columns ids and raises the protocol as needed. See `defineTable`. */
  updateMetadata(metadata: Metadata, { isReplacement = false } = {}): void {
    this.setTable(defineTable(metadata, this.state, isReplacement || !this.snapshot));
  }

  updateProtocol(protocol: Protocol): void {
    this.setTable(new TableState(protocol, this.table.metadata));
  }

  /** Takes a definition as it is, such as that of an earlier version. */
  setTable(table: TableState): void {
    requireWritable(table, this.log.path);
    requireGeospatialPreview(table, this.log.context.settings);
    this.state = table;
  }

  /** The files that may hold rows which pass the filters. `columns` stand for the snapshot's schema. */
  async filterFiles(columns: readonly Column[] = [], filters: readonly Expression[] = []): Promise<readonly AddFile[]> {
    const { snapshot, log } = this;
    if (!snapshot) return [];
    const inPartitions = (files: readonly AddFile[]) => inMatchingPartitions(files, snapshot, columns, filters, log);
    const files = await inPartitions(withoutSkipped(snapshot.files, snapshot, columns, filters));
    this.noteRead(files, inPartitions);
    return files;
  }

  /** The files of the partitions that some new files belong to. */
  async filesInPartitionsOf(added: readonly AddFile[]): Promise<readonly AddFile[]> {
    const keys = new Set(partitionKeys(added, this.table, this.log));
    const select = async (files: readonly AddFile[]) => {
      const own = partitionKeys(files, this.table, this.log);
      return files.filter((_, i) => keys.has(own[i]));
    };
    const files = await select(this.snapshot?.files ?? []);
    this.noteRead(files, select);
    return files;
  }

  /** Makes it a conflict if another writer removes one of the files, or adds one that `select` gives back. */
  noteRead(files: readonly AddFile[], select?: Reads["selectors"][number]): void {
    for (const { path } of files) this.reads.files.add(path);
    if (select) this.reads.selectors.push(select);
  }

  /** The last version that an application has committed. */
  versionOf(appId: string): bigint | undefined {
    this.reads.appIds.add(appId);
    return this.snapshot?.contents.transactions.get(appId)?.version;
  }

  /** Stores new rows, whose columns are matched by name. Those that they lack are filled in, and constraints are checked. */
  async insertRows(
    rows: Relation,
    how: FileOptions & { readonly checks?: readonly RowCheck[] } = {},
  ): Promise<AddFile[]> {
    const { table, log } = this;
    const complete = await completeRows(rows, table.schema, log.context);
    const files = await this.writeFiles(await checkedRows(complete, table, how.checks ?? [], log.context), how);
    this.useIdentities(complete.filled, liveRows(files));
    return files;
  }

  /** Notes that the identity columns among these places have each handed out a number of values. */
  useIdentities(places: ReadonlySet<number>, count: number): void {
    const { schema, protocol, metadata } = this.table;
    if (count === 0 || ![...places].some((place) => identityOf(schema[place]))) return;
    const fields = schema.map((field, i) => (places.has(i) ? withValuesUsed(field, count) : field));
    this.state = new TableState(protocol, withSchema(metadata, fields));
  }

  /** Stores rows as they are. They have the table's columns, in its order and of its types. */
  writeFiles(rows: Relation, how: FileOptions = {}): Promise<AddFile[]> {
    return writeDataFiles(rows, this.table, this.log, how, (path) => this.noteWritten(path));
  }

  /** Has `abort` delete a file. */
  noteWritten(path: string): void {
    this.uncommitted.push(path);
  }

  /** Deletes the files that have been written, unless a commit may have added them. It does not fail. */
  async abort(): Promise<void> {
    for (const path of this.uncommitted.splice(0)) await this.log.context.storage.delete(path).catch(() => {});
  }

  requireRemovable(): void {
    if (!this.snapshot?.property(APPEND_ONLY)) return;
    const parameters = { table_name: this.snapshot.metadata.name ?? "null", config: APPEND_ONLY.key };
    const detail = `The table only takes new rows, since it has ${APPEND_ONLY.key}.`;
    throw unsupportedOperationError("DELTA_CANNOT_MODIFY_APPEND_ONLY", detail, parameters);
  }

  /** As in Delta, a statement that changes nothing leaves no version. */
  async commitIfChanged(changes: Changes, operation: Operation): Promise<void> {
    const skips = isEnabled(this.log.context.settings, "spark.databricks.delta.skipRecordingEmptyCommits", true);
    const isEmpty = this.state === this.snapshot && Object.values(changes).every((actions) => !actions?.length);
    if (!(skips && isEmpty)) await this.commit(changes, operation);
  }

  /** Gives the version that it made. If it fails, it has aborted. */
  async commit(changes: Changes, operation: Operation): Promise<number> {
    const { log } = this;
    let version = (this.snapshot?.version ?? -1) + 1;
    try {
      if (changes.remove?.some(({ dataChange }) => dataChange)) this.requireRemovable();
      if (changes.add?.length) requireNoShapes(this.table);
      const txnId = randomUUID();
      const later = await log.list(version);
      for (; ; version++) {
        await log.requireNoGapAt(version, later);
        if (await this.tryCommit(await this.actionsFor(changes, operation, version, txnId), version)) break;
      }
      noteOwnCommit(log.path, txnId);
    } catch (error) {
      await this.abort();
      throw writeFailure(error, log.path);
    }
    if (version > 0 && version % this.table.property(CHECKPOINT_INTERVAL) === 0) await this.checkpoint(version);
    return version;
  }

  /** False if another writer has taken the version, with a commit that does not conflict. */
  private async tryCommit(actions: Actions, version: number): Promise<boolean> {
    const { log, reads } = this;
    if (log.context.run.signal.aborted) throw cancelled();
    const written = this.uncommitted.splice(0);
    try {
      await log.context.storage.put(log.commitFile(version), [Buffer.from(actionsText(actions))], { ifAbsent: true });
      return true;
    } catch (error) {
      // After any other failure the commit may still appear, as when a store's reply is lost, so its files must stay.
      if (errorCode(error) !== "EEXIST") throw error;
    }
    const winner = await log.readCommit(version);
    if (winner.commitInfo?.txnId === actions.commitInfo?.txnId) return true;
    this.uncommitted = written;
    const changesData = actions.commitInfo?.isolationLevel === "Serializable";
    await checkConflicts({ table: log.path, reads, actions, changesData }, winner, version);
    return false;
  }

  private async actionsFor(changes: Changes, operation: Operation, version: number, txnId: string): Promise<Actions> {
    const { snapshot, table, reads, log } = this;
    const { add = [], remove = [], cdc = [], txn = [], domainMetadata = [] } = changes;
    const isNew = (own: object, old: object | undefined) => own !== old && JSON.stringify(own) !== JSON.stringify(old);
    const stamp = table.property(IN_COMMIT_TIMESTAMPS) ? await this.timestampOf(version) : undefined;
    const startsStamps = stamp !== undefined && snapshot && !snapshot.property(IN_COMMIT_TIMESTAMPS);
    const since = {
      [IN_COMMIT_TIMESTAMPS_SINCE.key]: String(version),
      "delta.inCommitTimestampEnablementTimestamp": String(stamp),
    };
    const metadata = startsStamps
      ? { ...table.metadata, configuration: { ...table.metadata.configuration, ...since } }
      : table.metadata;
    const metaData = metadata !== snapshot?.metadata ? metadata : undefined;
    const files = [...add, ...remove];
    const onlyMovesRows =
      !metaData && txn.length + domainMetadata.length === 0 && files.every(({ dataChange }) => !dataChange);
    const metrics = Object.entries(operation.metrics ?? {}).flatMap(([name, n]) =>
      n === undefined ? [] : [[name, String(n)]],
    );
    const commitInfo = {
      inCommitTimestamp: stamp,
      timestamp: stamp ?? Date.now(),
      operation: operation.name,
      operationParameters: operation.parameters ?? {},
      readVersion: snapshot?.version ?? (operation.isTakeover ? -1 : undefined),
      isolationLevel: onlyMovesRows ? "SnapshotIsolation" : "Serializable",
      isBlindAppend:
        !operation.isTakeover && remove.length + cdc.length + reads.selectors.length + reads.files.size === 0,
      operationMetrics: Object.fromEntries(metrics),
      userMetadata:
        operation.userMetadata ?? log.context.settings.overrides["spark.databricks.delta.commitInfo.userMetadata"],
      engineInfo: `Emberline Apache-Spark/${SPARK_VERSION} Delta-Lake/${DELTA_VERSION}`,
      txnId,
    };
    const protocol = isNew(table.protocol, snapshot?.protocol) ? table.protocol : undefined;
    return { ...NO_ACTIONS, commitInfo, metaData, protocol, add, remove, cdc, txn, domainMetadata };
  }

  /** In-commit timestamps must rise, whatever the clocks of other writers said. */
  private async timestampOf(version: number): Promise<number> {
    if (version === 0) return Date.now();
    const file = await this.log.context.storage.status(this.log.commitFile(version - 1));
    if (!file) throw internalError(`The commit before version ${version} of ${this.log.path} has gone.`);
    const stated = (await this.log.readCommit(version - 1)).commitInfo?.inCommitTimestamp;
    return Math.max(Date.now(), (stated ?? Number(file.modified / 1000n)) + 1);
  }

  /** The commit stands whatever happens here. */
  private async checkpoint(version: number): Promise<void> {
    const { log } = this;
    try {
      const snapshot = await log.snapshotAt(version);
      await writeCheckpoint(log.logFolder, snapshot, log.context);
      await deleteExpiredLog(log, snapshot);
    } catch (error) {
      log.context.warn(`Version ${version} of ${log.path} is committed, but has no checkpoint. ${messageOf(error)}`);
    }
  }
}
