// `rewrite_data_files`: the small files of a partition, and those with many deletes, become files of the target size.
import { unsupported } from "../../../errors/query-error.js";
import type { Properties } from "../../../plan/command-parts.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import type { SortTerm } from "../../../plan/iceberg-change.js";
import { ALWAYS, isExact } from "../../table-formats/predicates.js";
import { sortFieldsOf } from "../ddl/layout.js";
import { invalidArgument } from "../errors.js";
import { type IcebergTable, wholeNumber } from "../iceberg-table.js";
import { type ContentFile, referencedFile, total } from "../manifests/content-file.js";
import { headOf, MAIN, type SortField } from "../metadata/table-metadata.js";
import { partitionKey } from "../partitioning/partition-type.js";
import { deleteIndex, type FileTask, matchingEntries, planFiles } from "../read/planning.js";
import { resolveFilter } from "../read/pruning.js";
import { identifiedRows } from "../read/scan.js";
import { ConcurrentChanges } from "../write/conflicts.js";
import { writeDataFiles } from "../write/data-files.js";
import { groupedBy, packed } from "../write/grouping.js";
import { commitSnapshot, removalOf } from "../write/snapshots.js";
import { IcebergTransaction } from "../write/transaction.js";

export interface Compaction {
  readonly strategy?: string;
  readonly sortOrder?: readonly SortTerm[];
  readonly options?: Properties;
  readonly where?: ExpressionNode;
  readonly branch?: string;
}

/** Those of the last two lines only say how Spark spreads the work. Here it is one commit. */
const OPTIONS =
  `target-file-size-bytes min-file-size-bytes max-file-size-bytes min-input-files rewrite-all output-spec-id
  max-file-group-size-bytes delete-file-threshold delete-ratio-threshold remove-dangling-deletes max-files-to-rewrite
  use-starting-sequence-number
  max-concurrent-file-group-rewrites partial-progress.enabled partial-progress.max-commits rewrite-job-order
  partial-progress.max-failed-commits compression-factor shuffle-partitions-per-file`.split(/\s+/);

export async function rewriteDataFiles(table: IcebergTable, compaction: Compaction) {
  const { options = {}, where, branch = MAIN } = compaction;
  table.requireWritable();
  const order = orderOf(compaction, table);
  const unknown = Object.keys(options).filter((name) => !OPTIONS.includes(name));
  if (unknown.length > 0) throw invalidArgument(`rewrite_data_files has no option ${unknown.join(", ")}.`);
  const filter = where ? await resolveFilter(where, table) : ALWAYS;
  if (!isExact(filter))
    throw invalidArgument("rewrite_data_files takes only conditions that compare columns with constants.");
  const limits = limitsOf(options, table);
  const start = headOf(table.metadata, branch);
  const groups = groupsToRewrite(await planFiles(start, table, filter), limits, table);
  const tasks = groups.flat();
  const old = tasks.map(({ file }) => file);
  const added: ContentFile[] = [];
  const transaction = new IcebergTransaction(table);
  try {
    for (const group of groups) {
      const files = group.map(({ file }) => file);
      const count = Math.max(Math.round(total(files, "size") / limits.target), 1);
      const maxRowsPerFile = count > 1 ? Math.ceil(total(files, "records") / count) : undefined;
      const writing = { order, maxRowsPerFile, options: { "output-spec-id": options["output-spec-id"] } };
      added.push(...(await writeDataFiles(await identifiedRows(group, table), transaction, writing)));
    }
  } catch (error) {
    await transaction.abort();
    throw error;
  }
  // With the old sequence number, equality deletes that come meanwhile apply to the new files too.
  const dataSequence =
    options["use-starting-sequence-number"]?.toLowerCase() === "false" ? undefined : (start?.["sequence-number"] ?? 0);
  if (tasks.length > 0)
    await commitSnapshot(transaction, {
      operation: "replace",
      branch,
      added,
      dataSequence,
      removal: removalOf(old, true),
      async validate(head, current) {
        const changes = await ConcurrentChanges.since(start?.["snapshot-id"], head, current);
        changes.forbidDeletesFor(tasks, ({ content }) => dataSequence === undefined || content === "positionDeletes");
      },
    });
  const dropsDeletes = options["remove-dangling-deletes"]?.toLowerCase() === "true";
  return {
    rewrittenDataFiles: old.length,
    addedDataFiles: added.length,
    rewrittenBytes: total(old, "size"),
    failedDataFiles: 0,
    removedDeleteFiles: dropsDeletes ? await removeDanglingDeletes(await table.refreshed(), branch) : 0,
  };
}

