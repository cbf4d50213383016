import { computed } from "../../../analyzer/plan-builder.js";
import { createBinder } from "../../../evaluator/binder.js";
import { fold } from "../../../evaluator/folding.js";
import { clockAtNow } from "../../../evaluator/implementation.js";
import { isLiteral } from "../../../functions/literal.js";
import type { Column, Expression } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import type { Field } from "../../../types/data-type.js";
import type {
  ChangedRows,
  IdentifiedRows,
  ResolvedRowChange,
  RowLevelInfo,
  RowLevelOperation,
} from "../../row-level.js";
import { CopyOnWrite, groupsOf, hasAction } from "../../table-formats/copy-on-write.js";
import { ALWAYS, isExact } from "../../table-formats/predicates.js";
import { unionByName } from "../ddl/schema-updates.js";
import { invalidArgument } from "../errors.js";
import type { ContentFile } from "../manifests/content-file.js";
import { sparkField } from "../metadata/schemas.js";
import type { Snapshot } from "../metadata/table-metadata.js";
import { type FileTask, planFiles } from "../read/planning.js";
import { type Filter, fileMayMatch, fileMustMatch, foldedFilter } from "../read/pruning.js";
import { identifiedRows } from "../read/scan.js";
import { ConcurrentChanges, isSerializable } from "../write/conflicts.js";
import { writeDataFiles } from "../write/data-files.js";
import { commitSnapshot, removalOf, type SnapshotChange } from "../write/snapshots.js";
import { IcebergTransaction } from "../write/transaction.js";
import { deleteFiles, snapshotSettings, type WriteTarget } from "../write/write-rows.js";
import { mergeSummary } from "./merge-summary.js";
import { writePositionDeletes } from "./position-deletes.js";

const NO_OUTPUT: Relation = { plan: { kind: "rows", columns: [], rows: [] }, columns: [] };

/** UPDATE, DELETE or MERGE. By the table's properties, a file with changed rows is copied, or gets position deletes. */
export class IcebergRowChange implements RowLevelOperation {
  readonly rules: RowLevelOperation["rules"];
  private readonly transaction: IcebergTransaction;
  private filter: Filter = ALWAYS;
  private scanned: readonly FileTask[] = [];

  constructor(
    private readonly target: WriteTarget,
    private readonly snapshot: Snapshot | undefined,
    private readonly info: RowLevelInfo,
  ) {
    const { table } = target;
    table.requireWritable();
    this.transaction = new IcebergTransaction(table);
    const evolves = info.evolvesSchema && table.isEnabled("write.spark.auto-schema-evolution.enabled", true);
    this.rules = evolves ? { evolve: (incoming) => this.evolve(incoming) } : {};
  }

  /** Analysis may run more than once, so each time starts from the table as it was opened. */
  private evolve(incoming: readonly Field[]): Field[] {
    const { table } = this.target;
    this.transaction.table = table.with(unionByName(table, incoming));
    return this.transaction.table.schema.fields.map((field) => sparkField(field));
  }

  async fromMetadata({
    operation,
    actions: [{ condition }],
    target: columns,
  }: ResolvedRowChange): Promise<Relation | undefined> {
    if (operation !== "DELETE") return undefined;
    const { table } = this.target;
    if (condition && isLiteral(fold(condition, clockAtNow()), false)) return NO_OUTPUT;
    const filter = foldedFilter(condition ? [condition] : [], columns, table);
    if (
      !isExact(filter) ||
      !(await planFiles(this.snapshot, table, filter)).every(({ file }) => fileMustMatch(filter, file))
    )
      return undefined;
    await deleteFiles(this.target, filter);
    return NO_OUTPUT;
  }

  async scan(columns: readonly Column[], filters: readonly Expression[]): Promise<IdentifiedRows> {
    const { table } = this.target;
    this.filter = foldedFilter(filters, columns, table);
    this.scanned = await planFiles(this.snapshot, table, this.filter);
    const rows = await identifiedRows(this.scanned, table);
    return {
      ...rows,
      plan: computed(
        rows.plan,
        columns.map((column, i) => ({ column, expression: rows.columns[i] })),
      ),
    };
  }

  async commit(change: ResolvedRowChange, changed: ChangedRows): Promise<Relation> {
    const { transaction } = this;
    const binder = createBinder(transaction.table.context.settings);
    const copies = this.copiesOnWrite();
    const touched = [...changed.countsByFile]
      .sort(([a], [b]) => a - b)
      .map(([id, count]) => ({ ...this.scanned[id], id, kept: this.scanned[id].file.records - count }));
    const groups = groupsOf(copies ? touched : []);
    try {
      const condition = hasAction(changed.action, change.actions, ({ action }) => action !== "delete", binder);
      const hasNewRows = changed.counts.some((count, i) => count > 0 && change.actions[i].action !== "delete");
      const plan: Plan = { kind: "filter", input: changed.plan, condition };
      const stored = hasNewRows
        ? { plan, columns: [...changed.values, changed.file, changed.position, changed.action] }
        : undefined;
      const copying = new CopyOnWrite<(typeof touched)[number]>(
        changed,
        stored,
        (tasks) => identifiedRows(tasks, transaction.table),
        binder,
      );
      const added: ContentFile[] = [];
      for await (const rows of copying.replacements(groups)) added.push(...(await writeDataFiles(rows, transaction)));
      const deletes = copies ? undefined : await writePositionDeletes(touched, changed, transaction);
      const settings = snapshotSettings({ ...this.target, summary: mergeSummary(change, changed, added) });
      await commitSnapshot(transaction, {
        ...settings,
        operation: this.operationOf(
          change,
          added.length > 0,
          touched.length > 0 || (copies && changed.hasMatches && added.length > 0),
        ),
        added: [...added, ...(deletes?.added ?? [])],
        removal: removalOf(deletes?.replaced ?? touched.map(({ file }) => file), copies),
        validate: this.validation(touched, copies),
      });
      return NO_OUTPUT;
    } catch (error) {
      await transaction.abort();
      throw error;
    }
  }

  private setting(name: string): string | undefined {
    return this.target.table.property(`write.${this.info.operation.toLowerCase()}.${name}`);
  }

  private copiesOnWrite(): boolean {
    const mode = this.setting("mode")?.toLowerCase() ?? "copy-on-write";
    if (mode === "copy-on-write" || mode === "merge-on-read") return mode === "copy-on-write";
    throw invalidArgument(`Rows change by copy-on-write or by merge-on-read, and not by ${mode}.`);
  }

  private operationOf({ actions }: ResolvedRowChange, adds: boolean, removes: boolean): SnapshotChange["operation"] {
    if (actions.every(({ action }) => action === "insert")) return "append";
    return adds === removes ? "overwrite" : adds ? "append" : "delete";
  }

  private validation(touched: readonly FileTask[], copies: boolean): SnapshotChange["validate"] {
    const paths = new Set(touched.map(({ file }) => file.path));
    const matches = (file: ContentFile) => fileMayMatch(this.filter, file);
    return async (head, current) => {
      const changes = await ConcurrentChanges.since(this.snapshot?.["snapshot-id"], head, current);
      if (isSerializable(this.setting("isolation-level") ?? "serializable")) changes.forbidAddedData(matches);
      changes.forbidRemovedData(({ path }) => paths.has(path));
      // Two statements may delete one row, but an update must not bring it back.
      if (copies || this.info.operation !== "DELETE") changes.forbidDeletesFor(touched);
    };
  }
}
