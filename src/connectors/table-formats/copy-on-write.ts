import { freshUse } from "../../analyzer/names/scope.js";
import { computed, defined, unionAll } from "../../analyzer/plan-builder.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import { ascending, type Column, type Expression } from "../../plan/expression.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { arrayType, BOOLEAN, INTEGER } from "../../types/data-type.js";
import type { ChangedRows, IdentifiedRows, ResolvedAction } from "../row-level.js";

/** A file in which some rows are updated or deleted. */
export interface TouchedFile {
  /** What `ChangedRows` calls it. */
  readonly id: number;
  readonly file: { readonly size: number };
  /** How many of its rows stay as they are, at most. */
  readonly kept: number;
}

/** Up to this many rows are written in the order that they had, which takes a sort. */
const MOST_SORTED_ROWS = 100_000;

/** Files are rewritten together up to this size, so that a large table keeps the bounds by which its files are skipped. */
const GROUP_BYTES = 128 << 20;
/** Above every file's id. */
const NO_FILE = 2 ** 30;

/** Splits files, in the order of their ids, into at least one group. */
export function groupsOf<T extends TouchedFile>(touched: readonly T[]): T[][] {
  const groups: T[][] = [[]];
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

/** Whether a row's action is one of those that pass a test. */
export function hasAction(
  column: Column,
  actions: readonly ResolvedAction[],
  test: (action: ResolvedAction) => boolean,
  binder: Binder,
): Expression {
  const places = actions.flatMap((action, i) => (test(action) ? [literal(i, INTEGER)] : []));
  return places.length > 0 ? binder.call("in", column, ...places) : literal(false, BOOLEAN);
}

/** Plans the rows of the files that take the place of those which an UPDATE, DELETE or MERGE has touched. */
export class CopyOnWrite<T extends TouchedFile> {
  /**
   * `stored` are the new rows: the table's columns, and then each row's file, position and action. In what `rowsOf`
   * gives, a row's file is its place in the list.
   */
  constructor(
    private readonly changed: ChangedRows,
    private readonly stored: Relation | undefined,
    private readonly rowsOf: (touched: readonly T[]) => Promise<IdentifiedRows & Relation>,
    private readonly binder: Binder,
  ) {}

  /** For each group of files, its unchanged rows and its new ones. Inserted rows go with the last group. */
  async *replacements(groups: readonly (readonly T[])[]): AsyncIterable<Relation> {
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
      yield { plan: ordered, columns: columns.slice(0, -2) };
    }
  }

  private newRowsOf(groups: readonly (readonly T[])[], place: number): Relation[] {
    const { stored, binder } = this;
    if (!stored) return [];
    const { plan, columns } = freshUse({ plan: stored.plan, columns: stored.columns.slice(0, -1) });
    if (groups.length === 1) return [{ plan, columns }];
    const [from, until] = [place, place + 1].map((i) => literal(groups[i]?.[0].id ?? NO_FILE + 1, INTEGER));
    const file = binder.call("coalesce", columns[columns.length - 2], literal(NO_FILE, INTEGER));
    const condition = binder.call("and", binder.call(">=", file, from), binder.call("<", file, until));
    return [{ plan: { kind: "filter", input: plan, condition }, columns }];
  }

  /** The rows of some files that change, each with its action, or with `anti` those that do not. */
  async oldRows(touched: readonly T[], type: "inner" | "anti") {
    const { changed, binder } = this;
    const rows = await this.rowsOf(touched);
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
