import type { ConnectorContext } from "../connectors/context.js";
import type { Plan, Relation } from "../plan/plan.js";
import type { OutputMode } from "../plan/streams.js";

/**
 * One run of a streaming query, as the batch queries that compute it: its state and its watermark. A batch goes through
 * `plan`, the sink, `commit`, and then the checkpoint's commit log, which is what makes it count. If any of those fails
 * the run ends with `close`, so nothing has to be rolled back in memory.
 */
export interface IncrementalPlan {
  /** Called once, before any batch, with the last one in the commit log. What later ones left in `folder` is void. */
  restore(last: CommittedState | undefined): Promise<void>;
  /** Whether a batch is due even without new rows, because the watermark has moved or a timeout may have passed. */
  needsBatch(nowMs: number): boolean;
  /** The rows for the sink, valid until `commit`. The sink may run them once, many times or never. */
  plan(batch: MicroBatch): Promise<Relation>;
  /** Stores the batch's state, and keeps that of the batch before, since this one may yet be run again. */
  commit(): Promise<StateCommit>;
  /** It does not fail. */
  close(): Promise<void>;
}

/** Fails as Spark does for a query that it forbids. It changes nothing on disk, as the query may still not start. */
export type PlanIncrementally = (query: Relation, context: StateContext) => Promise<IncrementalPlan>;

export interface StateContext extends ConnectorContext {
  readonly outputMode: OutputMode;
  /** The checkpoint's folder for state, which may not exist yet. Absent if the query has no checkpoint. */
  readonly folder: string | undefined;
}

export interface MicroBatch {
  readonly id: number;
  /** The processing time, which is the same if the batch is run again. `context.run` gives it to `current_timestamp()`. */
  readonly timestampMs: number;
  /**
   * For `replaceOperators`: a plan with the same column ids for each stream source of the query, which may be run many
   * times, and one for each table that has changed since the query began.
   */
  readonly inputs: ReadonlyMap<Plan, Plan>;
}

export interface CommittedState {
  readonly batchId: number;
  /** The `saved` of that batch's `StateCommit`, as JSON gives it back. */
  readonly saved: unknown;
}

export interface StateCommit {
  /** A little JSON for the commit log, such as the watermark. */
  readonly saved?: unknown;
  /** For the progress report: `watermark`, `min`, `max` and `avg`, as ISO text. */
  readonly eventTime?: Readonly<Record<string, string>>;
  /** For the progress report, with the members of Spark's `StateOperatorProgress`. */
  readonly stateOperators?: readonly object[];
}
