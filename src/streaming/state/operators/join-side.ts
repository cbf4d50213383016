import { type Column, columnFor, type Expression, newColumn } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { BOOLEAN, DOUBLE, field, INTEGER } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import { instantOf, microsOf } from "../event-time.js";
import { keyReader, StateTable } from "../state-table.js";
import { groupsOf, type OperatorBatch, withoutLateRows } from "./operator.js";

export interface JoinInput {
  readonly relation: Relation;
  /** The place of its event time, if it has one. */
  readonly eventTime: number | undefined;
}

export interface Eviction {
  /** What the watermark is compared with: the key at a place, or else the event time. */
  readonly key?: number;
  limitMs(watermarkMs: number): number;
}

/**
 * One side of a join between streams. It holds a row as its join keys, a number that grows from row to row, whether it
 * has had a match, and then its columns.
 */
export class JoinSide {
  readonly table: StateTable;
  readonly columns: readonly Column[];
  private readonly keyCount: number;
  private readonly input: Relation;
  private lastNumber: number | undefined;

  /** A row for which `mayMatch` is not true can have no match. */
  constructor(
    private readonly side: JoinInput,
    keys: readonly Expression[],
    mayMatch: Expression,
    readonly eviction: Eviction | undefined,
  ) {
    const { plan, columns } = side.relation;
    const definitions = [...keys, mayMatch].map((expression) => ({ column: columnFor(expression), expression }));
    this.input = {
      plan: { kind: "compute", input: plan, definitions },
      columns: [...definitions.map(({ column }) => column), ...columns],
    };
    this.columns = columns;
    this.keyCount = keys.length;
    const time = eviction && (eviction.key ?? keys.length + 2 + (side.eventTime ?? 0));
    this.table = new StateTable({
      keys: [...keys.map(({ type }) => type), DOUBLE],
      values: [field("matched", BOOLEAN), ...columns.map(({ type }) => field("column", type))],
      prefix: keys.length,
      expiry: time === undefined ? undefined : (row) => instantOf(row[time]),
    });
  }

  readonly valuesOf = (row: Row): Row => row.slice(this.keyCount + 2);
  readonly numberOf = (row: Row): number => Number(row[this.keyCount]);
  readonly isMatched = (row: Row): boolean => row[this.keyCount + 1] === true;

  /** The batch's rows that are not late, as they would be held. Those that can have no match come apart. */
  async arrivals(batch: OperatorBatch): Promise<{ candidates: Row[]; hopeless: Row[] }> {
    const { keyCount, side } = this;
    const eventTime = side.eventTime === undefined ? undefined : keyCount + 1 + side.eventTime;
    const [candidates, hopeless]: Row[][] = [[], []];
    this.lastNumber ??= this.table.all().reduce((most: number, row) => Math.max(most, this.numberOf(row)), 0);
    for (const row of withoutLateRows(await batch.collect(this.input), eventTime, batch))
      (row[keyCount] ? candidates : hopeless).push(row.toSpliced(keyCount, 1, ++this.lastNumber, false));
    return { candidates, hopeless };
  }

  /** The held rows that share their keys with one of the other side's. */
  heldFor(others: readonly Row[]): Row[] {
    if (this.table.size === 0) return [];
    const groups = groupsOf(others, keyReader(this.table.layout.keys.slice(0, this.keyCount)));
    return groups.flatMap(([first]) => this.table.withPrefix(first));
  }

  hold(row: Row, isMatched: boolean): void {
    this.table.put(row.with(this.keyCount + 1, isMatched));
  }

  evict({ watermarkMs }: OperatorBatch): Row[] {
    return this.eviction ? this.table.evict(microsOf(this.eviction.limitMs(watermarkMs))) : [];
  }

  /** Whether this very batch would evict the row. */
  isExpired(row: Row, { watermarkMs }: OperatorBatch): boolean {
    const time = this.table.layout.expiry?.(row) ?? null;
    return time !== null && !!this.eviction && time <= microsOf(this.eviction.limitMs(watermarkMs));
  }

  /** Some rows for the executor: their places in the list, and those of their columns that are wanted. */
  relationOf(rows: readonly Row[], wanted: ReadonlyMap<number, Column>): Relation {
    const places = [...this.columns.keys()].filter((i) => wanted.has(this.columns[i].id));
    const columns = [newColumn("place", INTEGER, false), ...places.map((i) => this.columns[i])];
    const values = rows.map((row, place) => [place, ...places.map((i) => row[this.keyCount + 2 + i])]);
    return { plan: { kind: "rows", columns, rows: values, isHeld: true }, columns };
  }
}
