import { resolveOver } from "../analyzer/analyze.js";
import type { Observation } from "../analyzer/context.js";
import { AnalysisMemo } from "../analyzer/reuse/memo.js";
import type { Wanted } from "../analyzer/reuse/reuse.js";
import { DEFAULT_DATABASE } from "../catalog/entries.js";
import { SessionCatalog } from "../catalog/session-catalog.js";
import type { FileContext } from "../connectors/files/context.js";
import type { RunOptions } from "../execution/executor.js";
import type { KeptRows } from "../execution/holding.js";
import type { ScanMetrics } from "../execution/metrics.js";
import { type ParseOptions, parseStatement } from "../parser/index.js";
import type { Command } from "../plan/command.js";
import type { Relation } from "../plan/plan.js";
import type { RelationNode } from "../plan/relation-node.js";
import type { PythonHost } from "../python/host.js";
import type { Storage } from "../storage/storage.js";
import type { Batch } from "../types/batch.js";
import { isClassic, type Settings } from "../types/settings.js";
import type { Row } from "../types/value.js";
import { analysisContext, analyzeIn, parseOptionsIn } from "./analysis-context.js";
import { Artifacts } from "./artifacts.js";
import { RowCache } from "./cache.js";
import { requireNoImplicitProduct } from "./cartesian-products.js";
import { Checkpoints } from "./checkpoints.js";
import { ClassicFrames } from "./classic-frames.js";
import { locatedIn } from "./failure-origin.js";
import type { Runtime } from "./runtime.js";
import { requireUnaffected } from "./settings/guards.js";
import { SessionConfig } from "./settings/session-config.js";
import { shown } from "./show.js";

const MAX_REMEMBERED_WARNINGS = 1000;

/** Work that goes on after the request that began it, as a streaming query does. */
export interface BackgroundTask {
  readonly id: string;
  /** Those of the request. */
  readonly tags: readonly string[];
  stop(): Promise<void>;
}

/** One client's state, and the way to analyse and run plans under it. */
export class Session {
  readonly config: SessionConfig;
  readonly catalog: SessionCatalog;
  readonly artifacts: Artifacts;
  readonly checkpoints: Checkpoints;
  readonly cache = new RowCache();
  readonly analysed = new AnalysisMemo();
  readonly tasks = new Map<string, BackgroundTask>();
  private readonly frames = new ClassicFrames();
  private readonly warned = new Set<string>();
  private readonly observed = new WeakMap<AbortSignal, Map<string, Observation>>();
  private keyed: { readonly settings: Settings; readonly storage: Storage } | undefined;

  /** With an `original`, it starts with that session's state and is independent of it afterwards. */
  constructor(
    readonly runtime: Runtime,
    readonly user: string,
    original?: Session,
  ) {
    const warehouse = () => runtime.catalog.databaseFolder({ name: DEFAULT_DATABASE });
    this.config = original?.config.clone() ?? new SessionConfig(runtime.initialSettings, warehouse);
    this.catalog = new SessionCatalog(runtime.catalog, () => this.settings, original?.catalog);
    this.artifacts = new Artifacts(original?.artifacts);
    this.checkpoints = new Checkpoints(original?.checkpoints);
  }

  get settings(): Settings {
    return this.config.settings;
  }

  /** With this session's keys for stores. */
  get storage(): Storage {
    const { settings } = this;
    if (this.keyed?.settings !== settings)
      this.keyed = { settings, storage: this.runtime.storage.forSession(settings.overrides) };
    return this.keyed.storage;
  }

  /** Present while the session follows classic Spark's rules for DataFrames. */
  get classicFrames(): ClassicFrames | undefined {
    return isClassic(this.settings) ? this.frames : undefined;
  }

  get pythonHost(): PythonHost {
    return { workers: this.runtime.python, artifacts: () => this.artifacts.onDisk() };
  }

  parseOptions(): ParseOptions {
    return parseOptionsIn(this);
  }

  /** Analyses a query, or runs a command and gives its output. */
  async sql(text: string, signal: AbortSignal): Promise<Relation> {
    const statement = parseStatement(text, this.parseOptions());
    return statement.kind === "query" ? this.analyze(statement.query, signal) : this.runCommand(statement, signal);
  }

  async runCommand(command: Command, signal: AbortSignal): Promise<Relation> {
    requireUnaffected(this.settings, command);
    return (await import("./commands/index.js")).runCommand(command, this, signal);
  }

  /** With `wanted`, it may build on an earlier analysis, and then shares column ids with that one's result. */
  async analyze(node: RelationNode, signal: AbortSignal, wanted?: Wanted): Promise<Relation> {
    if (node.kind !== "show") return analyzeIn(node, { session: this, signal }, {}, wanted);
    return shown(await this.analyze(node.input, signal, wanted), node, this.settings);
  }

  /** The `observe` operators that analysis has met for the query that `signal` belongs to, by name. */
  observations(signal: AbortSignal): Map<string, Observation> {
    const found = this.observed.get(signal) ?? new Map<string, Observation>();
    this.observed.set(signal, found);
    return found;
  }

  keep(relation: Relation, signal: AbortSignal): Promise<KeptRows> {
    return this.runtime.executor.keep(relation, this.runOptions(signal));
  }

  async *run(relation: Relation, signal: AbortSignal, metrics?: ScanMetrics[]): AsyncIterable<Batch> {
    try {
      yield* this.runtime.executor.run(relation, { ...this.runOptions(signal), metrics });
    } catch (error) {
      throw locatedIn(error, relation);
    }
  }

  collect(relation: Relation, signal: AbortSignal): Promise<Row[]> {
    return this.runtime.executor.collect(relation, this.runOptions(signal)).catch((error) => {
      throw locatedIn(error, relation);
    });
  }

  runOptions(signal: AbortSignal): RunOptions {
    return {
      signal,
      engine: this.settings.overrides["spark.emberline.engine"] === "duckdb" ? "duckdb" : "auto",
      prepare: (relation) => {
        requireNoImplicitProduct(relation, this.settings);
        return this.cache.substitute(relation, (cached) => this.keep(cached, signal));
      },
    };
  }

  fileContext(signal: AbortSignal): FileContext {
    return {
      settings: this.settings,
      executor: this.runtime.executor,
      storage: this.storage,
      run: this.runOptions(signal),
      python: { host: this.pythonHost, dataSources: this.catalog.dataSources },
      resolve: (nodes, columns) => resolveOver(nodes, columns, analysisContext(this, signal)),
      warn: (text) => this.warn(text),
    };
  }

  /** Tells the user something that does not stop the query. A message is given once. */
  warn(message: string): void {
    if (this.warned.has(message)) return;
    if (this.warned.size >= MAX_REMEMBERED_WARNINGS) this.warned.clear();
    this.warned.add(message);
    this.runtime.options.onWarning?.(message);
  }

  async close(): Promise<void> {
    await Promise.all([...this.tasks.values()].map((task) => task.stop()));
    this.artifacts.close();
    await this.cache.clear();
  }
}
