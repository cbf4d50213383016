import type { Database, EngineOptions, StoredRows } from "../engine/database.js";
import { WorkerPool } from "../engine/worker-pool.js";
import { clockAtNow } from "../evaluator/implementation.js";
import type { Relation, SqlText } from "../plan/plan.js";
import { lifetime } from "../storage/concurrency.js";
import type { Batch } from "../types/batch.js";
import type { DataType } from "../types/data-type.js";
import { gatherRows } from "../types/memory.js";
import type { Row } from "../types/value.js";
import type { Copy } from "./copying.js";
import { engineStatements } from "./engine-sql.js";
import { holdRows, KEPT_ROWS, type KeptRows, MOST_ROWS_ON_HEAP } from "./holding.js";
import { QueryExecution, type RunOptions } from "./query-execution.js";
import { planScans, withoutDownloads } from "./scans.js";

export type { RunOptions };

/** Runs analysed plans. One serves all sessions, and opens DuckDB only when a query needs it. */
export class Executor {
  readonly workers = new WorkerPool();
  private database: Promise<Database> | undefined;

  constructor(private readonly options: EngineOptions = {}) {}

  /** Batches are never empty, so an empty result has none. */
  run(relation: Relation, options: RunOptions): AsyncIterable<Batch> {
    return new QueryExecution(this.engine, options).run(relation);
  }

  /** As `run`, but the engine's columns stay as `copied-vectors.ts` describes, with no JavaScript value made. */
  runCopied(relation: Relation, options: RunOptions): AsyncIterable<Batch> {
    return new QueryExecution(this.engine, options).run(relation, { copiedColumns: relation.columns.length });
  }

  collect(relation: Relation, options: RunOptions): Promise<Row[]> {
    const types = relation.columns.map(({ type }) => type);
    return gatherRows(this.run(relation, options), types);
  }

  async keep(relation: Relation, options: RunOptions): Promise<KeptRows> {
    const { columns } = relation;
    const tables: StoredRows[] = [];
    const store = columns.length > 0 ? (rows: StoredRows) => void tables.push(rows) : undefined;
    const batches = new QueryExecution(this.engine, options).run(relation, { store });
    const given = await holdRows(columns, batches, KEPT_ROWS, this.engine);
    if (tables.length === 0) return given;
    const [{ plan, drop }] = tables;
    const stored = { columns, plan };
    if (plan.kind !== "scan" || (plan.scan.rows ?? 0) > MOST_ROWS_ON_HEAP) return { relation: stored, release: drop };
    return holdRows(columns, this.run(stored, { signal: options.signal }), KEPT_ROWS, this.engine).finally(drop);
  }

  /** Runs a query that is written in the engine's SQL, such as one about a file's footer. */
  async queryEngine(build: (text: SqlText) => string, types: readonly DataType[], options: RunOptions): Promise<Row[]> {
    return gatherRows((await this.engine()).query(build, types, options.signal, clockAtNow()), types);
  }

  /** Has the engine write a relation's rows. */
  async copyTo(relation: Relation, copy: Copy, options: RunOptions): Promise<void> {
    await new QueryExecution(this.engine, options).run(relation, { copy }).next();
  }

  /** The SQL that the engine would get for a relation that has been optimized. */
  async engineSql(optimized: Relation, signal: AbortSignal): Promise<string[]> {
    const clock = clockAtNow();
    const job = { clock, signal, fallbacks: new Set<string>() };
    const scanning = lifetime(signal);
    try {
      return await engineStatements(
        await planScans(withoutDownloads(optimized), clock, scanning.signal),
        await this.engine(),
        job,
      );
    } finally {
      scanning.end();
    }
  }

  /** The share of its present work in the engine that the query with this signal has done, where that is known. */
  async progress(signal: AbortSignal): Promise<number | undefined> {
    // If the engine failed to open, the query itself says so.
    return (await this.database?.catch(() => undefined))?.progress(signal);
  }

  async close(): Promise<void> {
    const { database } = this;
    this.database = undefined;
    this.workers.close();
    (await database)?.close();
  }

  private readonly engine = (): Promise<Database> => {
    this.database ??= import("../engine/database.js").then(({ Database }) => Database.open(this.options, this.workers));
    return this.database;
  };
}
