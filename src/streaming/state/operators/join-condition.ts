// What the condition of a join between two streams says about how long each side's rows must be kept.
import { evaluateConstant, isConstant } from "../../../evaluator/folding.js";
import { clockAtNow } from "../../../evaluator/implementation.js";
import { isCast } from "../../../functions/cast/cast-to.js";
import { scalarOf } from "../../../functions/registry.js";
import type { Column, Expression } from "../../../plan/expression.js";
import type { Join, Plan } from "../../../plan/plan.js";
import { conjuncts, isEquality, suffices, usedColumns } from "../../../plan/references.js";
import { isNumeric } from "../../../types/data-type.js";
import { UNIT_MICROS } from "../../../types/datetime/micros.js";
import type { CalendarInterval } from "../../../types/value.js";
import { eventTimeColumns } from "../event-time.js";

export type Side = "left" | "right";
export type KeyPair = Readonly<Record<Side, Expression>>;

export const opposite = (side: Side): Side => (side === "left" ? "right" : "left");

export function conditionsOf({ condition }: Join): Expression[] {
  return condition ? conjuncts(condition) : [];
}

export function equiKeys(join: Join): KeyPair[] {
  const isOf = (side: Plan, key: Expression) => usedColumns(key).size > 0 && suffices(side, key);
  return conditionsOf(join)
    .filter(isEquality)
    .flatMap(({ args: [a, b] }) => {
      if (isOf(join.left, a) && isOf(join.right, b)) return [{ left: a, right: b }];
      return isOf(join.left, b) && isOf(join.right, a) ? [{ left: b, right: a }] : [];
    });
}

function isEventTimeOf(plan: Plan, expression: Expression): boolean {
  return expression.kind === "column" && eventTimeColumns(plan).some(({ id }) => id === expression.id);
}

/** The place of the key that is an event time on either side. The watermark then evicts both sides by that key. */
export function eventTimeKey(join: Join, keys: readonly KeyPair[]): number | undefined {
  const places = (["left", "right"] as const).map((side) =>
    keys.findIndex((key) => isEventTimeOf(join[side], key[side])),
  );
  return places.find((place) => place >= 0);
}

/**
 * For a condition such as `other.time <= own.time + INTERVAL 1 HOUR`: given the watermark, the latest event time of this
 * side that no new row of the other can match. Both are in milliseconds.
 */
export function stateWatermarkOf(join: Join, side: Side): ((watermarkMs: number) => number) | undefined {
  const bounds = conditionsOf(join).flatMap((condition) => {
    const inequality = scalarOf(condition)?.inequality;
    if (!inequality || condition.kind !== "call") return [];
    const [low, high] = inequality.startsWith("<") ? condition.args : condition.args.toReversed();
    const terms = [...termsOf(low, 1), ...termsOf(high, -1)];
    const columns = terms.filter(({ column }) => column);
    const [other, own] = [1, -1].map((wanted) => columns.find(({ factor }) => factor === wanted)?.column);
    const offset = terms.reduce((total, { column, factor }) => total + (column ? 0 : factor), 0);
    if (columns.length !== 2 || !own || !other || Number.isNaN(offset)) return [];
    if (!suffices(join[side], own) || !isEventTimeOf(join[opposite(side)], other)) return [];
    return [(watermarkMs: number) => Math.trunc(watermarkMs + offset / 1000) - (inequality.endsWith("=") ? 1 : 0)];
  });
  return bounds.length > 0 ? (watermarkMs) => Math.min(...bounds.map((bound) => bound(watermarkMs))) : undefined;
}

/** A column with its sign, or a number of microseconds, which is NaN for what cannot be read as a sum. */
interface Term {
  readonly column?: Column;
  readonly factor: number;
}

function termsOf(part: Expression, sign: number): Term[] {
  if (part.kind === "column") return [{ column: part, factor: sign }];
  if (isConstant(part)) return [{ factor: sign * constantMicros(part) }];
  if (part.kind === "call") {
    const [first, second] = part.args;
    if (isCast(part) && (isNumeric(part.type) || part.type.kind === "timestamp")) return termsOf(first, sign);
    if (second && ["+", "-", "timestamp_add_interval"].includes(part.name))
      return [...termsOf(first, sign), ...termsOf(second, part.name === "-" ? -sign : sign)];
  }
  return [{ factor: Number.NaN }];
}

/** A number counts seconds, as beside a timestamp that is cast to one. Months have no fixed length. */
function constantMicros(constant: Expression): number {
  const { type } = constant;
  const value = evaluateConstant(constant, clockAtNow()) ?? Number.NaN;
  if (isNumeric(type)) return (Number(value) * 1e6) / 10 ** (type.kind === "decimal" ? type.scale : 0);
  if (type.kind !== "calendarInterval" || typeof value !== "object")
    return type.kind === "dayTimeInterval" || type.kind === "timestamp" ? Number(value) : Number.NaN;
  const { months, days, micros } = value as CalendarInterval;
  return months === 0 ? Number(BigInt(days) * UNIT_MICROS.day + micros) : Number.NaN;
}
