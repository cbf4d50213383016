import type { Database, EngineOptions, Job } from "../engine/database.js";
import { cancelled, isStrayBytes } from "../errors/execution-errors.js";
import { planMayRunAway } from "../evaluator/time-slice.js";
import type { Column } from "../plan/expression.js";
import type { Plan, PlanOfKind, Relation, SqlText } from "../plan/plan.js";
import { subqueriesOf } from "../plan/references.js";
import { replaceSteps } from "../plan/rewriting.js";
import { inputsOf } from "../plan/traversal.js";
import type { Batch } from "../types/batch.js";
import type { DataType } from "../types/data-type.js";
import { gatherRows } from "../types/memory.js";
import { letOthersIn } from "../types/turns.js";
import type { Row } from "../types/value.js";
import { decodedAnswer, inByteForm } from "./byte-form.js";
import { shuffleDealtRows } from "./dealing.js";
import { extractExternalCalls } from "./external-calls.js";
import { raiseFailingConstants } from "./failing-constants.js";
import { holdRows, type KeptRows } from "./holding.js";
import { asJobFailure } from "./job-failures.js";
import { runLocally } from "./local/run-locally.js";
import { narrowFileReads } from "./narrowing.js";
import { simplify } from "./simplification.js";
import { retryingSlowWork, startRun, unwatched } from "./slow-work.js";
import { spareArguments } from "./spared-arguments.js";
import { survivingStrayBytes, withOwnReaders } from "./stray-bytes.js";

export interface RunOptions {
  readonly signal: AbortSignal;
  /** `auto` gives small inputs to the evaluator and the rest to DuckDB; `duckdb` gives it everything. */
  readonly engine?: "auto" | "duckdb";
  /** Rewrites each relation just before it runs, which is how a session brings in its cached rows. */
  prepare?(relation: Relation): Promise<Relation>;
}

type Run = Job & RunOptions;

/** Files up to this size are read whole, so that the evaluator can run the query. */
const MOST_BYTES_READ_WHOLE = 64 * 1024;

/** Runs analysed plans. One serves all sessions, and opens DuckDB only when a query needs it. */
export class Executor {
  private database: Promise<Database> | undefined;

  constructor(private readonly options: EngineOptions = {}) {}

  /** Batches are never empty, so an empty result has none. */
  run(relation: Relation, options: RunOptions): AsyncIterable<Batch> {
    return retryingSlowWork(relation, options, (attempt, run) => this.batches(attempt, run));
  }

  collect(relation: Relation, options: RunOptions): Promise<Row[]> {
    return gatherRows(this.run(relation, options), typesOf(relation.columns));
  }

  keep(relation: Relation, options: RunOptions): Promise<KeptRows> {
    return this.hold(relation.columns, this.run(relation, options), "kept rows");
  }

  /** Runs a query that is written in the engine's SQL, such as one about a file's footer. */
  async queryEngine(build: (text: SqlText) => string, types: readonly DataType[], options: RunOptions): Promise<Row[]> {
    return gatherRows((await this.engine()).query(build, types, startRun(options)), types);
  }

  /** Runs the engine statement that `build` makes from a relation's query (in parentheses) and its column names. */
  async copyTo(
    relation: Relation,
    build: (source: string, columns: string[], text: SqlText) => string,
    options: RunOptions,
  ): Promise<void> {
    const copy = async function* (this: Executor, attempt: Relation, run: Run): AsyncGenerator<never> {
      const staged = await this.stage(attempt, run);
      const engine = await this.engine();
      try {
        await engine.execute(staged.relation, build, run);
      } catch (error) {
        if (!isStrayBytes(error)) throw error;
        const read = await this.readSources(withOwnReaders(staged.relation), run);
        await engine.execute(decodedAnswer(inByteForm(read.relation)), build, run).finally(read.release);
      } finally {
        await staged.release();
      }
      yield* [];
    };
    await retryingSlowWork(relation, options, copy.bind(this)).next();
  }

  /** The share of its present work in the engine that the query with this signal has done, where that is known. */
  async progress(signal: AbortSignal): Promise<number | undefined> {
    // If the engine failed to open, the query itself says so.
    return (await this.database?.catch(() => undefined))?.progress(signal);
  }

