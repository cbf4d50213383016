import type { Observation } from "../analyzer/context.js";
import type { ConnectorContext } from "../connectors/context.js";
import type { Offset, StreamSink } from "../connectors/stream.js";
import type { Plan, Relation } from "../plan/plan.js";
import { lifetime } from "../storage/concurrency.js";
import { joinPath } from "../storage/paths.js";
import { withBatchValues } from "./batch-values.js";
import type { Checkpoint, PlannedBatch } from "./checkpoint.js";
import { counted } from "./counted-rows.js";
import { BatchRows, leavesOf, type OpenInput, rangesOf, refreshedTables, type StreamInput } from "./inputs.js";
import { observe } from "./observed-metrics.js";
import type { ObservedRow, Progress } from "./progress.js";
import type { IncrementalQuery } from "./state/index.js";

/** All that one run of a query works with. */
export interface QueryParts {
  readonly relation: Relation;
  readonly inputs: readonly StreamInput[];
  readonly incremental: IncrementalQuery;
  readonly sink: StreamSink;
  readonly checkpoint: Checkpoint | undefined;
  readonly observations: readonly Observation[];
  readonly context: ConnectorContext;
}

export type BatchReport = Omit<Progress, "startedMs" | "sinceLastMs" | "durationMs">;

/** Does a stage of a trigger, and notes its time under Spark's name for it. */
export type Timed = <T>(stage: string, work: () => Promise<T>) => Promise<T>;

/**
 * Cuts the streams into batches and runs them. A batch's offsets are logged first; then come the sink, the state and
 * the commit. A crash in between has the same batch run again on the same state, and sinks know it by its id.
 */
export class MicroBatches {
  private readonly inputs: OpenInput[] = [];
  private readonly leaves;
  nextId = 0;
  private committed: readonly (Offset | undefined)[] = [];
  /** A batch that an earlier run planned and did not finish. */
  private unfinished: PlannedBatch | undefined;
  /** Whether this run has finished a batch. */
  private hasRun = false;

  constructor(private readonly parts: QueryParts) {
    this.leaves = leavesOf(parts.relation.plan);
  }

  async open(): Promise<void> {
    const { checkpoint, incremental, context } = this.parts;
    const last = await checkpoint?.lastBatch();
    if (last) {
      const batch = { ...last.batch, sources: rangesOf(last.batch, this.parts.inputs) };
      this.nextId = batch.batchId + Number(last.isCommitted);
      this.committed = batch.sources.map(({ start, end }) => (last.isCommitted ? end : start));
      this.unfinished = last.isCommitted ? undefined : batch;
    }
    if (checkpoint) await incremental.restore(context.storage, joinPath(checkpoint.folder, "state"), this.nextId - 1);
    for (const input of this.parts.inputs) {
      const folder = checkpoint && joinPath(checkpoint.folder, "sources", input.key);
      this.inputs.push({ ...input, source: await input.provider.open({ ...context, folder }) });
    }
  }

  /** False if a source cannot tell where its present data ends. */
  async prepareForAvailableNow(): Promise<boolean> {
    if (!this.inputs.every(({ source }) => source.prepareForAvailableNow)) return false;
    for (const [i, { source }] of this.inputs.entries()) await source.prepareForAvailableNow?.(this.committed[i]);
    return true;
  }

  /** The next batch, if there is new data or the state has something to do without. */
  async plan(isUnlimited: boolean, timed: Timed): Promise<PlannedBatch | undefined> {
    const { unfinished, committed, inputs } = this;
    this.unfinished = undefined;
    if (unfinished) return unfinished;
    const sources = await timed("latestOffset", async () => {
      const ranges = [];
      for (const [i, { key, provider, source }] of inputs.entries()) {
        const start = committed[i];
        const end = (await source.latestOffset(start, isUnlimited)) ?? start;
        ranges.push({ key, format: provider.format, start, end });
      }
      return ranges;
    });
    const batch = { batchId: this.nextId, timestampMs: Date.now(), sources };
    if (!hasData(batch) && !this.parts.incremental.needsBatch()) return undefined;
    await timed("walCommit", async () => {
      await this.parts.checkpoint?.plan(batch);
      for (const [i, start] of committed.entries()) if (start !== undefined) await inputs[i].source.commit?.(start);
    });
    return batch;
  }

