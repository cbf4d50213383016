// What Delta reports of UPDATE, DELETE and MERGE: the statement's output, and the entry in the table's history.
import { type Expression, newColumn } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { countNames, type RowAction, type RowChange } from "../../../plan/row-change.js";
import { LONG } from "../../../types/data-type.js";
import type { ChangedRows, ResolvedRowChange } from "../../row-level.js";
import type { AddFile, ChangeFile } from "../log/actions.js";
import { totalBytes } from "../write/totals.js";
import type { Operation } from "../write/transaction.js";

export interface Outcome extends Pick<ChangedRows, "counts" | "sourceRows" | "times"> {
  readonly added: readonly AddFile[];
  /** Files that leave the table. */
  readonly removed: readonly AddFile[];
  /** Files that stay with a new deletion vector, as they were before. */
  readonly masked: readonly AddFile[];
  readonly changeFiles: readonly ChangeFile[];
  readonly copiedRows: number;
  readonly rewriteTime: number;
}

function countOf(
  change: ResolvedRowChange,
  counts: readonly number[],
  action: RowAction["action"],
  rows?: RowAction["rows"],
) {
  const isCounted = (i: number) => change.actions[i].action === action && (!rows || change.actions[i].rows === rows);
  return counts.reduce((total, count, i) => total + (isCounted(i) ? count : 0), 0);
}

/** With no counts there is no row, as for a statement that its application has run before. */
export function outputOf(change: ResolvedRowChange, counts?: readonly number[]): Relation {
  const columns = countNames(change.operation).map((name) => newColumn(name, LONG, true));
  if (!counts) return { columns, plan: { kind: "rows", columns, rows: [] } };
  const parts = (["update", "delete", "insert"] as const).map((action) => countOf(change, counts, action));
  const row = [parts.reduce((a, b) => a + b), ...parts].slice(0, columns.length).map(BigInt);
  return { columns, plan: { kind: "rows", columns, rows: [row] } };
}

export function operationOf(change: ResolvedRowChange, outcome: Outcome): Operation {
  const { source, scan } = outcome.times;
  const times = {
    executionTimeMs: Math.round(source + scan + outcome.rewriteTime),
    scanTimeMs: Math.round(scan),
    rewriteTimeMs: Math.round(outcome.rewriteTime),
  };
  const own = change.operation === "MERGE" ? mergeMetrics(change, outcome) : plainMetrics(change.operation, outcome);
  return { name: change.operation, parameters: parametersOf(change), metrics: { ...own, ...times } };
}

function parametersOf({ operation, source, actions }: ResolvedRowChange): Operation["parameters"] {
  const listed = (condition?: Expression) => (condition ? [condition.display] : operation === "DELETE" ? ["true"] : []);
  if (!source) return { predicate: JSON.stringify(listed(actions[0].condition)) };
  const clauses = (kind: RowAction["rows"]) =>
    JSON.stringify(
      actions
        .filter(({ rows }) => rows === kind)
        .map(({ condition, action }) => ({ predicate: condition?.display, actionType: action })),
    );
  return {
    predicate: JSON.stringify(listed(source.on)),
    matchedPredicates: clauses("matched"),
    notMatchedPredicates: clauses("notMatched"),
    notMatchedBySourcePredicates: clauses("notMatchedBySource"),
  };
}

const vectorsIn = (files: readonly AddFile[]) => files.filter(({ deletionVector }) => deletionVector).length;

function plainMetrics(operation: RowChange["operation"], outcome: Outcome): Operation["metrics"] {
  const { added, removed, masked } = outcome;
  return {
    [operation === "UPDATE" ? "numUpdatedRows" : "numDeletedRows"]: outcome.counts[0],
    numCopiedRows: outcome.copiedRows,
    numAddedFiles: added.length,
    numAddedBytes: totalBytes(added),
    numRemovedFiles: removed.length + (operation === "UPDATE" ? masked.length : 0),
    numRemovedBytes: totalBytes(removed),
    numAddedChangeFiles: outcome.changeFiles.length,
    numDeletionVectorsAdded: masked.length,
    numDeletionVectorsUpdated: vectorsIn(masked),
    numDeletionVectorsRemoved: vectorsIn([...masked, ...removed]),
  };
}

function mergeMetrics(change: ResolvedRowChange, outcome: Outcome): Operation["metrics"] {
  const { added, removed, masked, copiedRows } = outcome;
  const count = (action: RowAction["action"], rows?: RowAction["rows"]) =>
    countOf(change, outcome.counts, action, rows);
  return {
    numSourceRows: outcome.sourceRows,
    numOutputRows: copiedRows + count("update") + count("insert"),
    numTargetRowsCopied: copiedRows,
    numTargetRowsInserted: count("insert"),
    numTargetRowsUpdated: count("update"),
    numTargetRowsDeleted: count("delete"),
    numTargetRowsMatchedUpdated: count("update", "matched"),
    numTargetRowsMatchedDeleted: count("delete", "matched"),
    numTargetRowsNotMatchedBySourceUpdated: count("update", "notMatchedBySource"),
    numTargetRowsNotMatchedBySourceDeleted: count("delete", "notMatchedBySource"),
    numTargetFilesAdded: added.length,
    numTargetBytesAdded: totalBytes(added),
    numTargetFilesRemoved: removed.length,
    numTargetBytesRemoved: totalBytes(removed),
    numTargetChangeFilesAdded: outcome.changeFiles.length,
    numTargetDeletionVectorsAdded: masked.length,
    numTargetDeletionVectorsUpdated: vectorsIn(masked),
    numTargetDeletionVectorsRemoved: vectorsIn([...masked, ...removed]),
    materializeSourceTimeMs: Math.round(outcome.times.source),
  };
}