  async close(): Promise<void> {
    const { database } = this;
    this.database = undefined;
    (await database)?.close();
  }

  private async *batches(relation: Relation, run: Run, copiedColumns = 0): AsyncGenerator<Batch> {
    await letOthersIn();
    if (run.signal.aborted) throw cancelled();
    const staged = await this.stage(relation, run);
    try {
      await letOthersIn();
      // Watching starts a thread, which costs more than most small queries do.
      const job = planMayRunAway(staged.relation.plan) ? run : unwatched(run);
      const batch = run.engine === "duckdb" ? undefined : job.watch(() => runLocally(staged.relation, run));
      await letOthersIn();
      if (!batch) yield* this.engineBatches(staged.relation, job, copiedColumns);
      else if (batch.length > 0) yield batch;
    } catch (error) {
      throw asJobFailure(error, staged.relation);
    } finally {
      await staged.release();
    }
  }

  private async *engineBatches(relation: Relation, run: Run, copiedColumns = 0): AsyncGenerator<Batch> {
    const first = (await this.engine()).run(relation, run, copiedColumns);
    yield* survivingStrayBytes(relation, first, () => this.byteFormBatches(relation, run));
  }

  private async *byteFormBatches(relation: Relation, run: Run): AsyncGenerator<Batch> {
    // No file is read whole here, since that may be the very attempt that has failed.
    const read = await this.readSources(withOwnReaders(relation), { ...run, engine: "duckdb" });
    try {
      yield* (await this.engine()).run(inByteForm(read.relation), run);
    } finally {
      await read.release();
    }
  }

  /** Runs the steps that neither executor can, and puts their rows in their places. */
  private async stage(written: Relation, run: Run): Promise<KeptRows> {
    const prepared = spareArguments(simplify((await run.prepare?.(written)) ?? written, run.clock));
    raiseFailingConstants(prepared, run.clock);
    const { relation, release } = await this.readSources(
      extractExternalCalls(await narrowFileReads(prepared, run)),
      run,
    );
    return { relation: shuffleDealtRows(relation), release };
  }

  private async readSources(relation: Relation, run: Run): Promise<KeptRows> {
    const sources = sourcesOf(relation.plan);
    const readsWhole =
      run.engine !== "duckdb" &&
      sources.every((step) => step.kind === "external" || step.scan.bytes <= MOST_BYTES_READ_WHOLE);
    const held = new Map<Plan, KeptRows>();
    const release = async () => {
      for (const rows of held.values()) await rows.release();
    };
    try {
      for (const step of sources) {
        if (step.kind === "external") {
          const inputs = step.inputs.map((input) => this.batches(input, run, step.source.copiedColumns));
          held.set(
            step,
            await this.hold(step.columns, step.source.produce(inputs, run.signal), step.source.description),
          );
        } else if (readsWhole) {
          const batches = this.engineBatches({ plan: step, columns: step.columns }, run);
          held.set(step, await this.hold(step.columns, batches, step.scan.description));
        }
      }
    } catch (error) {
      await release();
      throw run.signal.aborted ? cancelled() : error;
    }
    const replacements = new Map([...held].map(([step, rows]) => [step, rows.relation.plan]));
    return { relation: replaceSteps(relation, replacements), release };
  }

  private hold(columns: readonly Column[], source: AsyncIterable<Batch>, description: string): Promise<KeptRows> {
    return holdRows(columns, source, description, () => this.engine());
  }

  private engine(): Promise<Database> {
    this.database ??= import("../engine/database.js").then(({ Database }) => Database.open(this.options));
    return this.database;
  }
}

function typesOf(columns: readonly Column[]): DataType[] {
  return columns.map(({ type }) => type);
}

/** The steps that read from outside the plan, leaving out those below an external step, which runs its own inputs. */
function sourcesOf(root: Plan): PlanOfKind<"scan" | "external">[] {
  const steps = new Set([root]);
  for (const step of steps) {
    if (step.kind === "external") continue;
    for (const below of [...inputsOf(step), ...subqueriesOf(step).map(({ plan }) => plan)]) steps.add(below);
  }
  return [...steps].filter((step) => step.kind === "scan" || step.kind === "external");
}
