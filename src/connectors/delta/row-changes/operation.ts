import { createBinder } from "../../../evaluator/binder.js";
import type { KeptRows } from "../../../execution/holding.js";
import type { Column, Expression } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { conjuncts, usedColumns } from "../../../plan/references.js";
import { someExpression } from "../../../plan/traversal.js";
import { isEnabled } from "../../../types/settings.js";
import type {
  ChangedRows,
  IdentifiedRows,
  ResolvedRowChange,
  RowChangeRules,
  RowLevelInfo,
  RowLevelOperation,
} from "../../row-level.js";
import { groupsOf } from "../../table-formats/copy-on-write.js";
import { type AddFile, removalOf } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { hasFeature } from "../table/features.js";
import { DECLARED_TYPE, noteOf } from "../table/field-notes.js";
import { CHANGE_DATA_FEED, DELETION_VECTORS } from "../table/properties.js";
import { idempotenceOf } from "../write/options.js";
import { OptimisticTransaction } from "../write/transaction.js";
import { type Outcome, operationOf, outputOf } from "./history.js";
import { identifiedRows } from "./identified-rows.js";
import { newRows } from "./new-rows.js";
import { Rewriter } from "./rewriting.js";
import { rowChangeRules } from "./rules.js";
import { recordsIn, touchedFiles, withRowsHidden } from "./touched-files.js";

/** UPDATE, DELETE or MERGE on a Delta table. A file with changed rows is rewritten, or else gets a deletion vector. */
export class DeltaRowChange implements RowLevelOperation {
  readonly rules: RowChangeRules;
  private readonly transaction: OptimisticTransaction;
  private scanned: readonly AddFile[] = [];

  constructor(
    private readonly log: DeltaLog,
    private readonly snapshot: Snapshot,
    info: RowLevelInfo,
  ) {
    this.transaction = new OptimisticTransaction(log, snapshot);
    this.rules = rowChangeRules(info, this.transaction);
  }

  async fromMetadata(change: ResolvedRowChange): Promise<Relation | undefined> {
    const { transaction } = this;
    if (change.operation !== "MERGE") transaction.requireRemovable();
    const progress = idempotenceOf({}, this.log.context.settings);
    if (progress && (transaction.versionOf(progress.appId) ?? -1n) >= progress.version) return outputOf(change);
    const [{ condition }] = change.actions;
    if (change.operation !== "DELETE" || (condition && !this.picksPartitions(condition, change.target)))
      return undefined;
    const start = performance.now();
    const removed = await transaction.filterFiles(change.target, condition ? conjuncts(condition) : []);
    let rows = 0;
    for (const file of removed) rows += (await recordsIn(file, transaction)) - (file.deletionVector?.cardinality ?? 0);
    const times = { source: 0, scan: performance.now() - start };
    const unwritten = { added: [], masked: [], changeFiles: [], copiedRows: 0, sourceRows: 0, rewriteTime: 0 };
    await this.record(change, { ...unwritten, counts: [rows], removed, times }, [], false);
    return outputOf(change, [rows]);
  }

  async scan(columns: readonly Column[], filters: readonly Expression[]): Promise<IdentifiedRows> {
    this.scanned = await this.transaction.filterFiles(columns, filters);
    const rows = await identifiedRows(this.scanned, this.snapshot, this.log);
    const definitions = columns.map((column, i) => ({ column, expression: rows.columns[i] }));
    return { ...rows, plan: { kind: "compute", input: rows.plan, definitions } };
  }

