import { unclassifiedError } from "../errors/query-error.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Session } from "../runtime/session.js";
import { isEnabled } from "../types/settings.js";
import type { QueryEvent, StreamingQuery } from "./query.js";
import type { ClientBatches } from "./sinks/client-batches.js";
import { Changes } from "./waiting.js";

/** Clients may ask about this many queries that have ended. */
const REMEMBERED_RUNS = 1000;

export type Listener = (query: StreamingQuery, event: QueryEvent) => void;

const managers = new WeakMap<Session, StreamingQueries>();
/** By query id. Two runs of one checkpoint must not overlap, whichever sessions they are in. */
const activeOnServer = new WeakMap<Runtime, Map<string, StreamingQuery>>();

export function streamsOf(session: Session): StreamingQueries {
  const manager = managers.get(session) ?? new StreamingQueries(session);
  managers.set(session, manager);
  return manager;
}

/** `spark.streams`: one session's queries. */
export class StreamingQueries {
  readonly listeners = new Set<Listener>();
  /** By run id, the sinks whose function the client runs. */
  readonly clientBatches = new Map<string, ClientBatches>();
  private readonly running = new Map<string, StreamingQuery>();
  private readonly ended = new Map<string, StreamingQuery>();
  private readonly onServer: Map<string, StreamingQuery>;
  private readonly changes = new Changes();
  private lastEnded: StreamingQuery | undefined;

  constructor(private readonly session: Session) {
    this.onServer = activeOnServer.get(session.runtime) ?? new Map();
    activeOnServer.set(session.runtime, this.onServer);
  }

  get active(): StreamingQuery[] {
    return [...this.running.values()];
  }

  find(runId: string): StreamingQuery | undefined {
    return this.running.get(runId) ?? this.ended.get(runId);
  }

  requireFreeName(name: string | undefined): void {
    if (!this.active.some(({ identity }) => identity.name === name)) return;
    throw unclassifiedError(
      "IllegalArgumentException",
      `A query with the name ${name} is already active in this session.`,
    );
  }

  /** Stops the run that has this query's checkpoint, if there is one. */
  async makeWayFor(queryId: string): Promise<void> {
    const earlier = this.onServer.get(queryId);
    if (earlier && !isEnabled(this.session.settings, "spark.sql.streaming.stopActiveRunOnRestart", true))
      throw alreadyActive(queryId);
    await earlier?.stop();
  }

  /** It stops with the session, and at an interrupt that picks its run id or one of these tags. */
  add(query: StreamingQuery, tags: readonly string[]): void {
    const { id, runId, name } = query.identity;
    this.requireFreeName(name ?? undefined);
    if (this.onServer.has(id)) throw alreadyActive(id);
    this.session.tasks.set(runId, { id: runId, tags, stop: () => query.stop() });
    this.running.set(runId, query);
    this.onServer.set(id, query);
  }

  tell(query: StreamingQuery, event: QueryEvent): void {
    if (event.kind === "terminated") this.retire(query);
    for (const listener of this.listeners) listener(query, event);
  }

  /** Whether a query has ended since `resetTerminated`. It fails if one has failed. */
  async awaitAnyTermination(signal: AbortSignal, timeoutMs?: number): Promise<boolean> {
    const hasEnded = await this.changes.until(() => this.lastEnded !== undefined, signal, timeoutMs);
    if (this.lastEnded?.failure) throw this.lastEnded.failure.error;
    return hasEnded;
  }

  resetTerminated(): void {
    this.lastEnded = undefined;
  }

  private retire(query: StreamingQuery): void {
    const { id, runId } = query.identity;
    this.session.tasks.delete(runId);
    this.running.delete(runId);
    this.clientBatches.delete(runId);
    this.onServer.delete(id);
    this.ended.set(runId, query);
    const [oldest] = this.ended.keys();
    if (this.ended.size > REMEMBERED_RUNS) this.ended.delete(oldest);
    if (!this.lastEnded || query.failure) this.lastEnded = query;
    this.changes.notify();
  }
}

function alreadyActive(queryId: string) {
  return unclassifiedError(
    "IllegalArgumentException",
    `A query with the id ${queryId} is already active on this checkpoint.`,
  );
}
