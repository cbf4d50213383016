import { type Column, columnFor } from "../../../plan/expression.js";
import type { Aggregate, Relation } from "../../../plan/plan.js";
import type { OutputMode } from "../../../plan/streams.js";
import { type Field, field } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import { instantOf } from "../event-time.js";
import { StateTable } from "../state-table.js";
import { type AggregateBuffer, bufferOf } from "./aggregate-buffers.js";
import { evicted, type OperatorBatch, type StatefulOperator, withoutLateRows } from "./operator.js";

/** An aggregation in parts. The executor aggregates each batch, and a group is a row of its keys and then its buffers. */
export class PartialAggregation {
  readonly columns: readonly Column[];
  readonly bufferFields: readonly Field[];
  private readonly buffers: readonly AggregateBuffer[];
  private readonly partial: Relation;
  /** Complete mode gives every group in every batch, and most are unchanged. */
  private readonly results = new WeakMap<Row, Row>();

  constructor(
    aggregate: Aggregate,
    readonly keys: readonly Column[],
  ) {
    const calls = aggregate.aggregates.map(({ expression }) => expression);
    this.buffers = calls.map(bufferOf);
    this.bufferFields = calls.map(({ name }, i) => field(name, this.buffers[i].type));
    this.columns = [...keys, ...aggregate.aggregates.map(({ column }) => column)];
    const aggregates = this.buffers.flatMap(({ partials }) =>
      partials.map((call) => ({ column: columnFor(call), expression: call })),
    );
    this.partial = {
      plan: { ...aggregate, aggregates },
      columns: [...keys, ...aggregates.map(({ column }) => column)],
    };
  }

  async groupsOf(batch: OperatorBatch): Promise<Row[]> {
    return (await batch.collect(this.partial)).map((row) => {
      let end = this.keys.length;
      const group = row.slice(0, end);
      for (const { of, partials } of this.buffers) {
        group.push(of(row.slice(end, end + partials.length)));
        end += partials.length;
      }
      return group;
    });
  }

  /** It has the keys of the first. */
  merged(groups: readonly Row[]): Row {
    const count = this.keys.length;
    const buffers = this.buffers.map(({ merge }, i) => merge(groups.map((group) => group[count + i])));
    return [...groups[0].slice(0, count), ...buffers];
  }

  readonly resultOf = (group: Row): Row => {
    const count = this.keys.length;
    return group.map((value, i) => (i < count ? value : this.buffers[i - count].result(value)));
  };

  readonly keptResultOf = (group: Row): Row => {
    const result = this.results.get(group) ?? this.resultOf(group);
    this.results.set(group, result);
    return result;
  };
}

/** `eventTime` is the place of the key that closes a group, if there is one. */
export function aggregation(
  parts: PartialAggregation,
  eventTime: number | undefined,
  mode: OutputMode,
): StatefulOperator {
  const closing = mode === "complete" ? undefined : eventTime;
  const table = new StateTable({
    keys: parts.keys.map(({ type }) => type),
    values: parts.bufferFields,
    expiry: closing === undefined ? undefined : (group) => instantOf(group[closing]),
  });
  return {
    name: "stateStoreSave",
    columns: parts.columns,
    tables: [table],
    wakesOn: mode === "complete" ? undefined : "watermark",
    async process(batch) {
      const updated = withoutLateRows(await parts.groupsOf(batch), closing, batch).map((added) => {
        const old = table.get(added);
        const group = parts.merged(old ? [old, added] : [added]);
        table.put(group);
        return group;
      });
      batch.counts.updated += updated.length;
      if (mode === "complete") return table.all().map(parts.keptResultOf);
      const closed = evicted(table, batch.watermarkMs, batch.counts);
      return (mode === "append" ? closed : updated).map(parts.resultOf);
    },
  };
}
