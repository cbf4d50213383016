import type { Database, Job, StoredRows } from "../engine/database.js";
import { cancelled } from "../errors/execution-errors.js";
import { Fallback, INVALID_UTF8, MANY_ROWS } from "../errors/fallback.js";
import { clockAtNow } from "../evaluator/implementation.js";
import type { QueryClock } from "../functions/definition.js";
import { optimize } from "../optimizer/optimizer.js";
import type { Column } from "../plan/expression.js";
import type { Plan, PlanOfKind, Relation } from "../plan/plan.js";
import { subqueriesOf } from "../plan/references.js";
import { replaceOperators } from "../plan/rewriting.js";
import { inputsOf } from "../plan/traversal.js";
import { lifetime } from "../storage/concurrency.js";
import type { Batch } from "../types/batch.js";
import { letOthersIn } from "../types/turns.js";
import { type Attempt, withFallbacks } from "./attempts.js";
import { type Copy, copyRows } from "./copying.js";
import { holdRows, KEPT_ROWS, type KeptRows } from "./holding.js";
import { asJobFailure } from "./job-failures.js";
import { runEagerProjections, runLocally } from "./local/run-locally.js";
import { type ScanMetrics, withMetrics } from "./metrics.js";
import { pipelineOf, renamedBatches, segmentsOf, stopSourcesEarly } from "./pipelines.js";
import { hasScansToPlan, planScans, withOwnReaders } from "./scans.js";

export interface RunOptions {
  readonly signal: AbortSignal;
  /** `auto` gives small inputs to the evaluator and the rest to DuckDB; `duckdb` gives it everything. */
  readonly engine?: "auto" | "duckdb";
  /** The time that the query sees, where several must agree on it. By default it is when the query starts. */
  readonly clock?: QueryClock;
  /** Gets an entry for each scan. */
  readonly metrics?: ScanMetrics[];
  /** Rewrites each relation just before it runs, which is how a session brings in its cached rows. */
  prepare?(relation: Relation): Promise<Relation>;
}

/** Where a relation's rows go, if not simply to the caller. */
interface Output {
  readonly copy?: Copy;
  /** Is given the rows as a table if the engine computes them all, so that they never become JavaScript values. */
  readonly store?: (rows: StoredRows) => void;
  /** How many of the last columns may stay in the engine's layout. */
  readonly copiedColumns?: number;
}

type Source = PlanOfKind<"scan" | "external">;

/** Files up to this size are read whole, so that the evaluator can run the query. */
const MOST_BYTES_READ_WHOLE = 64 * 1024;

/** One run of one query. External operators, such as Python functions, run once, outside the loop of attempts. */
export class QueryExecution {
  private readonly clock: QueryClock;

  constructor(
    private readonly database: () => Promise<Database>,
    private readonly options: RunOptions,
  ) {
    this.clock = options.clock ?? clockAtNow();
  }

  async *run(analyzed: Relation, output: Output = {}): AsyncGenerator<Batch> {
    const { clock, options } = this;
    await letOthersIn();
    const optimized = optimize((await options.prepare?.(analyzed)) ?? analyzed, { clock });
    // A signal costs more than most of a small query's stages.
    const scanning = hasScansToPlan(optimized) ? lifetime(options.signal) : undefined;
    try {
      const planned = scanning ? await planScans(optimized, clock, scanning.signal) : optimized;
      yield* this.batches(
        stopSourcesEarly(options.metrics ? withMetrics(planned, options.metrics) : planned, (relation) =>
          this.batches(relation),
        ),
        output,
      );
    } finally {
      scanning?.end();
    }
  }

  private async *batches(relation: Relation, output: Output = {}): AsyncGenerator<Batch> {
    if (this.options.signal.aborted) throw cancelled();
    const source = output.copy ? undefined : pipelineOf(relation.plan);
    if (source) return yield* this.pipelined(relation, source, { ...output, store: undefined });
    const staged = await this.withSourcesRead(relation);
    try {
      yield* withFallbacks(staged.relation, (attempt) => this.attempt(staged.relation, attempt, output));
    } catch (error) {
      throw asJobFailure(error, staged.relation);
    } finally {
      await staged.release();
    }
  }

