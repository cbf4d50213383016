import { analysisError, QueryError } from "../../../errors/query-error.js";
import type { PartitionFilter } from "../../../plan/delta-command.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import type { Relation } from "../../../plan/plan.js";
import { allOperators } from "../../../plan/references.js";
import type { RelationNode } from "../../../plan/relation-node.js";
import { field, INTEGER } from "../../../types/data-type.js";
import { partitionValueReader } from "../../files/partition-values.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";

/** The session's analyzer, which knows its functions and variables. */
export type Analyze = (query: RelationNode) => Promise<Relation>;

/** The files whose partitions meet all the conditions, which may name no other columns. */
export async function filesWhere(
  filters: readonly PartitionFilter[],
  snapshot: Snapshot,
  log: DeltaLog,
  analyze: Analyze,
): Promise<readonly AddFile[]> {
  const { settings, executor, run } = log.context;
  const { partitionPlaces, visibleSchema, physicalSchema } = snapshot;
  const fields = [
    field("number of file", INTEGER),
    ...partitionPlaces.map((i) => ({ ...visibleSchema[i], nullable: true })),
  ];
  const readers = partitionPlaces.map((i) => {
    const read = partitionValueReader(physicalSchema[i], settings);
    return (file: AddFile) => read(file.partitionValues[physicalSchema[i].name] || null);
  });
  let files = snapshot.files;
  for (const filter of filters) {
    const rows = files.map((file, i) => [i, ...readers.map((read) => read(file))]);
    const query = await analyze({
      kind: "filter",
      input: { kind: "localRows", fields, rows },
      condition: filter.node,
    }).catch((error) => {
      throw namingPartitions(error, snapshot);
    });
    requireNoSubquery(query, filter);
    const kept = new Set((await executor.collect(query, run)).map(([number]) => number));
    files = files.filter((_, i) => kept.has(i));
  }
  return files;
}

function namingPartitions(error: unknown, { metadata }: Snapshot): unknown {
  if (!(error instanceof QueryError && error.condition.startsWith("UNRESOLVED_COLUMN"))) return error;
  const [columnName, columnList] = [
    error.parameters.objectName.replaceAll("`", ""),
    metadata.partitionColumns.join(", "),
  ];
  const detail = `The condition names ${columnName}, but may name only partition columns: [${columnList}].`;
  return analysisError("DELTA_NON_PARTITION_COLUMN_REFERENCE", detail, { columnName, columnList });
}

function requireNoSubquery({ plan }: Relation, { text: predicate }: PartitionFilter): void {
  const [own, all] = [false, true].map((subqueries) => [...allOperators(plan, { subqueries })].length);
  if (own === all) return;
  throw analysisError("DELTA_FAILED_RECOGNIZE_PREDICATE", `A subquery cannot stand in ${predicate}.`, { predicate });
}

const OPERATORS = new Set(["=", "==", "<", "<=", ">", ">=", "and", "or"]);

/** For the history. Plain comparisons are as Spark prints them, such as `('year = 2024)`, and others as written. */
export function filtersText(filters: readonly PartitionFilter[]): string {
  const printed = (node: ExpressionNode): string | undefined => {
    if (node.kind === "attribute") return `'${node.path.join(".")}`;
    if (node.kind === "literal") return /^(string|integer|long)$/.test(node.type.kind) ? String(node.value) : undefined;
    if (node.kind !== "call" || !OPERATORS.has(node.name[0])) return undefined;
    const [left, right] = node.args.map(printed);
    return left && right && `(${left} ${node.name[0].replace("==", "=").toUpperCase()} ${right})`;
  };
  return JSON.stringify(filters.map(({ node, text }) => printed(node) ?? text));
}
