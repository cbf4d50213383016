import type { Column } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import type { GroupStateChange, StatefulFunction, StatefulGroup } from "../../../plan/stream-marks.js";
import { batchRows } from "../../../types/batch.js";
import { asNullable, field, LONG, structType } from "../../../types/data-type.js";
import { concatenated } from "../../../types/memory.js";
import { comparator } from "../../../types/ordering.js";
import type { Row } from "../../../types/value.js";
import { keyReader, StateTable } from "../state-table.js";
import { groupsOf, type OperatorBatch, type RowCounts, type StatefulOperator, withoutLateRows } from "./operator.js";

/** `applyInPandasWithState`: calls the function for the groups that have rows, and then for those that have timed out. */
export function groupState(
  fn: StatefulFunction,
  input: Relation,
  columns: readonly Column[],
  eventTime: number | undefined,
): StatefulOperator {
  const { keyCount, timeout } = fn;
  const keys = input.columns.slice(0, keyCount).map(({ type }) => type);
  const compareKeys = comparator(structType(keys.map((type) => field("", type))));
  const table = new StateTable({
    keys,
    values: [field("state", asNullable(fn.stateType)), field("timeout", LONG)],
    expiry: (stored) => stored[keyCount + 1] as bigint | null,
  });

  function groupOf(start: Row, rows: readonly Row[]): StatefulGroup {
    return { key: start.slice(0, keyCount), rows, state: (table.get(start)?.[keyCount] ?? null) as Row | null };
  }

  /** A call that changes nothing leaves the old timeout too. */
  function store(key: Row, { state, timeoutMs, isWritten }: GroupStateChange, counts: RowCounts): void {
    if (!isWritten && timeoutMs === null) return;
    if (state === null && timeoutMs === null) {
      table.remove(key);
      counts.removed++;
    } else {
      table.put([...key, state, timeoutMs]);
      counts.updated++;
    }
  }

  async function call(groups: StatefulGroup[], batch: OperatorBatch): Promise<Row[]> {
    const times = {
      processingTimeMs: batch.timestampMs,
      watermarkMs: batch.watermarkMs,
      hasWatermark: eventTime !== undefined,
    };
    const [types, results]: [Column["type"][], Row[]] = [columns.map(({ type }) => type), []];
    let next = 0;
    groups.sort((a, b) => compareKeys(a.key, b.key));
    for await (const { rows, states } of fn.call(groups, times, batch.signal)) {
      for (const part of rows) results.push(batchRows(part, types));
      for (const change of states) store(groups[next++].key, change, batch.counts);
    }
    return concatenated(results) as Row[];
  }

  function timedOut({ timestampMs, watermarkMs }: OperatorBatch): StatefulGroup[] {
    const due = table.evict(BigInt(timeout === "EventTimeTimeout" ? watermarkMs : timestampMs) - 1n);
    // It is for the function to remove them.
    for (const stored of due) table.put(stored);
    return due.map((stored) => groupOf(stored, []));
  }

  return {
    name: "applyInPandasWithState",
    columns,
    tables: [table],
    wakesOn: ({ NoTimeout: undefined, ProcessingTimeTimeout: "clock", EventTimeTimeout: "watermark" } as const)[
      timeout
    ],
    outputWatermark: () => undefined,
    async process(batch) {
      const rows = withoutLateRows(
        await batch.collect(input),
        timeout === "EventTimeTimeout" ? eventTime : undefined,
        batch,
      );
      const groups = groupsOf(rows, keyReader(keys)).map((group) => groupOf(group[0], group));
      const results = await call(groups, batch);
      return timeout === "NoTimeout" ? results : results.concat(await call(timedOut(batch), batch));
    },
  };
}
