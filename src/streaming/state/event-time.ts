import { analysisError } from "../../errors/query-error.js";
import type { Column, Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { definedColumns } from "../../plan/references.js";
import { isWatermark, watermarkDelayOf, withWatermarkDelay } from "../../plan/stream-marks.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Value } from "../../types/value.js";

export const isEventTime = (expression: Expression) => watermarkDelayOf(expression) !== undefined;

/** The columns of a plan that carry a watermark: the one that `withWatermark` named, its copies and its windows. */
export function eventTimeColumns(plan: Plan): Column[] {
  if (isWatermark(plan)) return [plan.definitions[0].column];
  if (plan.kind === "aggregate") {
    const keys = plan.keys.filter(({ expression }) => isEventTime(expression));
    return keys.map(({ column, expression }) => ({
      ...column,
      metadata: withWatermarkDelay(undefined, watermarkDelayOf(expression)),
    }));
  }
  const sides =
    plan.kind !== "join" ? [] : ["semi", "anti"].includes(plan.type) ? [plan.left] : [plan.left, plan.right];
  return [
    ...("input" in plan ? [plan.input] : sides).flatMap(eventTimeColumns),
    ...definedColumns(plan).filter(isEventTime),
  ];
}

/** Under the older rule a query has one watermark for all purposes, and may have several event-time columns. */
export function propagatesWatermarks(settings: Settings): boolean {
  return isEnabled(settings, "spark.sql.streaming.statefulOperator.allowMultiple", true);
}

/** The place of the event time among the columns that an operator takes from a plan. */
export function eventTimePlace(plan: Plan, columns: readonly Column[], settings: Settings): number | undefined {
  const ids = new Set(eventTimeColumns(plan).map(({ id }) => id));
  const found = columns.filter(({ id }) => ids.has(id));
  if (new Set(found.map(({ id }) => id)).size > 1 && propagatesWatermarks(settings)) {
    const eventTimeCols = `(${found.map(({ display }) => display)})`;
    const detail = `More than one event time columns are available: ${eventTimeCols}. A stream can have one.`;
    throw analysisError("_LEGACY_ERROR_TEMP_3077", detail, { eventTimeCols });
  }
  return found.length > 0 ? columns.indexOf(found[0]) : undefined;
}

/** The microseconds that a watermark is compared with: a timestamp, or the end of a window. */
export function instantOf(eventTime: Value): bigint | null {
  const instant = Array.isArray(eventTime) ? eventTime[1] : eventTime;
  return typeof instant === "bigint" ? instant : null;
}

export function microsOf(milliseconds: number): bigint {
  return BigInt(milliseconds) * 1000n;
}
