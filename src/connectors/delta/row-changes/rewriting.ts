import { freshUse } from "../../../analyzer/names/scope.js";
import { computed, defined, unionAll } from "../../../analyzer/plan-builder.js";
import { createBinder } from "../../../evaluator/binder.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import { ascending, type Column, type Expression } from "../../../plan/expression.js";
import type { Plan, Relation } from "../../../plan/plan.js";
import { arrayType, INTEGER, STRING } from "../../../types/data-type.js";
import type { ChangedRows, ResolvedAction } from "../../row-level.js";
import { CHANGE_TYPE } from "../change-feed/options.js";
import type { AddFile, ChangeFile } from "../log/actions.js";
import type { OptimisticTransaction } from "../write/transaction.js";
import { identifiedRows } from "./identified-rows.js";
import { hasAction } from "./new-rows.js";
import type { TouchedFile } from "./touched-files.js";

/** Up to this many rows are written in the order that they had, which takes a sort. */
const MOST_SORTED_ROWS = 100_000;

/** Files are rewritten together up to this size, so that a large table keeps the bounds by which its files are skipped. */
const GROUP_BYTES = 128 << 20;
/** Above every file's id. */
const NO_FILE = 2 ** 30;

/** Splits files, in the order of their ids, into at least one group. */
export function groupsOf(touched: readonly TouchedFile[]): TouchedFile[][] {
  const groups: TouchedFile[][] = [[]];
  let bytes = 0;
  for (const each of touched) {
    if (bytes > 0 && bytes + each.file.size > GROUP_BYTES) {
      groups.push([]);
      bytes = 0;
    }
    groups[groups.length - 1].push(each);
    bytes += each.file.size;
  }
  return groups;
}

/** Writes the files that hold a statement's rows. */
export class Rewriter {
  private readonly binder: Binder;

  /** `stored` are the new rows: the table's columns, and then each row's file, position and action. */
  constructor(
    private readonly actions: readonly ResolvedAction[],
    private readonly changed: ChangedRows,
    private readonly stored: Relation | undefined,
    private readonly transaction: OptimisticTransaction,
  ) {
    this.binder = createBinder(transaction.log.context.settings);
  }

  /** The new rows, and with them the unchanged rows of each group of files. Inserted rows go with the last group. */
  async writeData(groups: readonly (readonly TouchedFile[])[]): Promise<AddFile[]> {
    const added: AddFile[] = [];
    for (const [i, group] of groups.entries()) {
      const copied = group.filter(({ kept }) => kept > 0);
      const parts = this.newRowsOf(groups, i);
      if (copied.length > 0) {
        const { plan, columns, file, position } = await this.oldRows(copied, "anti");
        parts.unshift({ plan, columns: [...columns, file, position] });
      }
      if (parts.length === 0) continue;
      const { plan, columns } = unionAll(parts);
      const rows = [...copied.map(({ kept }) => kept), ...this.changed.counts].reduce((a, b) => a + b);
      const keys = columns.slice(-2).map((column) => ({ ...ascending(column), nullsFirst: false }));
      const ordered: Plan = rows <= MOST_SORTED_ROWS ? { kind: "sort", input: plan, keys } : plan;
      added.push(...(await this.transaction.writeFiles({ plan: ordered, columns: columns.slice(0, -2) })));
    }
    return added;
  }

  private newRowsOf(groups: readonly (readonly TouchedFile[])[], place: number): Relation[] {
    const { stored, binder } = this;
    if (!stored) return [];
    const { plan, columns } = freshUse({ plan: stored.plan, columns: stored.columns.slice(0, -1) });
    if (groups.length === 1) return [{ plan, columns }];
    const [from, until] = [place, place + 1].map((i) => literal(groups[i]?.[0].id ?? NO_FILE + 1, INTEGER));
    const file = binder.call("coalesce", columns[columns.length - 2], literal(NO_FILE, INTEGER));
    const condition = binder.call("and", binder.call(">=", file, from), binder.call("<", file, until));
    return [{ plan: { kind: "filter", input: plan, condition }, columns }];
  }

  /** For the change feed: each row before its update or deletion, and after its update or insertion. */
  async writeChanges(touched: readonly TouchedFile[]): Promise<ChangeFile[]> {
    const { stored, transaction } = this;
    const old = await this.oldRows(touched, "inner");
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

  /** The rows of some files that change, each with its action, or with `anti` those that do not. */
  private async oldRows(touched: readonly TouchedFile[], type: "inner" | "anti") {
    const { changed, transaction, binder } = this;
    const files = touched.map(({ file }) => file);
    const rows = await identifiedRows(files, transaction.table, transaction.log);
    const ids: Expression = {
      ...literal(
        touched.map(({ id }) => id),
        arrayType(INTEGER),
      ),
      display: "files",
    };
    const file = defined("file", binder.call("get", ids, rows.file));
    const right = freshUse({ plan: changed.plan, columns: [changed.file, changed.position, changed.action] });
    const [changedFile, changedPosition, action] = right.columns;
    const condition = binder.call(
      "and",
      binder.call("=", file.column, changedFile),
      binder.call("=", rows.position, changedPosition),
    );
    const plan: Plan = {
      kind: "join",
      type,
      left: computed(rows.plan, [file]),
      right: right.plan,
      condition,
      lateral: false,
    };
    return { ...rows, plan, file: file.column, action };
  }
}
