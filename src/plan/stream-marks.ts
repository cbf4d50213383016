// What analysis records for a streaming query, whose plan is otherwise that of a batch query.
import type { Batch } from "../types/batch.js";
import type { StructType } from "../types/data-type.js";
import type { Row } from "../types/value.js";
import type { Expression } from "./expression.js";
import type { Plan, PlanOfKind } from "./plan.js";

/**
 * Marks a projection over a stream. That of a watermark defines the event-time column. The others define nothing, and
 * name what the user wrote below them, which is made of operators that have other uses too.
 */
export type StreamMark = "watermark" | "sort" | "sample" | "pivot";

export function isWatermark(operator: Plan): operator is PlanOfKind<"compute"> & { mark: "watermark" } {
  return operator.kind === "compute" && operator.mark === "watermark";
}

/** The key in an event-time column's metadata. */
const DELAY = "spark.watermarkDelayMs";

/** The watermark's delay in milliseconds, if the expression is an event-time column or the `window_time` of one. */
export function watermarkDelayOf(expression: Expression): number | undefined {
  if (expression.kind === "column")
    return expression.metadata?.includes(DELAY) ? JSON.parse(expression.metadata)[DELAY] : undefined;
  const end = expression.kind === "call" ? expression.args.at(0) : undefined;
  const window = end?.kind === "call" ? end.args.at(0) : undefined;
  return window && expression.display === `window_time(${window.display})` ? watermarkDelayOf(window) : undefined;
}

/** A column's metadata with this delay in place of any other. */
export function withWatermarkDelay(metadata: string | undefined, delayMs: number | undefined): string | undefined {
  if (delayMs === undefined && !metadata?.includes(DELAY)) return metadata;
  const changed = JSON.stringify({ ...JSON.parse(metadata ?? "{}"), [DELAY]: delayMs });
  return changed === "{}" ? undefined : changed;
}

export const GROUP_STATE_TIMEOUTS = ["NoTimeout", "ProcessingTimeTimeout", "EventTimeTimeout"] as const;

/** The arguments of `applyInPandasWithState`, but for the function and its result's schema. */
export interface GroupStateOptions {
  readonly stateType: StructType;
  readonly outputMode: "append" | "update";
  readonly timeout: (typeof GROUP_STATE_TIMEOUTS)[number];
}

/** The function of `applyInPandasWithState`. Its operator's one input has the keys as its first columns. */
export interface StatefulFunction extends GroupStateOptions {
  readonly keyCount: number;
  /** The answers' states are those of the groups, in order. */
  call(groups: readonly StatefulGroup[], times: GroupStateTimes, signal: AbortSignal): AsyncIterable<GroupAnswers>;
}

export interface StatefulGroup {
  readonly key: Row;
  /** With their keys. A group that has timed out has none. */
  readonly rows: readonly Row[];
  readonly state: Row | null;
}

export interface GroupStateTimes {
  readonly processingTimeMs: number;
  readonly watermarkMs: number;
  readonly hasWatermark: boolean;
}

export interface GroupAnswers {
  readonly rows: readonly Batch[];
  readonly states: readonly GroupStateChange[];
}

export interface GroupStateChange {
  readonly state: Row | null;
  readonly timeoutMs: bigint | null;
  /** Whether the function called `update` or `remove`. */
  readonly isWritten: boolean;
}
