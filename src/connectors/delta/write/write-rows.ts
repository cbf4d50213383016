import { analysisError, illegalArgumentError } from "../../../errors/query-error.js";
import { parseExpression } from "../../../parser/index.js";
import type { RowFilter } from "../../../plan/command-parts.js";
import type { Relation } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import type { Transaction } from "../../../plan/write.js";
import { isEnabled } from "../../../types/settings.js";
import { columnsFor } from "../ddl/columns.js";
import { type AddFile, removalOf, type TextMap } from "../log/actions.js";
import { requireNoExplicitIdentity } from "./completion.js";
import { asksDynamicOverwrite, flag, idempotenceOf, mergesSchema, requireKnownOptions } from "./options.js";
import { replacementCheck, replaceRows } from "./replace-where.js";
import { fieldsOfRows, fitSchema } from "./schema-changes.js";
import { liveRows, totalBytes } from "./totals.js";
import type { Changes, Operation, OptimisticTransaction } from "./transaction.js";

const CHECKS_REPLACEMENT = "spark.databricks.delta.replaceWhere.constraintCheck.enabled";

export interface Write {
  /** As the history gives it. Only `Overwrite` removes rows. */
  readonly mode: "Append" | "Overwrite" | "ErrorIfExists" | "Ignore";
  readonly options: Options;
  readonly partitionBy?: readonly string[];
  /** In place of the option of that name. */
  readonly replaceWhere?: RowFilter;
  /** Whether values of another type are cast to their column's, as for a table that is reached by name. */
  readonly casts?: boolean;
  /** Whether the table has just been given a new definition, so that none of its rows can stay. */
  readonly replacesTable?: boolean;
  /** For a table that the write creates. */
  readonly properties?: TextMap;
}

export interface Written {
  readonly changes: Changes;
  readonly operation: Operation;
}

/** Stores rows, matched by name, and gives what to commit. Undefined if `txnVersion` shows that this has been done. */
export async function writeRows(
  transaction: OptimisticTransaction,
  rows: Relation,
  write: Write,
): Promise<Written | undefined> {
  const { settings } = transaction.log.context;
  const { mode, options, partitionBy = [] } = write;
  requireKnownOptions(options);
  const progress = idempotenceOf(options, settings);
  if (progress && (transaction.versionOf(progress.appId) ?? -1n) >= progress.version) return undefined;
  const overwrites = mode === "Overwrite";
  const filter = await filterOf(write, transaction);
  const overwritesSchema = overwrites && !filter && flag(options, "overwriteSchema") === true;
  const movesOnly = flag(options, "dataChange") === false;
  if (overwrites) transaction.requireRemovable();
  if (transaction.hasTable) requireNoExplicitIdentity(rows, transaction.table.schema);
  const before = transaction.snapshot?.metadata;
  const rules = { partitionBy, overwritesSchema, mergesSchema: mergesSchema(options, settings) };
  fitSchema(transaction, fieldsOfRows(rows), {
    ...rules,
    casts: write.casts ?? false,
    properties: write.properties ?? {},
  });
  if (movesOnly && transaction.table.metadata !== before) {
    const detail = "With dataChange set to false, a write cannot create a table or change its columns.";
    throw analysisError("DELTA_DATA_CHANGE_FALSE", detail, { op: "Change the Delta table schema" });
  }
  const isDynamic = !write.replacesTable && isDynamicOverwrite(transaction, options, filter, overwritesSchema);

  const replaced = overwrites && transaction.snapshot ? filter : undefined;
  const isChecked = isEnabled(transaction.log.context.settings, CHECKS_REPLACEMENT, true);
  const checks = replaced && isChecked ? [replacementCheck(replaced)] : [];
  const add = await transaction.insertRows(rows, { options, checks });
  const { changes, metrics } = replaced
    ? await replaceRows(transaction, replaced, add, movesOnly)
    : await replaceFiles(transaction, add, !overwrites ? "none" : isDynamic ? "partitions" : "all");
  const unchanging = <F>(files: readonly F[] = []) => files.map((file) => ({ ...file, dataChange: false }));
  const moved = movesOnly && { add: unchanging(changes.add), remove: unchanging(changes.remove) };
  const added = changes.add ?? [];
  const ifSet = (isSet: boolean | undefined) => (isSet ? "true" : undefined);
  return {
    changes: { ...changes, ...moved, txn: progress && [{ ...progress, lastUpdated: Date.now() }] },
    operation: {
      name: "WRITE",
      parameters: {
        mode,
        partitionBy: JSON.stringify(partitionBy),
        predicate: filter?.text,
        isDynamicPartitionOverwrite: ifSet(asksDynamicOverwrite(options, settings)),
        canOverwriteSchema: ifSet(flag(options, "overwriteSchema")),
        canMergeSchema: ifSet(rules.mergesSchema),
      },
      metrics: {
        numFiles: added.length,
        numOutputRows: liveRows(added),
        numOutputBytes: totalBytes(added),
        ...metrics,
      },
      userMetadata: options.usermetadata,
    },
  };
}

async function filterOf(
  { replaceWhere, options }: Write,
  transaction: OptimisticTransaction,
): Promise<Required<RowFilter> | undefined> {
  const { context } = transaction.log;
  const { node, text = node ? undefined : options.replacewhere } = replaceWhere ?? {};
  if (text !== undefined) return { text, node: node ?? parseExpression(text, { settings: context.settings }) };
  return node && { node, text: (await context.resolve([node], columnsFor(transaction.table.schema)))[0].display };
}

function isDynamicOverwrite(
  { table, log }: OptimisticTransaction,
  options: Options,
  filter: RowFilter | undefined,
  overwritesSchema: boolean,
) {
  if (!asksDynamicOverwrite(options, log.context.settings) || table.partitionPlaces.length === 0) return false;
  if (filter && options.partitionoverwritemode !== undefined)
    throw illegalArgumentError(
      "DELTA_REPLACE_WHERE_WITH_DYNAMIC_PARTITION_OVERWRITE",
      "replaceWhere cannot go with a dynamic overwrite.",
    );
  if (overwritesSchema)
    throw illegalArgumentError(
      "DELTA_OVERWRITE_SCHEMA_WITH_DYNAMIC_PARTITION_OVERWRITE",
      "overwriteSchema cannot go with a dynamic overwrite.",
    );
  return !filter;
}

async function replaceFiles(
  transaction: OptimisticTransaction,
  add: readonly AddFile[],
  which: "none" | "partitions" | "all",
) {
  if (which === "none") return { changes: { add, remove: [] }, metrics: {} };
  const removed = await (which === "all" ? transaction.filterFiles() : transaction.filesInPartitionsOf(add));
  const changes = { add, remove: removed.map((file) => removalOf(file)) };
  return { changes, metrics: { numRemovedFiles: removed.length, numRemovedBytes: totalBytes(removed) } };
}

/** A write as the runtime drives it. `align` may rename the rows' columns first. One that changes nothing makes no version. */
export function beginWrite(
  transaction: OptimisticTransaction,
  write: Write,
  align = (rows: Relation) => rows,
): Transaction {
  let written: Written | undefined;
  return {
    async write(rows) {
      written = await writeRows(transaction, align(rows), write);
    },
    async commit() {
      if (written) await transaction.commitIfChanged(written.changes, written.operation);
    },
    abort: () => transaction.abort(),
  };
}
