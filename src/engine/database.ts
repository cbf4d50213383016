import { tmpdir } from "node:os";
import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { batchesOfLocal } from "../arrow/local-rows.js";
import { cancelled } from "../errors/execution-errors.js";
import { INVALID_UTF8, WIDE_DECIMAL } from "../errors/fallback.js";
import type { QueryClock } from "../functions/definition.js";
import type { Column } from "../plan/expression.js";
import type { EngineScan, Plan, Relation, SqlText } from "../plan/plan.js";
import { streamsLargeRange } from "../plan/statistics.js";
import { discardPath } from "../storage/local/busy-files.js";
import { type Batch, batchRows } from "../types/batch.js";
import { type DataType, LONG } from "../types/data-type.js";
import { decodedBatches } from "./invalid-utf8/batches.js";
import { decodedAnswer, inByteForm } from "./invalid-utf8/byte-form.js";
import { storeAnyStrings } from "./invalid-utf8/storing.js";
import { KernelFunctions } from "./kernel-functions.js";
import { aggregatesFirst } from "./lowering/narrow-sums.js";
import { lowerRelation } from "./lowering/plans.js";
import { chunksOf, interruptOn } from "./running.js";
import { sqlText } from "./sql-text.js";
import { fillStage } from "./stages.js";
import { newTableName, Statement, translateFailure } from "./statement.js";
import { createTable, tableScan } from "./tables.js";
import { THREADS, ThreadCount } from "./threads.js";
import { readChunk } from "./vector-reader.js";
import type { WorkerPool } from "./worker-pool.js";

export interface EngineOptions {
  /** In bytes. Past it, joins, sorts and aggregates spill to disk. */
  readonly memoryLimit?: number;
}

export interface Job {
  readonly clock: QueryClock;
  readonly signal: AbortSignal;
  /** Why earlier attempts at the query were given up. */
  readonly fallbacks: ReadonlySet<string>;
}

/** Rows that the engine holds until they are dropped. */
export interface StoredRows {
  readonly plan: Plan;
  drop(): Promise<void>;
}

const MOST_IDLE_CONNECTIONS = 8;

/** The embedded DuckDB. */
export class Database {
  private readonly idle: duckdb.Connection[] = [];
  private readonly running = new Map<duckdb.Connection, AbortSignal>();

  private constructor(
    private readonly database: duckdb.Database,
    private readonly registrar: duckdb.Connection,
    private readonly spillFolder: string,
    private readonly threads: ThreadCount | undefined,
    private readonly kernels: KernelFunctions,
  ) {}

  static async open({ memoryLimit }: EngineOptions, workers: WorkerPool): Promise<Database> {
    const spillFolder = join(tmpdir(), `emberline-spill-${crypto.randomUUID()}`);
    const config = duckdb.create_config();
    const settings = {
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      // It turns sum(x + 1) into sum(x) + count(x), which hides an overflow that Spark raises.
      disabled_optimizers: "sum_rewriter",
      // It knows a file by its size and the second in which it changed, and so gives old rows after a quick rewrite.
      enable_external_file_cache: "false",
      max_expression_depth: "100000",
      temp_directory: spillFolder,
      threads: String(THREADS.usual),
      ...(memoryLimit ? { memory_limit: `${memoryLimit}B` } : {}),
    };
    for (const [name, value] of Object.entries(settings)) duckdb.set_config(config, name, value);
    const database = await duckdb.open(":memory:", config);
    const registrar = await duckdb.connect(database);
    // Spark reads GeoParquet's geometries as binaries. This setting exists only once the database is open.
    await duckdb.query(registrar, "SET GLOBAL enable_geoparquet_conversion = false");
    // Each thread needs memory of its own.
    const threads = memoryLimit ? undefined : new ThreadCount();
    return new Database(database, registrar, spillFolder, threads, new KernelFunctions(registrar, workers));
  }

  /** The last `copiedColumns` are left in the engine's layout. */
  run(relation: Relation, job: Job, copiedColumns = 0): AsyncGenerator<Batch> {
    const types = relation.columns.map(({ type }) => type);
    const cautious = aggregatesFirst(relation.plan) ? job : withoutNarrowSums(job);
    const build = (statement: Statement) => {
      statement.streamsRange = streamsLargeRange(relation.plan);
      return lowerRelation(relation, statement);
    };
    if (!job.fallbacks.has(INVALID_UTF8)) return this.stream(build, types, cautious, copiedColumns);
    const byteForms = this.stream((statement) => lowerRelation(inByteForm(relation), statement), types, cautious);
    return decodedBatches(byteForms, relation.columns);
  }

  /** The statement that `run` would start with. */
  sqlOf(relation: Relation, { clock, fallbacks }: Job): string {
    const statement = new Statement(this.kernels, clock, fallbacks);
    try {
      return lowerRelation(relation, statement);
    } finally {
      statement.release();
    }
  }

  /** Runs SQL that was written for the engine, whose columns must have exactly the engine types of `types`. */
  query(
    build: (text: SqlText) => string,
    types: readonly DataType[],
    signal: AbortSignal,
    clock: QueryClock,
  ): AsyncGenerator<Batch> {
    const job = { signal, clock, fallbacks: new Set([WIDE_DECIMAL]) };
    const names = types.map((_, i) => `v${i}`);
    const items = types.map((type, i) => `CAST(v${i} AS ${sqlText.type(type)})`);
    return this.stream(() => `SELECT ${items} FROM (${build(sqlText)}) AS answer(${names})`, types, job);
  }

