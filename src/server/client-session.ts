import { randomUUID } from "node:crypto";
import type { ExecutePlanResponse } from "../../gen/spark/connect/base_pb.js";
import { limitExceeded, type QueryError, sqlException, unsupported } from "../errors/query-error.js";
import { Operation, type OperationState } from "../runtime/operation.js";
import type { Session } from "../runtime/session.js";
import { Recent } from "./recent.js";
import type { Witness } from "./witness.js";

export type Execution = Operation<ExecutePlanResponse>;

const MAX_OPERATIONS = 1000;

/** A session as the protocol sees it: its ids, its operations and its recent errors. */
export class ClientSession {
  readonly ids: { readonly sessionId: string; readonly serverSideSessionId: string };
  readonly operations = new Map<string, Execution>();
  /** How the operations that are gone ended. */
  readonly outcomes = new Recent<OperationState | "abandoned">(1000);
  readonly errors = new Recent<QueryError>(20);
  lastUsed = Date.now();

  constructor(
    sessionId: string,
    readonly session: Session,
    readonly witness?: Witness,
  ) {
    this.ids = { sessionId, serverSideSessionId: randomUUID() };
  }

  start(id: string, tags: readonly string[], reattachable: boolean): Execution {
    requireUuid(id);
    // An id that was used before is refused, so a client's retry can never run a command twice.
    if (this.outcomes.get(id) === "abandoned") throw abandoned(id);
    if (this.operations.has(id) || this.outcomes.has(id)) {
      throw invalidHandle("OPERATION_ALREADY_EXISTS", id, "An operation with this id was started before");
    }
    if (this.operations.size >= MAX_OPERATIONS)
      throw limitExceeded("The number of a session's open operations", MAX_OPERATIONS);
    const operation: Execution = new Operation(id, tags, reattachable);
    this.operations.set(id, operation);
    return operation;
  }

  /** The URL at which a process on this machine joins this session. */
  async sessionUrl(): Promise<string> {
    const { runtime, user } = this.session;
    if (!runtime.localUrl) throw unsupported("foreachBatch with a Python function, in a session without a server");
    const userId = user && `;user_id=${encodeURIComponent(user)}`;
    return `${await runtime.localUrl()};session_id=${this.ids.sessionId}${userId}`;
  }

  operation(id: string): Execution {
    const operation = this.operations.get(id);
    if (operation) return operation;
    throw this.outcomes.get(id) === "abandoned"
      ? abandoned(id)
      : invalidHandle("OPERATION_NOT_FOUND", id, "There is no such operation");
  }

  remove(operation: Execution, outcome?: "abandoned"): void {
    operation.cancel();
    this.operations.delete(operation.id);
    this.outcomes.set(operation.id, outcome ?? operation.state);
  }

  async close(): Promise<void> {
    for (const operation of this.operations.values()) this.remove(operation);
    await Promise.all([this.session.close(), this.witness?.close()]);
  }
}

export function invalidHandle(reason: string, handle: string, detail: string): QueryError {
  return sqlException(`INVALID_HANDLE.${reason}`, `${detail}: ${handle}.`, { handle });
}

export function isUuid(id: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id);
}

export function requireUuid(id: string): void {
  if (!isUuid(id)) throw invalidHandle("FORMAT", id, "An id must be a UUID");
}

function abandoned(id: string): QueryError {
  return invalidHandle("OPERATION_ABANDONED", id, "The operation was dropped because nobody read its results");
}
