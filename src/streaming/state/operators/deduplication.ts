import type { Relation } from "../../../plan/plan.js";
import { field, TIMESTAMP } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import { instantOf, microsOf } from "../event-time.js";
import { StateTable, type TableLayout } from "../state-table.js";
import { evicted, type StatefulOperator, withoutLateRows } from "./operator.js";

interface Deduplication {
  /** Its first columns are the keys. */
  readonly input: Relation;
  readonly keyCount: number;
  readonly eventTime: number | undefined;
}

/** A key is forgotten only if the event time is part of it. */
export function deduplication(operator: Deduplication): StatefulOperator {
  const { keyCount, eventTime = keyCount } = operator;
  const expiry = eventTime < keyCount ? (key: Row) => instantOf(key[eventTime]) : undefined;
  return firstRows("dedupe", operator, { values: [], expiry }, () => []);
}

/** A key is forgotten once the watermark is the delay past the first row that had it. */
export function deduplicationWithinWatermark(
  operator: Deduplication & { eventTime: number },
  delayMs: number,
): StatefulOperator {
  const layout = {
    values: [field("expiry", TIMESTAMP)],
    expiry: (stored: Row) => instantOf(stored[operator.keyCount]),
  };
  const expiryOf = (row: Row) => [(instantOf(row[operator.eventTime]) ?? 0n) + microsOf(delayMs)];
  return firstRows("dedupeWithinWatermark", operator, layout, expiryOf);
}

function firstRows(
  name: string,
  { input, keyCount, eventTime }: Deduplication,
  layout: Omit<TableLayout, "keys">,
  valuesOf: (row: Row) => Row,
): StatefulOperator {
  const table = new StateTable({ ...layout, keys: input.columns.slice(0, keyCount).map(({ type }) => type) });
  return {
    name,
    columns: input.columns,
    tables: [table],
    wakesOn: "watermark",
    async process(batch) {
      const rows = withoutLateRows(await batch.collect(input), eventTime, batch);
      const fresh = rows.filter((row) => {
        if (table.get(row)) return false;
        table.put([...row.slice(0, keyCount), ...valuesOf(row)]);
        return true;
      });
      batch.counts.updated += fresh.length;
      batch.counts.duplicates = rows.length - fresh.length;
      evicted(table, batch.watermarkMs, batch.counts);
      return fresh;
    },
  };
}