  async run(batch: PlannedBatch, timed: Timed): Promise<BatchReport> {
    const { relation, incremental, sink, checkpoint, observations } = this.parts;
    const { batchId, timestampMs } = batch;
    const { context, end } = contextFor(batch, this.parts.context);
    const read: BatchRows[] = [];
    try {
      await timed("getBatch", async () => {
        for (const [i, { start, end }] of batch.sources.entries())
          read.push(await BatchRows.between(this.inputs[i], start, end, context));
      });
      const streams = this.inputs.map(({ leaf }, i): [Plan, Plan] => [leaf, read[i].plan]);
      const sources = new Map([
        ...streams,
        ...(await timed("queryPlanning", () => refreshedTables(this.leaves, context))),
      ]);
      let numOutputRows = sink.countsRows ? 0 : -1;
      const observed: ObservedRow[] = [];
      await timed("addBatch", async () => {
        const rows = withBatchValues(await incremental.run({ id: batchId, timestampMs, sources }, context), batch);
        await sink.addBatch(batchId, sink.countsRows ? counted(rows, (count) => (numOutputRows = count)) : rows);
        const known = { query: relation, sources, result: rows };
        for (const observation of observations) observed.push(await observe(observation, known, context));
      });
      await timed("commitOffsets", async () => {
        await incremental.commit();
        await checkpoint?.commit(batchId);
      });
      const report = this.report(batch, (i) => read[i].count);
      [this.nextId, this.committed, this.hasRun] = [batchId + 1, batch.sources.map(({ end }) => end), true];
      return { ...report, ...incremental.progress(), sink: { ...report.sink, numOutputRows }, observed };
    } finally {
      for (const rows of read) await rows.release();
      end();
    }
  }

  /** For a trigger that found nothing to do. */
  idleReport(): BatchReport {
    const sources = this.inputs.map((_, i) => ({ start: this.committed[i], end: this.committed[i] }));
    const report = this.report({ batchId: this.nextId, sources }, () => 0);
    if (!this.hasRun) return report;
    const { eventTime, stateOperators } = this.parts.incremental.progress();
    return {
      ...report,
      eventTime: eventTime.watermark ? { watermark: eventTime.watermark } : {},
      stateOperators: stateOperators.map((last) => ({ ...last, numRowsUpdated: 0, numRowsDroppedByWatermark: 0 })),
      sink: { ...report.sink, numOutputRows: this.parts.sink.countsRows ? 0 : -1 },
    };
  }

  async close(): Promise<void> {
    for (const { source } of this.inputs) await source.close?.();
    await this.parts.sink.close?.();
    await this.parts.incremental.close();
  }

  private report(
    batch: { batchId: number; sources: readonly { start?: Offset; end?: Offset }[] },
    rowsOf: (input: number) => number,
  ): BatchReport {
    const sources = this.inputs.map(({ source }, i) => ({
      description: source.description,
      start: batch.sources[i].start,
      end: batch.sources[i].end,
      latest: source.reportedOffset?.(),
      rows: rowsOf(i),
      metrics: source.metrics?.() ?? {},
    }));
    const sink = { description: this.parts.sink.description, numOutputRows: -1 };
    return { batchId: batch.batchId, eventTime: {}, stateOperators: [], sources, sink, observed: [] };
  }
}

export function hasData({ sources }: PlannedBatch): boolean {
  return sources.some(({ start, end }) => start !== end);
}

/** Its signal aborts when the batch ends too, which frees what lasts as long as a query, such as copies of remote files. */
function contextFor(batch: PlannedBatch, context: ConnectorContext): { context: ConnectorContext; end(): void } {
  const { signal, end } = lifetime(context.run.signal);
  const prepare = async (relation: Relation) =>
    withBatchValues((await context.run.prepare?.(relation)) ?? relation, batch);
  return { context: { ...context, run: { ...context.run, signal, prepare } }, end };
}
