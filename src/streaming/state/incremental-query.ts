import type { ConnectorContext } from "../../connectors/context.js";
import { createBinder } from "../../evaluator/binder.js";
import { clockAtNow } from "../../evaluator/implementation.js";
import type { KeptRows } from "../../execution/holding.js";
import { optimize } from "../../optimizer/optimizer.js";
import { resolveInputFile } from "../../optimizer/rules/resolve-input-file.js";
import type { Plan, Relation } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import { replaceOperators } from "../../plan/rewriting.js";
import type { OutputMode } from "../../plan/streams.js";
import type { Storage } from "../../storage/storage.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import { remembers } from "./plan-facts.js";
import { withPredicatesPushed } from "./predicate-pushdown.js";
import { progressOf, type StateOperatorProgress } from "./progress.js";
import { planStages, type Stage } from "./stages.js";
import { StateStore } from "./state-store.js";
import { Watermarks } from "./watermarks.js";

export interface MicroBatch {
  readonly id: number;
  /** Its processing time, which stays the same if it is run again. */
  readonly timestampMs: number;
  /** For leaves of the query's plan, what takes their place in this batch. */
  readonly sources: ReadonlyMap<Plan, Plan>;
}

/** A streaming query's plan, with what it remembers from batch to batch. After a failure it must not be used again. */
export class IncrementalQuery {
  private planned: ReturnType<typeof planned> | undefined;
  private checkpoint: { readonly storage: Storage; readonly folder: string; store?: StateStore } | undefined;
  private batchId: number | undefined;
  private readonly held: KeptRows[] = [];
  private readonly reports = new Map<Stage, StateOperatorProgress>();
  private commitTimeMs = 0;

  constructor(
    private readonly query: Relation,
    private readonly outputMode: OutputMode,
    private readonly settings: Settings,
  ) {}

  /** Goes on from a batch that was committed, or from the start if that is -1. Without this call nothing is stored. */
  async restore(storage: Storage, folder: string, batchId: number): Promise<void> {
    this.checkpoint = { storage, folder };
    const stored = batchId < 0 ? undefined : await this.store?.load(batchId);
    if (stored) this.plan.watermarks.values = stored;
  }

  /** Takes a batch through the stateful operators. Gives the query's rows, which stay valid until the next batch. */
  async run(batch: MicroBatch, { executor, run }: Pick<ConnectorContext, "executor" | "run">): Promise<Relation> {
    await this.close();
    const { relation, bottomUp, watermarks } = this.plan;
    const leaves = new Map(batch.sources);
    const bound = (part: Relation) => replaceOperators(part, leaves);
    const collect = (part: Relation) => executor.collect(bound(part), run);
    watermarks.beginBatch();
    for (const stage of bottomUp) {
      if (stage.kind === "watermark") {
        const rows = await executor.keep(bound(stage.relation), run);
        this.held.push(rows);
        watermarks.observe(stage, (await executor.collect(watermarks.statisticsOf(rows.relation), run))[0]);
        leaves.set(stage.output, rows.relation.plan);
        continue;
      }
      const [start, counts] = [performance.now(), { updated: 0, removed: 0, late: 0 }];
      const { timestampMs } = batch;
      const rows = await stage.operator.process({
        ...watermarks.of(stage),
        collect,
        timestampMs,
        signal: run.signal,
        counts,
      });
      this.reports.set(stage, progressOf(stage.operator, counts, performance.now() - start));
      leaves.set(stage.output, { ...stage.output, rows });
    }
    watermarks.endBatch();
    this.batchId = batch.id;
    return bound(relation);
  }

  /** Stores the state that the last batch has left. */
  async commit(): Promise<void> {
    const { bottomUp, operators, watermarks } = this.plan;
    if (bottomUp.length === 0 || this.batchId === undefined) return;
    const start = performance.now();
    if (this.store) await this.store.save(this.batchId, watermarks.values);
    else for (const table of operators.flatMap(({ tables }) => tables)) table.takeChanges();
    this.commitTimeMs = Math.round(performance.now() - start);
  }

  /** Whether a batch with no data could give rows or evict state. As in Spark, not before this run has had a batch. */
  needsBatch(): boolean {
    if (this.batchId === undefined || !isEnabled(this.settings, "spark.sql.streaming.noDataMicroBatches.enabled", true))
      return false;
    const { bottomUp, watermarks } = this.plan;
    return bottomUp.some((stage) => {
      const wakesOn = stage.kind === "state" ? stage.operator.wakesOn : undefined;
      return wakesOn === "clock" || (wakesOn === "watermark" && watermarks.willAdvance(stage));
    });
  }

  /** Of the last batch. */
  progress(): { eventTime: Record<string, string>; stateOperators: StateOperatorProgress[] } {
    const { commitTimeMs, planned } = this;
    const reports = planned?.topDown.flatMap((stage) => this.reports.get(stage) ?? []) ?? [];
    return {
      eventTime: planned?.watermarks.progress() ?? {},
      stateOperators: reports.map((report) => ({ ...report, commitTimeMs })),
    };
  }

  /** Releases the last batch's rows. */
  async close(): Promise<void> {
    for (const rows of this.held.splice(0)) await rows.release();
  }

  private get plan() {
    this.planned ??= planned(this.query, this.outputMode, this.settings);
    return this.planned;
  }

  private get store(): StateStore | undefined {
    const { checkpoint } = this;
    if (checkpoint) checkpoint.store ??= new StateStore(checkpoint.storage, checkpoint.folder, this.plan.operators);
    return checkpoint?.store;
  }
}

function planned(query: Relation, outputMode: OutputMode, settings: Settings) {
  const resolved = remembers(query.plan) ? withInputFiles(query) : query;
  const pushed = { ...resolved, plan: withPredicatesPushed(resolved.plan, createBinder(settings)) };
  const { relation, stages } = planStages(pushed, outputMode, settings);
  const preOrder = (stage: Stage): Stage[] => [stage, ...stage.inputs.flatMap(preOrder)];
  const postOrder = (stage: Stage): Stage[] => [...stage.inputs.flatMap(postOrder), stage];
  const [topDown, bottomUp] = [stages.flatMap(preOrder), stages.flatMap(postOrder)];
  const operators = bottomUp.flatMap((stage) => (stage.kind === "state" ? [stage.operator] : []));
  return { relation, topDown, bottomUp, operators, watermarks: new Watermarks(bottomUp, settings) };
}

/** Makes `input_file_name()` a column before stages part it from its scan. Batches know the leaves by identity, so those are put back. */
function withInputFiles(query: Relation): Relation {
  const leavesOf = ({ plan }: Relation) =>
    [...allOperators(plan, { subqueries: true })].flatMap((leaf) =>
      leaf.kind === "external" && leaf.inputs.length === 0 ? [leaf] : [],
    );
  const resolved = optimize(query, { clock: clockAtNow() }, [resolveInputFile]);
  if (resolved === query) return query;
  const originals = new Map(leavesOf(query).map((leaf) => [leaf.columns, leaf]));
  return replaceOperators(
    resolved,
    new Map(leavesOf(resolved).map((leaf) => [leaf, originals.get(leaf.columns) ?? leaf])),
  );
}
