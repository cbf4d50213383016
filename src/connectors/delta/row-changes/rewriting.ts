import { freshUse } from "../../../analyzer/names/scope.js";
import { computed, defined, unionAll } from "../../../analyzer/plan-builder.js";
import { createBinder } from "../../../evaluator/binder.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Column } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { STRING } from "../../../types/data-type.js";
import type { ChangedRows, ResolvedAction } from "../../row-level.js";
import { CopyOnWrite, hasAction } from "../../table-formats/copy-on-write.js";
import { CHANGE_TYPE } from "../change-feed/options.js";
import type { AddFile, ChangeFile } from "../log/actions.js";
import type { OptimisticTransaction } from "../write/transaction.js";
import { identifiedRows } from "./identified-rows.js";
import type { TouchedFile } from "./touched-files.js";

/** Writes the files that hold a statement's rows. */
export class Rewriter {
  private readonly binder: Binder;
  private readonly copying: CopyOnWrite<TouchedFile>;

  /** `stored` are the new rows: the table's columns, and then each row's file, position and action. */
  constructor(
    private readonly actions: readonly ResolvedAction[],
    changed: ChangedRows,
    private readonly stored: Relation | undefined,
    private readonly transaction: OptimisticTransaction,
  ) {
    this.binder = createBinder(transaction.log.context.settings);
    const rowsOf = (touched: readonly TouchedFile[]) =>
      identifiedRows(
        touched.map(({ file }) => file),
        transaction.table,
        transaction.log,
      );
    this.copying = new CopyOnWrite(changed, stored, rowsOf, this.binder);
  }

  /** The new rows, and with them the unchanged rows of each group of files. */
  async writeData(groups: readonly (readonly TouchedFile[])[]): Promise<AddFile[]> {
    const added: AddFile[] = [];
    for await (const rows of this.copying.replacements(groups))
      added.push(...(await this.transaction.writeFiles(rows)));
    return added;
  }

  /** For the change feed: each row before its update or deletion, and after its update or insertion. */
  async writeChanges(touched: readonly TouchedFile[]): Promise<ChangeFile[]> {
    const { stored, transaction } = this;
    const old = await this.copying.oldRows(touched, "inner");
    const parts = [this.labelled(old, old.action, "update_preimage", "delete")];
    if (stored) {
      const { plan, columns } = freshUse(stored);
      const action = columns[columns.length - 1];
      parts.push(this.labelled({ plan, columns: columns.slice(0, -3) }, action, "update_postimage", "insert"));
    }
    const files = await transaction.writeFiles(unionAll(parts), { changeType: CHANGE_TYPE });
    return files.map(({ path, partitionValues, size }) => ({ path, partitionValues, size, dataChange: false }));
  }

  private labelled({ plan, columns }: Relation, action: Column, ifUpdated: string, otherwise: string): Relation {
    const isUpdate = hasAction(action, this.actions, (each) => each.action === "update", this.binder);
    const type = this.binder.call("when", isUpdate, literal(ifUpdated, STRING), literal(otherwise, STRING));
    const definition = defined(CHANGE_TYPE.name, type);
    return { plan: computed(plan, [definition]), columns: [...columns, definition.column] };
  }
}
