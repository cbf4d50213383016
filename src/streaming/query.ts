import { setImmediate as nextRound } from "node:timers/promises";
import { QueryError, UNCLASSIFIED, unclassifiedError } from "../errors/query-error.js";
import type { Relation } from "../plan/plan.js";
import type { Trigger } from "../plan/stream-write.js";
import { asQueryError, describeFailure } from "../runtime/failure.js";
import { errorCode, messageOf } from "../storage/errors.js";
import type { Settings } from "../types/settings.js";
import { explainedByRival } from "./checkpoint.js";
import { hasData, MicroBatches, type QueryParts, type Timed } from "./micro-batches.js";
import { Pace } from "./pace.js";
import type { Progress, QueryIdentity } from "./progress.js";
import { Changes } from "./waiting.js";

const IDLE_REPORT_INTERVAL_MS = 10_000;
/** A trigger that is under way at a stop gets this long, since an interrupt kills the query's Python workers. */
const STOP_GRACE_MS = 100;

export type QueryEvent =
  { readonly kind: "progress" | "idle"; readonly progress: Progress } | { readonly kind: "terminated" };

export interface QueryStatus {
  readonly message: string;
  readonly isDataAvailable: boolean;
  readonly isTriggerActive: boolean;
}

/** One run of a streaming query: the loop of triggers, and what clients may ask of it. */
export class StreamingQuery {
  isActive = true;
  status: QueryStatus = { message: "Initializing sources", isDataAvailable: false, isTriggerActive: false };
  /** What ended it, and the STREAM_FAILED that clients get for that. */
  failure: { readonly cause: QueryError; readonly error: QueryError } | undefined;
  readonly recentProgress: Progress[] = [];
  /** The plan, once a batch has run. */
  executed: Relation | undefined;
  private readonly changes = new Changes();
  /** How many triggers have begun, the last one that found nothing to do, and the one that a client waits for. */
  private readonly triggers = { begun: 0, idle: 0, wanted: 0 };
  private lastReportMs = -Infinity;
  private readonly stopping = new AbortController();
  private interruption: NodeJS.Timeout | undefined;

  constructor(
    readonly identity: QueryIdentity,
    /** Interrupts its work. */
    private readonly controller: AbortController,
    private readonly settings: Settings,
    private readonly tell: (event: QueryEvent) => void,
  ) {}

  /** Runs until the query ends. It never fails. */
  async run(parts: QueryParts, trigger: Trigger, delayMs: number): Promise<void> {
    const { signal } = this.stopping;
    const batches = new MicroBatches(parts);
    try {
      await (delayMs > 0 ? this.changes.until(() => false, signal, delayMs) : nextRound());
      await batches.open();
      await this.loop(batches, parts.relation, trigger);
    } catch (error) {
      if (!signal.aborted) this.fail(parts.checkpoint ? explainedByRival(error, batches.nextId) : error);
    }
    this.stopping.abort();
    clearTimeout(this.interruption);
    await batches.close().catch((error) => this.fail(error));
    this.controller.abort();
    // Its client may never ask.
    if (this.failure) parts.context.warn(this.failure.error.detail);
    const message = this.failure ? `Terminated with exception: ${this.failure.error.parameters.message}` : "Stopped";
    this.status = { message, isDataAvailable: false, isTriggerActive: false };
    this.isActive = false;
    this.tell({ kind: "terminated" });
    this.changes.notify();
  }

  async stop(): Promise<void> {
    if (!this.stopping.signal.aborted) this.interruption = setTimeout(() => this.controller.abort(), STOP_GRACE_MS);
    this.stopping.abort();
    await this.changes.until(() => !this.isActive, new AbortController().signal);
  }

  /** Whether it has ended. It fails if the query has. */
  async awaitTermination(signal: AbortSignal, timeoutMs?: number): Promise<boolean> {
    const hasEnded = await this.changes.until(() => !this.isActive, signal, timeoutMs);
    if (this.failure && hasEnded) throw this.failure.error;
    return hasEnded;
  }

  /** Waits for a trigger that begins after this call and finds nothing to do. */
  async processAllAvailable(signal: AbortSignal): Promise<void> {
    const wanted = this.triggers.begun + 1;
    this.triggers.wanted = wanted;
    this.changes.notify();
    await this.changes.until(() => !this.isActive || this.triggers.idle >= wanted, signal);
    if (this.failure) throw this.failure.error;
  }

  private async loop(batches: MicroBatches, relation: Relation, trigger: Trigger): Promise<void> {
    const { signal } = this.stopping;
    const isSingle =
      trigger.kind === "once" || (trigger.kind === "availableNow" && !(await batches.prepareForAvailableNow()));
    const pace = new Pace(trigger.kind === "processingTime" ? trigger.intervalMs : 0, this.changes, signal);
    for (let lastStartMs: number | undefined; !signal.aborted; ) {
      const [startedMs, number] = [Date.now(), ++this.triggers.begun];
      const durationMs: Record<string, number> = {};
      const timed: Timed = async (stage, work) => {
        const before = Date.now();
        const result = await work();
        durationMs[stage] = Date.now() - before;
        return result;
      };
      const batch = await batches.plan(isSingle, timed);
      const isDataAvailable = batch !== undefined && hasData(batch);
      if (batch) {
        const message = isDataAvailable ? "Processing new data" : "No new data but cleaning up state";
        this.status = { message, isDataAvailable, isTriggerActive: true };
      }
      const isQuiet = !batch && startedMs - this.lastReportMs < IDLE_REPORT_INTERVAL_MS;
      const report = batch ? await batches.run(batch, timed) : isQuiet ? undefined : batches.idleReport();
      const triggerExecution = Date.now() - startedMs;
      const sinceLastMs = lastStartMs === undefined ? undefined : startedMs - lastStartMs;
      if (report)
        this.report(batch ? "progress" : "idle", {
          ...report,
          startedMs,
          sinceLastMs,
          durationMs: { triggerExecution, ...durationMs },
        });
      lastStartMs = startedMs;
      if (batch) this.executed = relation;
      if (isSingle || (trigger.kind === "availableNow" && !batch)) return;

      this.status = { message: pace.message, isDataAvailable, isTriggerActive: false };
      if (!batch) this.triggers.idle = number;
      this.changes.notify();
      const outcome = isDataAvailable ? "data" : batch ? "emptyBatch" : "nothing";
      await pace.wait(outcome, startedMs, () => this.triggers.wanted > number);
    }
  }

  private report(kind: "progress" | "idle", progress: Progress): void {
    const kept = Number(this.settings.overrides["spark.sql.streaming.numRecentProgressUpdates"] ?? 100);
    this.recentProgress.push(progress);
    if (this.recentProgress.length > kept) this.recentProgress.shift();
    this.lastReportMs = Date.now();
    this.tell({ kind, progress });
  }

  private fail(thrown: unknown): void {
    const isOfFiles = !(thrown instanceof QueryError) && errorCode(thrown) !== undefined;
    const cause = isOfFiles ? unclassifiedError("SparkException", messageOf(thrown)) : asQueryError(thrown);
    const { id, runId } = this.identity;
    const message = cause.condition === UNCLASSIFIED ? cause.detail : describeFailure(cause);
    const detail = `The query [id = ${id}, runId = ${runId}] has failed: ${message}`;
    this.failure ??= {
      cause,
      error: new QueryError("StreamingQueryException", "STREAM_FAILED", detail, { id, runId, message }),
    };
  }
}
