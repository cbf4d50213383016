import { randomUUID } from "node:crypto";
import { analysisError, unsupportedOperationError } from "../../../errors/query-error.js";
import type { DeltaActionOf } from "../../../plan/delta-command.js";
import type { Relation } from "../../../plan/plan.js";
import { qualified } from "../../../storage/paths.js";
import { CORES } from "../../../types/cores.js";
import type { Row, Value } from "../../../types/value.js";
import { clusteringOf } from "../ddl/clustering.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { hasFeature } from "../table/features.js";
import { INDEXED_COLUMNS } from "../table/properties.js";
import { totalBytes } from "../write/totals.js";
import { OptimisticTransaction } from "../write/transaction.js";
import {
  CUBE_TAGS,
  clusteringBins,
  compactionBins,
  filesToPurge,
  grouped,
  maxFileSize,
  packed,
  partitionKey,
} from "./bins.js";
import { type Analyze, filesWhere, filtersText } from "./partition-filters.js";
import { type Rewrite, rewrite } from "./rewriting.js";
import { inZOrder, zOrderColumns } from "./z-order.js";

type Action = DeltaActionOf<"optimize" | "purge">;
type Files = readonly AddFile[];

/** A rewrite, with the members of the result that only its kind has. */
interface Strategy extends Rewrite {
  readonly zOrderStats?: Value;
  readonly clusteringStats?: Value;
}

/** OPTIMIZE, and REORG with PURGE. */
export async function optimize(log: DeltaLog, action: Action, analyze: Analyze): Promise<Row[]> {
  const startTime = Date.now();
  const snapshot = await log.requireLatest();
  const transaction = new OptimisticTransaction(log, snapshot);
  if (action.kind === "optimize") checkClustering(action, snapshot);
  const considered = await filesWhere(action.where, snapshot, log, analyze);
  const chosen = await strategyOf(action, considered, snapshot, log, analyze);
  const { zOrderStats = null, clusteringStats = null, bins } = chosen;
  const [added, removed] = [await rewrite(transaction, snapshot, chosen), bins.flat()];
  const vectors = removed.flatMap(({ deletionVector }) => deletionVector?.cardinality ?? []);
  const columnCount = snapshot.schema.length;
  // In the order of `results.ts`.
  const metrics = [
    ...longs(added.length, removed.length),
    sizesOf(added),
    sizesOf(removed),
    ...longs(new Set(removed.map(partitionKey)).size),
    zOrderStats,
    clusteringStats,
    ...longs(bins.length, 1, considered.length, considered.length - removed.length),
    false,
    ...longs(0, 0, startTime, 0, CORES, 0),
    null,
    vectors.length > 0
      ? longs(
          vectors.length,
          vectors.reduce((total, rows) => total + rows),
        )
      : null,
    ...longs(columnCount, Math.min(snapshot.property(INDEXED_COLUMNS), columnCount)),
  ];
  return [[qualified(log.path), metrics]];
}

function checkClustering({ where, zOrderBy, full }: DeltaActionOf<"optimize">, snapshot: Snapshot): void {
  const isClustered = hasFeature(snapshot.protocol, "clustering");
  if (isClustered && where.length > 0) {
    const parameters = { predicates: where.map(({ text }) => text).join(" ") };
    const detail = "A table with CLUSTER BY is optimized as a whole, without WHERE.";
    throw unsupportedOperationError("DELTA_CLUSTERING_WITH_PARTITION_PREDICATE", detail, parameters);
  }
  if (isClustered && zOrderBy.length > 0) {
    const parameters = { zOrderBy: zOrderBy.map((path) => path.join(".")).join(", ") };
    throw analysisError("DELTA_CLUSTERING_WITH_ZORDER_BY", "A table with CLUSTER BY takes no ZORDER BY.", parameters);
  }
  if (full && !snapshot.clustering?.length)
    throw unsupportedOperationError(
      "DELTA_OPTIMIZE_FULL_NOT_SUPPORTED",
      "OPTIMIZE FULL needs a table with CLUSTER BY.",
    );
}

async function strategyOf(
  action: Action,
  files: Files,
  snapshot: Snapshot,
  log: DeltaLog,
  analyze: Analyze,
): Promise<Strategy> {
  const predicate = filtersText(action.where);
  if (action.kind === "purge") {
    const bins = packed(await filesToPurge(files, snapshot, log), maxFileSize(log));
    return { name: "REORG", parameters: { predicate, applyPurge: "true" }, bins };
  }
  const [zOrder, clustering] = [zOrderColumns(action.zOrderBy, snapshot, log), clusteringOf(snapshot) ?? []];
  const [zOrderBy, clusterBy] = [action.zOrderBy, clustering].map((paths) =>
    JSON.stringify(paths.map((path) => path.join("."))),
  );
  const isFull = clustering.length > 0 ? String(!!action.full) : undefined;
  const operation = { name: "OPTIMIZE", parameters: { predicate, zOrderBy, clusterBy, auto: "false", isFull } };
  const keys = [...zOrder, ...clustering];
  if (keys.length === 0) return { ...operation, bins: compactionBins(files, log) };
  const arrange = (rows: Relation) => analyze(inZOrder(rows, keys));
  if (zOrder.length > 0) {
    const bins = grouped(files, partitionKey);
    const zOrderStats = ["all", totals([]), totals(files), 0n, totals(files), BigInt(bins.length), null];
    return { ...operation, bins, arrange, zOrderStats };
  }
  const bins = clusteringBins(files, clusterBy, !!action.full, log);
  const isInCube = ({ tags }: AddFile) => tags?.[CUBE_TAGS.columns] === clusterBy;
  const [inCubes, others] = [files.filter(isInCube), files.filter((file) => !isInCube(file))];
  const cubeCount = new Set(inCubes.map(({ tags }) => tags?.[CUBE_TAGS.id])).size;
  const clusteringStats = [
    totals(inCubes),
    totals(others),
    BigInt(cubeCount),
    totals(bins.flat()),
    BigInt(bins.length),
  ];
  const notes = {
    clusteringProvider: "liquid",
    tags: { [CUBE_TAGS.id]: randomUUID(), [CUBE_TAGS.columns]: clusterBy },
  };
  return { ...operation, bins, arrange, notes, clusteringStats };
}

const longs = (...counts: number[]) => counts.map(BigInt);
const totals = (files: Files) => longs(files.length, totalBytes(files));

function sizesOf(files: Files): Value {
  const sizes = files.map(({ size }) => size).sort((a, b) => a - b);
  if (sizes.length === 0) return [null, null, 0, ...totals(files)];
  return [...longs(sizes[0], sizes[sizes.length - 1]), totalBytes(files) / files.length, ...totals(files)];
}
