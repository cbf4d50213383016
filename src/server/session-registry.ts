import type { UserContext } from "../../gen/spark/connect/base_pb.js";
import { limitExceeded, sqlException } from "../errors/query-error.js";
import type { Runtime } from "../runtime/runtime.js";
import { Session } from "../runtime/session.js";
import { ClientSession, invalidHandle, isUuid, requireUuid } from "./client-session.js";
import { Recent } from "./recent.js";
import type { Witness } from "./witness.js";

export interface SessionLimits {
  readonly maxSessions?: number;
  /** How long a session may go without a request. */
  readonly sessionTimeoutMs?: number;
  /** How long an operation may go without a reader. */
  readonly operationTimeoutMs?: number;
}

/** The fields by which every request names its session. */
export interface SessionRequest {
  readonly sessionId: string;
  readonly userContext?: Pick<UserContext, "userId">;
  readonly clientObservedServerSideSessionId?: string;
  readonly clientType?: string;
}

const MAX_SWEEP_INTERVAL_MS = 30_000;

/** The open sessions. One comes into being when a request first names it, and goes when released or left idle. */
export class SessionRegistry {
  private readonly sessions = new Map<string, ClientSession>();
  private readonly closed = new Recent<true>(10_000);
  private readonly limits: Required<SessionLimits>;
  private readonly sweeper: NodeJS.Timeout;
  private isClosed = false;

  constructor(
    private readonly runtime: Runtime,
    { maxSessions = 10_000, sessionTimeoutMs = 3_600_000, operationTimeoutMs = 300_000 }: SessionLimits,
    private readonly onError: (error: unknown) => void,
    private readonly witness?: (session: Session) => Witness,
  ) {
    this.limits = { maxSessions, sessionTimeoutMs, operationTimeoutMs };
    const interval = Math.min(MAX_SWEEP_INTERVAL_MS, sessionTimeoutMs / 2, operationTimeoutMs / 2);
    this.sweeper = setInterval(() => this.sweep(), interval).unref();
  }

  get isBusy(): boolean {
    const operations = [...this.sessions.values()].flatMap((client) => [...client.operations.values()]);
    return operations.some(({ detachedSince, isBackground }) => detachedSince === undefined && !isBackground);
  }

  find(request: SessionRequest): ClientSession | undefined {
    const client = this.sessions.get(keyOf(request));
    if (client) client.lastUsed = Date.now();
    return client;
  }

  /** The request's session, which is made if it is new. */
  open(request: SessionRequest): ClientSession {
    const { sessionId, userContext, clientObservedServerSideSessionId: observed } = request;
    const client = this.find(request);
    if (!client && this.closed.has(keyOf(request)))
      throw invalidHandle("SESSION_CLOSED", sessionId, "The session has ended");
    if (observed && observed !== client?.ids.serverSideSessionId) {
      throw invalidHandle("SESSION_CHANGED", sessionId, "The server has restarted, and lost the state of the session");
    }
    return client ?? this.add(request, () => new Session(this.runtime, userContext?.userId ?? ""));
  }

  clone(request: SessionRequest, sessionId: string): ClientSession {
    const { session } = this.open(request);
    const target = { sessionId, userContext: request.userContext };
    const refuse = (reason: string, why: string) => {
      const condition = `INVALID_CLONE_SESSION_REQUEST.TARGET_SESSION_ID_${reason}` as const;
      return sqlException(condition, `The id ${sessionId} ${why}, so a clone cannot have it.`, {
        targetSessionId: sessionId,
      });
    };
    if (!isUuid(sessionId)) throw refuse("FORMAT", "is not a UUID");
    if (this.sessions.has(keyOf(target))) throw refuse("ALREADY_EXISTS", "is in use");
    if (this.closed.has(keyOf(target))) throw refuse("ALREADY_CLOSED", "belonged to a session that has ended");
    return this.add(target, () => new Session(this.runtime, session.user, session));
  }

  async release(request: SessionRequest, allowReconnect: boolean): Promise<void> {
    await this.remove(keyOf(request), allowReconnect);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.sweeper);
    await Promise.all([...this.sessions.keys()].map((key) => this.remove(key)));
  }

  private add(request: SessionRequest, makeSession: () => Session): ClientSession {
    requireUuid(request.sessionId);
    if (this.isClosed) throw invalidHandle("SESSION_CLOSED", request.sessionId, "The server is stopping");
    const { maxSessions } = this.limits;
    if (this.sessions.size >= maxSessions) throw limitExceeded("The number of open sessions", maxSessions);
    const session = makeSession();
    const client = new ClientSession(request.sessionId, session, this.witness?.(session));
    this.sessions.set(keyOf(request), client);
    return client;
  }

  private async remove(key: string, allowReconnect = false): Promise<void> {
    const client = this.sessions.get(key);
    if (!client) return;
    this.sessions.delete(key);
    if (!allowReconnect) this.closed.set(key, true);
    await client.close();
  }

  private sweep(): void {
    const now = Date.now();
    for (const [key, client] of this.sessions) {
      for (const operation of client.operations.values()) {
        if (operation.detachedSince === undefined) client.lastUsed = now;
        else if (now - operation.detachedSince > this.limits.operationTimeoutMs) client.remove(operation, "abandoned");
      }
      if (now - client.lastUsed > this.limits.sessionTimeoutMs) this.remove(key).catch(this.onError);
    }
  }
}

function keyOf({ sessionId, userContext }: SessionRequest): string {
  return `${sessionId.length} ${sessionId}${userContext?.userId ?? ""}`;
}