  /** Takes an external operator's rows through the row-wise operators above it as they come. */
  private async *pipelined(relation: Relation, source: PlanOfKind<"external">, output: Output): AsyncGenerator<Batch> {
    const renamed = renamedBatches(relation, source, () => this.produce(source));
    if (renamed) return yield* renamed;
    for await (const segment of segmentsOf(this.produce(source))) {
      const rows = await this.hold(source.columns, segment, source.source.description);
      try {
        yield* this.batches(replaceOperators(relation, new Map([[source, rows.relation.plan]])), output);
      } finally {
        await rows.release();
      }
    }
  }

  private async *attempt(relation: Relation, attempt: Attempt, output: Output): AsyncGenerator<Batch> {
    const { clock, options } = this;
    await letOthersIn();
    const job: Job = {
      clock,
      signal: options.signal,
      fallbacks: attempt.fallbacks,
    };
    if (options.engine !== "duckdb" && !output.copy && !attempt.fallbacks.has(MANY_ROWS)) {
      const batch = runLocally(relation, clock);
      await letOthersIn();
      if (!batch) throw new Fallback(MANY_ROWS);
      if (batch.length > 0) yield batch;
      return;
    }
    runEagerProjections(relation.plan, clock);
    const database = await this.database();
    // No scan is read whole here, since that may be the very attempt that has failed.
    const read = job.fallbacks.has(INVALID_UTF8)
      ? await this.withSourcesRead(withOwnReaders(relation), false)
      : undefined;
    try {
      if (output.copy) await copyRows(read?.relation ?? relation, output.copy, database, job);
      else if (output.store && !read) output.store(await database.storeQuery(relation, job, KEPT_ROWS));
      else yield* database.run(read?.relation ?? relation, job, output.copiedColumns);
    } finally {
      await read?.release();
    }
  }

  /** Runs the external operators, and small scans, and puts their rows in their places. */
  private async withSourcesRead(relation: Relation, mayReadScans = true): Promise<KeptRows> {
    const sources = sourcesOf(relation.plan);
    const isSmall = (source: Source) => source.kind === "external" || source.scan.bytes <= MOST_BYTES_READ_WHOLE;
    const readsScans = mayReadScans && this.options.engine !== "duckdb" && sources.every(isSmall);
    const held = new Map<Plan, KeptRows>();
    const release = async () => {
      for (const rows of held.values()) await rows.release();
    };
    try {
      for (const source of sources) {
        if (source.kind === "external")
          held.set(source, await this.hold(source.columns, this.produce(source), source.source.description));
        else if (readsScans)
          held.set(source, await this.hold(source.columns, this.scanned(source), source.scan.description));
      }
    } catch (error) {
      await release();
      throw error;
    }
    const replacements = new Map([...held].map(([source, rows]) => [source, rows.relation.plan]));
    return { relation: replaceOperators(relation, replacements), release };
  }

  private async *produce({ inputs, source }: PlanOfKind<"external">): AsyncGenerator<Batch> {
    const { signal } = this.options;
    const batches = inputs.map((input) => this.batches(input));
    try {
      // A source may still hold a batch that it passes on, so no reader may free it.
      for await (const { length, columns } of source.produce(batches, signal))
        if (length > 0) yield { length, columns };
    } catch (error) {
      throw signal.aborted ? cancelled() : error;
    }
  }

  private scanned(scan: PlanOfKind<"scan">): AsyncGenerator<Batch> {
    const relation = { plan: scan, columns: scan.columns };
    return withFallbacks(relation, (attempt) => this.attempt(relation, attempt, {}), [MANY_ROWS]);
  }

  private hold(columns: readonly Column[], batches: AsyncIterable<Batch>, description: string): Promise<KeptRows> {
    return holdRows(columns, batches, description, this.database);
  }
}

/** The operators that read from outside the plan, leaving out those below an external one, which runs its own inputs. */
function sourcesOf(root: Plan): Source[] {
  const operators = new Set([root]);
  for (const operator of operators) {
    if (operator.kind === "external") continue;
    for (const below of [...inputsOf(operator), ...subqueriesOf(operator).map(({ plan }) => plan)])
      operators.add(below);
  }
  return [...operators].filter((operator) => operator.kind === "scan" || operator.kind === "external");
}
