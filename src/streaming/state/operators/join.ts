import { analysisError } from "../../../errors/query-error.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import type { Column, Expression } from "../../../plan/expression.js";
import type { Join } from "../../../plan/plan.js";
import { suffices, usedColumns } from "../../../plan/references.js";
import { BOOLEAN } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import { conditionsOf, equiKeys, eventTimeKey, type Side, stateWatermarkOf } from "./join-condition.js";
import { type Eviction, type JoinInput, JoinSide } from "./join-side.js";
import type { OperatorBatch, StatefulOperator } from "./operator.js";

type Pair = readonly [left: Row, right: Row];

/** A join between two streams. Each side's new rows meet those that the other holds, and are then held in turn. */
export class SymmetricHashJoin implements StatefulOperator {
  readonly name = "symmetricHashJoin";
  readonly columns: readonly Column[];
  readonly tables;
  readonly wakesOn;
  private readonly left: JoinSide;
  private readonly right: JoinSide;
  private readonly condition: Expression;

  constructor(
    private readonly join: Join,
    inputs: Readonly<Record<Side, JoinInput>>,
    binder: Binder,
  ) {
    const keys = equiKeys(join);
    if (keys.length === 0 || !join.condition)
      throw analysisError("_LEGACY_ERROR_TEMP_1181", "Stream-stream join without equality predicate is not supported.");
    this.condition = join.condition;
    const key = eventTimeKey(join, keys);
    const evictionOf = (side: Side): Eviction | undefined => {
      if (key !== undefined) return { key, limitMs: (watermarkMs) => watermarkMs };
      const limitMs = inputs[side].eventTime === undefined ? undefined : stateWatermarkOf(join, side);
      return limitMs && { limitMs };
    };
    [this.left, this.right] = (["left", "right"] as const).map((side) => {
      const own = conditionsOf(join).filter((condition) => suffices(join[side], condition));
      const mayMatch = own.reduce((all, next) => binder.call("and", all, next), literal(true, BOOLEAN));
      return new JoinSide(
        inputs[side],
        keys.map((pair) => pair[side]),
        mayMatch,
        evictionOf(side),
      );
    });
    const sides = join.type === "semi" ? [this.left] : [this.left, this.right];
    const isOuter = this.keeps("left") || this.keeps("right");
    this.columns = sides.flatMap(({ columns }) =>
      columns.map((column) => (isOuter ? { ...column, nullable: true } : column)),
    );
    this.tables = [this.left.table, this.right.table];
    this.wakesOn = this.left.eviction || this.right.eviction ? ("watermark" as const) : undefined;
  }

  /** A held row may yet be given, so the operators above must wait for it. */
  outputWatermark(inputMs: number): number {
    return Math.min(...[this.left, this.right].map(({ eviction }) => eviction?.limitMs(inputMs) ?? inputMs), inputMs);
  }

  async process(batch: OperatorBatch): Promise<readonly Row[]> {
    const { left, right } = this;
    const [lefts, rights] = [await left.arrivals(batch), await right.arrivals(batch)];
    const [newLeft, newRight] = [lefts.candidates, rights.candidates];
    const pairs = [
      ...(await this.matches(newLeft, right.heldFor(newLeft), "left", batch)),
      ...(await this.matches([...left.heldFor(newRight), ...newLeft], newRight, "right", batch)),
    ];
    const [matchedLeft, matchedRight] = [0, 1].map((side) => new Set(pairs.map((pair) => pair[side])));
    this.update("left", newLeft, matchedLeft, batch);
    this.update("right", newRight, matchedRight, batch);
    const [aloneLeft, aloneRight] = [
      this.evict("left", lefts.hopeless, batch),
      this.evict("right", rights.hopeless, batch),
    ];
    if (this.join.type === "semi") return [...matchedLeft].map(left.valuesOf);
    const [noLeft, noRight] = [left, right].map(({ columns }) => columns.map(() => null));
    return [
      ...pairs.map(([own, other]) => [...left.valuesOf(own), ...right.valuesOf(other)]),
      ...aloneLeft.map((row) => [...left.valuesOf(row), ...noRight]),
      ...aloneRight.map((row) => [...noLeft, ...right.valuesOf(row)]),
    ];
  }

  /** Whether a side's rows are given even with no match. */
  private keeps(side: Side): boolean {
    return this.join.type === side || this.join.type === "full";
  }

  /** Gives the rows that are now sure to have no match, if the side keeps those. Spark counts only the other sides' rows as removed. */
  private evict(name: Side, hopeless: readonly Row[], batch: OperatorBatch): Row[] {
    const side = this[name];
    const evicted = side.evict(batch);
    if (this.keeps(name)) return [...hopeless, ...evicted.filter((row) => !side.isMatched(row))];
    batch.counts.removed += evicted.length;
    return [];
  }

  /** The pairs that meet the condition, in the order of the side whose rows are new. */
  private async matches(lefts: Row[], rights: Row[], arriving: Side, batch: OperatorBatch): Promise<Pair[]> {
    if (lefts.length === 0 || rights.length === 0) return [];
    const { condition } = this;
    const used = usedColumns(condition);
    const [left, right] = [this.left.relationOf(lefts, used), this.right.relationOf(rights, used)];
    const plan: Join = { kind: "join", type: "inner", left: left.plan, right: right.plan, condition, lateral: false };
    const places = (await batch.collect({ plan, columns: [left.columns[0], right.columns[0]] })) as number[][];
    const [major, minor] = arriving === "left" ? [0, 1] : [1, 0];
    return places
      .sort((a, b) => a[major] - b[major] || a[minor] - b[minor])
      .map(([own, other]) => [lefts[own], rights[other]]);
  }

  private update(name: Side, arrived: readonly Row[], matched: ReadonlySet<Row>, batch: OperatorBatch): void {
    const side = this[name];
    // A semi join gives a row once, so it is done with one that has had a match.
    const isDoneOnMatch = name === "left" && this.join.type === "semi";
    const isKept = this.keeps(name);
    for (const row of isDoneOnMatch || isKept ? matched : []) {
      if (side.isMatched(row) || !side.table.get(row)) continue;
      if (isKept) side.hold(row, true);
      else side.table.remove(row);
      if (!isKept) batch.counts.removed++;
    }
    for (const row of arrived) {
      const isMatched = matched.has(row);
      const isSpent = name === "right" && side.isExpired(row, batch) && (isMatched || !isKept);
      if (isSpent || (isDoneOnMatch && isMatched)) continue;
      side.hold(row, isMatched);
      batch.counts.updated++;
    }
  }
}
