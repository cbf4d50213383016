// INSERT, INSERT OVERWRITE and every mode of `writeTo`.
import type { Properties } from "../../../plan/command-parts.js";
import type { Options } from "../../../plan/relation-node.js";
import type { Transaction } from "../../../plan/write.js";
import type { WriteInfo } from "../../connector.js";
import { ALWAYS, isExact } from "../../table-formats/predicates.js";
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { ContentFile } from "../manifests/content-file.js";
import { partitionKey } from "../partitioning/partition-type.js";
import { type Filter, fileMayMatch, fileMustMatch, manifestMayMatch, resolveFilter } from "../read/pruning.js";
import { snapshotId } from "../read/selection.js";
import { acceptsAnySchema, alignedByName } from "./any-schema.js";
import { type Concern, ConcurrentChanges, isSerializable } from "./conflicts.js";
import { writeDataFiles } from "./data-files.js";
import { commitSnapshot, type Removal, type SnapshotChange } from "./snapshots.js";
import { IcebergTransaction } from "./transaction.js";

/** Where a statement's snapshot goes. */
export interface WriteTarget {
  readonly table: IcebergTable;
  readonly branch: string;
  readonly options: Options;
  /** More for the snapshot's summary. */
  readonly summary?: Properties;
}

/** What the options and the session say about a new snapshot. */
export function snapshotSettings({
  table,
  branch,
  options,
  summary,
}: WriteTarget): Pick<SnapshotChange, "branch" | "isStaged" | "summary"> {
  const { overrides } = table.context.settings;
  const custom = [...Object.entries(overrides), ...Object.entries(options)].flatMap(([key, value]) => {
    const name = /^(?:spark\.sql\.iceberg\.)?snapshot-property\.(.+)/.exec(key)?.[1];
    return name && value !== undefined ? [[name, value]] : [];
  });
  const audit = table.isEnabled("write.wap.enabled") ? overrides["spark.wap.id"] : undefined;
  return {
    branch,
    isStaged: audit !== undefined,
    summary: { ...Object.fromEntries(custom), ...(audit && { "wap.id": audit }), ...summary },
  };
}

export async function beginWrite(
  target: WriteTarget,
  { mode, replaceWhere, isDynamic }: WriteInfo,
): Promise<Transaction> {
  const { table, options } = target;
  table.requireWritable();
  const filter = replaceWhere ? await resolveFilter(replaceWhere.node, table) : ALWAYS;
  if (!isExact(filter))
    throw invalidArgument(
      "An overwrite of an Iceberg table takes only conditions that compare columns with constants.",
    );
  const replacesPartitions = isDynamic || (!replaceWhere && options["overwrite-mode"]?.toLowerCase() === "dynamic");
  const transaction = new IcebergTransaction(table);
  let added: ContentFile[] = [];
  return {
    async write(rows) {
      const aligned = acceptsAnySchema(table) ? alignedByName(rows, transaction, options) : rows;
      added = await writeDataFiles(aligned, transaction, { options });
    },
    async commit() {
      const settings = snapshotSettings(target);
      if (mode === "append") await commitSnapshot(transaction, { ...settings, operation: "append", added });
      else if (!replacesPartitions) {
        const operation = added.length > 0 ? "overwrite" : "delete";
        const validate = validation(options, (file) => fileMayMatch(filter, file));
        await commitSnapshot(transaction, {
          ...settings,
          operation,
          added,
          removal: removalByFilter(filter),
          validate,
        });
      } else if (added.length > 0) {
        const picks = inPartitionsOf(added);
        const summary = { ...settings.summary, "replace-partitions": "true" };
        const change = { ...settings, summary, added, removal: { picks }, validate: validation(options, picks) };
        await commitSnapshot(transaction, { ...change, operation: "overwrite" });
      }
    },
    abort: () => transaction.abort(),
  };
}

/** Takes whole files, and fails for one that its partition and statistics do not settle. */
function removalByFilter(filter: Filter): Removal {
  return {
    mayAffect: (manifest) => manifestMayMatch(filter, manifest),
    picks(file) {
      if (fileMustMatch(filter, file)) return true;
      if (file.content !== "data" || !fileMayMatch(filter, file)) return false;
      throw validationError(`Cannot delete file where some, but not all, rows match filter: ${file.path}`);
    },
  };
}

/** A table with no partitions is replaced whole. Otherwise the files of earlier specs stay. */
function inPartitionsOf(added: readonly ContentFile[]): Concern {
  const keys = new Set(added.map(partitionKey));
  return (file) => !added[0].spec.isPartitioned || keys.has(partitionKey(file));
}

/** An overwrite minds other writers only if its options ask. */
function validation(options: Options, concerns: Concern): SnapshotChange["validate"] {
  const { "isolation-level": level, "validate-from-snapshot-id": start } = options;
  if (level === undefined) return undefined;
  return async (head, current) => {
    const changes = await ConcurrentChanges.since(start === undefined ? undefined : snapshotId(start), head, current);
    if (isSerializable(level)) changes.forbidAddedData(concerns);
    changes.forbidAddedDeletes(concerns);
    changes.forbidRemovedData(concerns);
  };
}

export async function deleteFiles(target: WriteTarget, filter: Filter): Promise<void> {
  const change = { ...snapshotSettings(target), isStaged: false, removal: removalByFilter(filter) };
  await commitSnapshot(new IcebergTransaction(target.table), { ...change, operation: "delete" });
}
