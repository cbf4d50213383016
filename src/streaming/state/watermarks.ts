import { analysisError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { literal } from "../../functions/literal.js";
import { type AggregateCall, columnFor } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import { LONG } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { Row } from "../../types/value.js";
import { propagatesWatermarks } from "./event-time.js";
import type { Stage, WatermarkStage } from "./stages.js";

/** The query's watermark, in milliseconds since 1970: that of the last batch, and that which its rows have set for the next. */
export interface WatermarkPair {
  readonly last: number;
  readonly next: number;
}

/** The watermarks of a query. It has one, from all its sources, and each stateful operator may hold it back for those above. */
export class Watermarks {
  values: WatermarkPair = { last: 0, next: 0 };
  private previous = 0;
  /** As in Spark, each one starts again from 0 after a restart, while the query's stays. */
  private readonly own = new Map<WatermarkStage, number>();
  private eventTimes: Record<string, string> | undefined;

  constructor(
    stages: readonly Stage[],
    private readonly settings: Settings,
  ) {
    for (const stage of stages) {
      if (stage.kind !== "watermark") continue;
      this.own.set(stage, 0);
      if (propagatesWatermarks(settings) && inputWatermark(stage, 0) !== undefined)
        throw analysisError(
          "_LEGACY_ERROR_TEMP_3076",
          "Redefining watermark is disallowed: call withWatermark once on each stream.",
        );
    }
  }

  beginBatch(): void {
    this.previous = this.values.last;
    this.values = { last: this.values.next, next: this.values.next };
    this.eventTimes = undefined;
  }

  /** A stage's watermarks in the batch that has begun. */
  of(stage: Stage): { lateMs: number; watermarkMs: number } {
    const late = propagatesWatermarks(this.settings) ? this.previous : this.values.last;
    return { lateMs: this.at(stage, late), watermarkMs: this.at(stage, this.values.last) };
  }

  willAdvance(stage: Stage): boolean {
    return this.at(stage, this.values.next) > this.at(stage, this.values.last);
  }

  /** The query that `observe` wants the row of. Spark takes a NULL event time for 0. */
  statisticsOf({ plan, columns: [time] }: Relation): Relation {
    const binder = createBinder(this.settings);
    const milliseconds = binder.call("coalesce", binder.call("unix_millis", time), literal(0n, LONG));
    const aggregates = ["max", "min", "avg"].map((name) => {
      const expression = binder.call(name, milliseconds) as AggregateCall;
      return { column: columnFor(expression), expression };
    });
    return {
      plan: { kind: "aggregate", input: plan, keys: [], aggregates },
      columns: aggregates.map(({ column }) => column),
    };
  }

  observe(stage: WatermarkStage, statistics: Row): void {
    if (statistics[0] === null) return;
    const [max, min, avg] = statistics.map(Number);
    this.own.set(stage, Math.max(this.own.get(stage) ?? 0, max - stage.delayMs));
    this.eventTimes ??= { avg: timeText(avg), max: timeText(max), min: timeText(min) };
  }

  endBatch(): void {
    if (this.own.size === 0) return;
    const policy = this.settings.overrides["spark.sql.streaming.multipleWatermarkPolicy"]?.toLowerCase();
    const chosen = (policy === "max" ? Math.max : Math.min)(...this.own.values());
    this.values = { ...this.values, next: Math.max(this.values.next, chosen) };
  }

  progress(): Record<string, string> {
    return this.own.size === 0 ? {} : { ...this.eventTimes, watermark: timeText(this.values.last) };
  }

  private at(stage: Stage, queryMs: number): number {
    return propagatesWatermarks(this.settings) ? Math.max(inputWatermark(stage, queryMs) ?? 0, 0) : queryMs;
  }
}

function inputWatermark({ inputs }: Stage, queryMs: number): number | undefined {
  const watermarks = inputs.flatMap((input) => {
    if (input.kind === "watermark") return [queryMs];
    const own = inputWatermark(input, queryMs);
    return (own !== undefined && input.operator.outputWatermark ? input.operator.outputWatermark(own) : own) ?? [];
  });
  return watermarks.length > 0 ? Math.min(...watermarks) : undefined;
}

/** A JavaScript date reaches nearly, but not quite, as far as a timestamp. */
const FURTHEST_DATE_MS = 8.64e15;

function timeText(milliseconds: number): string {
  return new Date(Math.min(Math.max(milliseconds, -FURTHEST_DATE_MS), FURTHEST_DATE_MS)).toISOString();
}