/** Undefined for the table's own. */
function orderOf({ strategy, sortOrder }: Compaction, table: IcebergTable): SortField[] | undefined {
  const name = strategy?.toLowerCase() ?? (sortOrder ? "sort" : "binpack");
  if (name !== "sort" && name !== "binpack")
    throw invalidArgument(`The strategy is binpack or sort, and not ${strategy}.`);
  if (sortOrder?.some(({ term }) => term.name === "zorder")) throw unsupported("zorder in rewrite_data_files");
  if (name === "binpack" && sortOrder) throw invalidArgument("The strategy binpack takes no sort order.");
  if (name === "sort" && !sortOrder && table.sortOrder.fields.length === 0)
    throw invalidArgument(`${table.name} has no sort order, so the strategy sort needs sort_order.`);
  return sortOrder && sortFieldsOf(sortOrder, table);
}

function limitsOf(options: Properties, table: IcebergTable) {
  const number = (name: string, byDefault: number) => wholeNumber(options[name], name) ?? byDefault;
  const target = number("target-file-size-bytes", table.number("write.target-file-size-bytes", 512 << 20));
  const limits = {
    target,
    least: number("min-file-size-bytes", 0.75 * target),
    most: number("max-file-size-bytes", 1.8 * target),
    inputFiles: number("min-input-files", 5),
    groupBytes: number("max-file-group-size-bytes", 100 * 2 ** 30),
    deleteFiles: number("delete-file-threshold", Number.POSITIVE_INFINITY),
    deleteRatio: Number(options["delete-ratio-threshold"] ?? 0.3),
    files: number("max-files-to-rewrite", Number.POSITIVE_INFINITY),
    takesAll: options["rewrite-all"]?.toLowerCase() === "true",
  };
  if (limits.least >= target || limits.most <= target)
    throw invalidArgument("The target file size must lie between the least and the greatest.");
  if (!(limits.inputFiles > 0 && limits.files > 0 && limits.deleteRatio > 0 && limits.deleteRatio <= 1))
    throw invalidArgument(
      "min-input-files and max-files-to-rewrite must be above 0, and delete-ratio-threshold above 0 and at most 1.",
    );
  return limits;
}

function groupsToRewrite(
  tasks: readonly FileTask[],
  limits: ReturnType<typeof limitsOf>,
  table: IcebergTable,
): FileTask[][] {
  const hasManyDeletes = ({ file, deletes }: FileTask) => {
    const own = deletes.map((entry) => entry.file).filter((each) => referencedFile(each) !== undefined);
    return deletes.length >= limits.deleteFiles || total(own, "records") / file.records >= limits.deleteRatio;
  };
  const isCandidate = (task: FileTask) =>
    limits.takesAll || task.file.size < limits.least || task.file.size > limits.most || hasManyDeletes(task);
  const isWorthIt = (group: readonly FileTask[]) => {
    const size = total(
      group.map(({ file }) => file),
      "size",
    );
    const hasEnough = group.length > 1 && (group.length >= limits.inputFiles || size > limits.target);
    return limits.takesAll || hasEnough || size > limits.most || group.some(hasManyDeletes);
  };
  const sized = tasks.filter(isCandidate).map((task) => ({ ...task, size: task.file.size }));
  // The rows of a file from an earlier spec may belong to any partition.
  const partitions = groupedBy(sized, ({ file }) => (file.spec.id === table.spec.id ? partitionKey(file) : ""));
  let left = limits.files;
  return partitions
    .flatMap((partition) => packed(partition, limits.groupBytes))
    .filter(isWorthIt)
    .flatMap((group) => {
      const taken = group.slice(0, left);
      left -= taken.length;
      return taken.length > 0 ? [taken] : [];
    });
}

/** Drops the delete files that apply to no data file, and gives their number. */
async function removeDanglingDeletes(table: IcebergTable, branch: string): Promise<number> {
  const entries = await matchingEntries(headOf(table.metadata, branch), ALWAYS, table);
  const used = new Set(entries.filter(({ file }) => file.content === "data").flatMap(deleteIndex(entries)));
  const dangling = entries.filter((entry) => entry.file.content !== "data" && !used.has(entry)).map(({ file }) => file);
  if (dangling.length > 0)
    await commitSnapshot(new IcebergTransaction(table), {
      operation: "replace",
      branch,
      removal: removalOf(dangling, false),
    });
  return dangling.length;
}
