import type { Column } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import type { Row } from "../../../types/value.js";
import { instantOf, microsOf } from "../event-time.js";
import type { StateTable } from "../state-table.js";

/** An operator whose rows depend on earlier batches. */
export interface StatefulOperator {
  /** Spark's name for it in a query's progress. */
  readonly name: string;
  readonly columns: readonly Column[];
  readonly tables: readonly StateTable[];
  /** What makes it want a batch that has no data. */
  readonly wakesOn?: "watermark" | "clock";
  /** No row that it gives later is behind this. By default its input's watermark; undefined if it can promise none. */
  outputWatermark?(inputMs: number): number | undefined;
  /** Takes in a batch's rows, and gives its own. */
  process(batch: OperatorBatch): Promise<readonly Row[]>;
}

export interface OperatorBatch {
  /** Runs a query, with this batch's rows in place of the sources and of the stateful operators below. */
  collect(relation: Relation): Promise<Row[]>;
  /** The watermark of the batch before. Rows at or behind it are late. */
  readonly lateMs: number;
  /** This batch's watermark. State at or behind it is evicted. */
  readonly watermarkMs: number;
  readonly timestampMs: number;
  readonly signal: AbortSignal;
  readonly counts: RowCounts;
}

export interface RowCounts {
  updated: number;
  removed: number;
  late: number;
  duplicates?: number;
}

/** Drops the rows whose event time, which is at `place` if they have one, is late. */
export function withoutLateRows(rows: Row[], place: number | undefined, { lateMs, counts }: OperatorBatch): Row[] {
  if (place === undefined) return rows;
  const limit = microsOf(lateMs);
  const timely = rows.filter((row) => {
    const instant = instantOf(row[place]);
    return instant === null || instant > limit;
  });
  counts.late += rows.length - timely.length;
  return timely;
}

export function evicted(table: StateTable, watermarkMs: number, counts: RowCounts): Row[] {
  const rows = table.evict(microsOf(watermarkMs));
  counts.removed += rows.length;
  return rows;
}

/** The rows that have each key, in the order that keys are first seen. */
export function groupsOf(rows: readonly Row[], keyOf: (row: Row) => unknown): Row[][] {
  const groups = new Map<unknown, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return [...groups.values()];
}