  /** Runs a statement, such as COPY, that is built around a relation's query. */
  async execute(
    relation: Relation,
    build: (source: string, columns: string[], text: SqlText) => string,
    job: Job,
  ): Promise<void> {
    const columns = relation.columns.map((_, i) => `v${i}`);
    const source = job.fallbacks.has(INVALID_UTF8) ? decodedAnswer(inByteForm(relation)) : relation;
    const sql = (statement: Statement) => build(`(${lowerRelation(source, statement)})`, columns, sqlText);
    for await (const _ of this.stream(sql, [], withoutNarrowSums(job)));
  }

  async store(columns: readonly Column[], batches: AsyncIterable<Batch>, description: string): Promise<StoredRows> {
    const types = columns.map(({ type }) => type);
    const tables: string[] = [];
    const drop = async () => {
      for (const table of tables)
        await this.using((connection) => duckdb.query(connection, `DROP TABLE IF EXISTS ${table}`));
    };
    const fill = async (part: AsyncIterable<Batch>): Promise<EngineScan> => {
      const table = newTableName();
      tables.push(table);
      const rows = await this.using((connection) => createTable(connection, table, types, part));
      return tableScan(table, types.length, rows, description);
    };
    try {
      return { plan: await storeAnyStrings(columns, batches, fill), drop };
    } catch (error) {
      await drop();
      throw translateFailure(error);
    }
  }

  /** Runs a relation's query into a table. */
  async storeQuery(relation: Relation, job: Job, description: string): Promise<StoredRows> {
    const { columns } = relation;
    const table = newTableName();
    const drop = async () => {
      await this.using((connection) => duckdb.query(connection, `DROP TABLE IF EXISTS ${table}`));
    };
    const create = (statement: Statement) => `CREATE TABLE ${table} AS ${lowerRelation(relation, statement)}`;
    let rows = 0;
    try {
      for await (const batch of this.stream(create, [LONG], withoutNarrowSums(job)))
        rows = Number(batchRows(batch, [LONG])[0][0]);
    } catch (error) {
      await drop();
      throw error;
    }
    return { plan: { kind: "scan", columns, scan: tableScan(table, columns.length, rows, description) }, drop };
  }

  /** How far the query with this signal has read its tables and files, from 0 to 1. DuckDB cannot tell for a range. */
  progress(signal: AbortSignal): number | undefined {
    const [connection] = [...this.running].findLast(([, owner]) => owner === signal) ?? [];
    const percentage = connection ? duckdb.query_progress(connection).percentage : 0;
    return percentage > 0 ? Math.min(percentage / 100, 1) : undefined;
  }

  close(): void {
    for (const connection of [this.registrar, ...this.idle.splice(0)]) duckdb.disconnect_sync(connection);
    duckdb.close_sync(this.database);
    discardPath(this.spillFolder);
  }

  private async *stream(
    build: (statement: Statement) => string,
    types: readonly DataType[],
    { clock, signal, fallbacks }: Job,
    copiedColumns = 0,
  ): AsyncGenerator<Batch> {
    const connection = await this.connect();
    const statement = new Statement(this.kernels, clock, fallbacks);
    const stopWatching = interruptOn(signal, connection, () => statement.stopWorkers());
    this.running.set(connection, signal);
    let finished = false;
    try {
      const sql = build(statement);
      for (const { table, types, rows } of statement.uploads)
        await createTable(connection, table, types, batchesOfLocal(rows, types.length));
      await this.threads?.suit(connection, statement.threads, this.running.size === 1);
      signal.throwIfAborted();
      for (const stage of statement.stages) {
        await fillStage(stage, (text) => {
          signal.throwIfAborted();
          return duckdb.query(connection, text);
        });
      }
      const prepared = await duckdb.prepare(connection, sql);
      const result = await duckdb
        .execute_prepared_streaming(prepared)
        .finally(() => duckdb.destroy_prepare_sync(prepared));
      for await (const chunk of chunksOf(result, connection, () => statement.stopWorkers())) {
        yield readChunk(chunk, types, copiedColumns);
        signal.throwIfAborted();
      }
      if (duckdb.result_return_type(result) === duckdb.ResultType.INVALID)
        await raiseLateFailure(connection, sql, statement, signal);
      finished = true;
    } catch (error) {
      throw signal.aborted ? cancelled() : await statement.explain(error);
    } finally {
      stopWatching();
      this.running.delete(connection);
      statement.release();
      // A new statement also ends the old one, off this thread, which its kernels may be waiting for.
      const { cleanUp } = statement;
      if (cleanUp || !finished) await duckdb.query(connection, cleanUp || "SELECT 1");
      this.disconnect(connection);
    }
  }

  private async using<T>(work: (connection: duckdb.Connection) => Promise<T>): Promise<T> {
    const connection = await this.connect();
    return work(connection).finally(() => this.disconnect(connection));
  }

  private async connect(): Promise<duckdb.Connection> {
    const idle = this.idle.pop();
    if (idle) return idle;
    const connection = await duckdb.connect(this.database);
    await duckdb.query(connection, "SET enable_progress_bar_print = false; SET enable_progress_bar = true");
    return connection;
  }

  private disconnect(connection: duckdb.Connection): void {
    if (this.idle.length < MOST_IDLE_CONNECTIONS) this.idle.push(connection);
    else duckdb.disconnect_sync(connection);
  }
}

function withoutNarrowSums(job: Job): Job {
  return { ...job, fallbacks: new Set([...job.fallbacks, WIDE_DECIMAL]) };
}

/** The bindings end a stream that fails as if it were complete, and keep the reason. Running it whole gives that. */
async function raiseLateFailure(
  connection: duckdb.Connection,
  sql: string,
  statement: Statement,
  signal: AbortSignal,
): Promise<never> {
  if (!signal.aborted && !statement.hasFailedKernel)
    await duckdb.query(connection, `SELECT max(hash(*COLUMNS(*))) FROM (${sql})`);
  throw new Error("It stopped before its last row.");
}