  async commit(change: ResolvedRowChange, changed: ChangedRows): Promise<Relation> {
    const { transaction } = this;
    const start = performance.now();
    const usesVectors = this.usesVectors(change);
    let stored: KeptRows | undefined;
    try {
      const touched = await touchedFiles(this.scanned, changed, transaction);
      if (touched.length > 0) transaction.requireRemovable();
      // Readers work out the changes of a commit that only adds files, or only hides rows.
      const writesChanges =
        this.snapshot.property(CHANGE_DATA_FEED) &&
        touched.length > 0 &&
        !(usesVectors && change.operation === "DELETE");
      const groups = groupsOf(usesVectors ? [] : touched);
      stored = await this.storedRows(change, changed, writesChanges || groups.length > 1);
      const rewriter = new Rewriter(change.actions, changed, stored?.relation, transaction);
      const partial = touched.filter(({ kept }) => kept > 0);
      const [copied, masked] = usesVectors ? [[], partial] : [partial, []];
      const added = await rewriter.writeData(groups);
      const changeFiles = writesChanges ? await rewriter.writeChanges(touched) : [];
      const withVectors = await withRowsHidden(masked, changed, transaction);
      const outcome: Outcome = {
        ...changed,
        added,
        changeFiles,
        removed: touched.flatMap(({ file, kept }) => (usesVectors && kept > 0 ? [] : [file])),
        masked: masked.map(({ file }) => file),
        copiedRows: copied.reduce((total, { kept }) => total + kept, 0),
        rewriteTime: performance.now() - start,
      };
      await this.record(change, outcome, withVectors, this.wouldCopyFiles(change, changed));
      return outputOf(change, changed.counts);
    } catch (error) {
      await transaction.abort();
      throw error;
    } finally {
      await stored?.release();
    }
  }

  /** Rows that several writes read are computed once, so that all see the same identities. */
  private async storedRows(
    change: ResolvedRowChange,
    changed: ChangedRows,
    isReused: boolean,
  ): Promise<KeptRows | undefined> {
    if (!changed.counts.some((count, i) => count > 0 && change.actions[i].action !== "delete")) return undefined;
    const { executor, run, settings } = this.log.context;
    const { plan, columns } = await newRows(change.actions, changed, this.transaction, createBinder(settings));
    const relation = { plan, columns: [...columns, changed.file, changed.position, changed.action] };
    return isReused ? executor.keep(relation, run) : { relation, release: async () => {} };
  }

  private async record(
    change: ResolvedRowChange,
    outcome: Outcome,
    withVectors: readonly AddFile[],
    evenIfEmpty: boolean,
  ) {
    const { added, removed, masked, changeFiles: cdc } = outcome;
    const remove = [...removed, ...masked].map((file) => removalOf(file));
    const progress = idempotenceOf({}, this.log.context.settings);
    const txn = progress && [{ ...progress, lastUpdated: Date.now() }];
    const changes = { add: [...added, ...withVectors], remove, cdc, txn };
    await this.transaction[evenIfEmpty ? "commit" : "commitIfChanged"](changes, operationOf(change, outcome));
  }

  /** Delta copies each file that a MERGE has matched rows of. Where no row changes we skip that, but keep its version. */
  private wouldCopyFiles(change: ResolvedRowChange, { hasMatches }: ChangedRows): boolean {
    if (this.usesVectors(change)) return false;
    const kinds = change.actions.map(({ rows }) => rows);
    return kinds.includes("notMatchedBySource") ? this.scanned.length > 0 : hasMatches && kinds.includes("notMatched");
  }

  private usesVectors({ operation }: ResolvedRowChange): boolean {
    const { snapshot, log } = this;
    const setting = `spark.databricks.delta.${operation.toLowerCase()}.deletionVectors.persistent`;
    const isAllowed = snapshot.property(DELETION_VECTORS) && hasFeature(snapshot.protocol, "deletionVectors");
    return isAllowed && isEnabled(log.context.settings, setting, true);
  }

  /** Whether partition values alone decide a condition. Those of a CHAR column lack the padding that it compares. */
  private picksPartitions(condition: Expression, columns: readonly Column[]): boolean {
    const { partitionPlaces, schema } = this.snapshot;
    const others = usedColumns(condition);
    for (const place of partitionPlaces) if (!noteOf(schema[place], DECLARED_TYPE)) others.delete(columns[place].id);
    return (
      partitionPlaces.length > 0 && others.size === 0 && !someExpression(condition, ({ kind }) => kind === "external")
    );
  }
}
