import { randomUUID } from "node:crypto";
import { create, type DescMessage, type MessageInitShape, type MessageShape } from "@bufbuild/protobuf";
import * as pb from "../../gen/spark/connect/base_pb.js";
import type { CallerFunction } from "../analyzer/context.js";
import { sqlException } from "../errors/query-error.js";
import { meaningOf, nothingChosen } from "../protocol/invalid-plan.js";
import { asQueryError } from "../runtime/failure.js";
import { Runtime, type RuntimeOptions } from "../runtime/runtime.js";
import type { Session } from "../runtime/session.js";
import { answerAnalysis } from "./analysis.js";
import { type ClientSession, type Execution, invalidHandle } from "./client-session.js";
import { answerConfig } from "./config.js";
import { errorDetails, ServiceError } from "./errors.js";
import { startExecution } from "./execution.js";
import type { Log } from "./log.js";
import { type SessionLimits, SessionRegistry, type SessionRequest } from "./session-registry.js";
import { Upload } from "./uploads.js";
import { type Witness, witnessed } from "./witness.js";

export interface ServiceOptions extends RuntimeOptions, SessionLimits {
  readonly log?: Log;
  /** Makes a witness for each new session. */
  readonly witness?: (session: Session) => Witness;
}

const State = pb.GetStatusResponse_OperationStatus_OperationState;
const STATES = {
  running: State.RUNNING,
  succeeded: State.SUCCEEDED,
  failed: State.FAILED,
  cancelled: State.CANCELLED,
  abandoned: State.CANCELLED,
  unknown: State.UNKNOWN,
};

/**
 * Spark Connect with no transport: a method for each call, from request message to response message. A `signal` says
 * that the caller has gone. Every failure is a `ServiceError`.
 */
export class ConnectService {
  private readonly runtime: Runtime;
  private readonly sessions: SessionRegistry;
  private readonly log: Log;

  constructor(options: ServiceOptions = {}) {
    this.log = options.log ?? (() => {});
    this.runtime = new Runtime({ onWarning: (message) => this.log("warn", message), ...options });
    this.sessions = new SessionRegistry(this.runtime, options, (error) => this.failure(error), options.witness);
  }

  /** Says how a process on this machine, such as the worker of `foreachBatch`, can become a client. */
  serveLocally(url: () => Promise<string>): void {
    this.runtime.localUrl = url;
  }

  /** Whether a client is waiting for results. */
  get isBusy(): boolean {
    return this.sessions.isBusy;
  }

  async *executePlan(request: pb.ExecutePlanRequest, signal: AbortSignal): AsyncGenerator<pb.ExecutePlanResponse> {
    yield* this.stream(request, signal, 0, (client) => startExecution(request, client, this.log));
  }

  async *reattachExecute(
    request: pb.ReattachExecuteRequest,
    signal: AbortSignal,
  ): AsyncGenerator<pb.ExecutePlanResponse> {
    const start = request.lastResponseId === undefined ? 0 : Number(request.lastResponseId) + 1;
    yield* this.stream(request, signal, start, (client) => {
      const operation = client.operation(request.operationId);
      if (operation.reattachable) return operation;
      throw sqlException("INVALID_CURSOR.NOT_REATTACHABLE", "The operation was not started as reattachable.");
    });
  }

  /** Releases come in any order, and even after their session has ended, so none fails. */
  async releaseExecute(request: pb.ReleaseExecuteRequest): Promise<pb.ReleaseExecuteResponse> {
    const client = this.sessions.find(request);
    const operation = client?.operations.get(request.operationId);
    if (operation && request.release.case === "releaseAll") client?.remove(operation);
    if (request.release.case === "releaseUntil") operation?.release(Number(request.release.value.responseId));
    return create(pb.ReleaseExecuteResponseSchema, {
      sessionId: request.sessionId,
      ...client?.ids,
      operationId: operation?.id,
    });
  }

  analyzePlan(request: pb.AnalyzePlanRequest, signal: AbortSignal): Promise<pb.AnalyzePlanResponse> {
    return this.answer(request, pb.AnalyzePlanResponseSchema, async ({ ids, session, witness }) => {
      const { analyze: question } = request;
      const plan = question.case === "schema" ? question.value.plan : undefined;
      const answer = () => answerAnalysis(question, session, signal);
      return { ...ids, result: await witnessed(witness, { plan, wanted: "schema", signal }, answer) };
    });
  }

  config(request: pb.ConfigRequest): Promise<pb.ConfigResponse> {
    return this.answer(request, pb.ConfigResponseSchema, ({ ids, session }) => ({
      ...ids,
      ...answerConfig(request.operation, session),
    }));
  }

  async addArtifacts(requests: AsyncIterable<pb.AddArtifactsRequest>): Promise<pb.AddArtifactsResponse> {
    let call: { client: ClientSession; upload: Upload } | undefined;
    try {
      for await (const request of requests) {
        const client = this.sessions.open(request);
        call ??= { client, upload: new Upload(client.session.artifacts) };
        if (client !== call.client)
          throw invalidHandle("SESSION_CHANGED", request.sessionId, "An upload names two sessions");
        call.upload.receive(request.payload);
      }
      const artifacts = call?.upload.finish().map((name) => ({ name, isCrcSuccessful: true }));
      return create(pb.AddArtifactsResponseSchema, { ...call?.client.ids, artifacts });
    } catch (error) {
      throw this.failure(error);
    }
  }

  artifactStatus(request: pb.ArtifactStatusesRequest): Promise<pb.ArtifactStatusesResponse> {
    return this.answer(request, pb.ArtifactStatusesResponseSchema, ({ ids, session }) => {
      const statuses = request.names.map((name) => [name, { exists: session.artifacts.has(name) }]);
      return { ...ids, statuses: Object.fromEntries(statuses) };
    });
  }

  interrupt(request: pb.InterruptRequest): Promise<pb.InterruptResponse> {
    return this.answer(request, pb.InterruptResponseSchema, async ({ ids, operations, session }) => {
      const isChosen = interruptFilter(request);
      const cancelled = [...operations.values()].filter(
        (each) => !each.isBackground && isChosen(each) && each.cancel(),
      );
      const tasks = [...session.tasks.values()].filter(isChosen);
      await Promise.all(tasks.map((task) => task.stop()));
      return { ...ids, interruptedIds: [...cancelled, ...tasks].map(({ id }) => id) };
    });
  }

  getStatus(request: pb.GetStatusRequest): Promise<pb.GetStatusResponse> {
    return this.answer(request, pb.GetStatusResponseSchema, ({ ids, operations, outcomes }) => {
      const asked = request.operationStatus?.operationIds;
      const operationIds = asked?.length === 0 ? [...outcomes.keys(), ...operations.keys()] : [...new Set(asked)];
      const stateOf = (id: string) => STATES[operations.get(id)?.state ?? outcomes.get(id) ?? "unknown"];
      return {
        ...ids,
        operationStatuses: operationIds.map((operationId) => ({ operationId, state: stateOf(operationId) })),
      };
    });
  }

  fetchErrorDetails(request: pb.FetchErrorDetailsRequest): Promise<pb.FetchErrorDetailsResponse> {
    return this.answer(request, pb.FetchErrorDetailsResponseSchema, ({ ids, errors }) => {
      const error = errors.get(request.errorId);
      return error ? { ...ids, rootErrorIdx: 0, errors: [errorDetails(error, request.clientType)] } : ids;
    });
  }

  cloneSession(request: pb.CloneSessionRequest): Promise<pb.CloneSessionResponse> {
    return this.answer(request, pb.CloneSessionResponseSchema, ({ ids }) => {
      const clone = this.sessions.clone(request, request.newSessionId || randomUUID());
      return { ...ids, newSessionId: clone.ids.sessionId, newServerSideSessionId: clone.ids.serverSideSessionId };
    });
  }

  async releaseSession(request: pb.ReleaseSessionRequest): Promise<pb.ReleaseSessionResponse> {
    const client = this.sessions.find(request);
    await this.sessions.release(request, request.allowReconnect).catch((error) => this.failure(error));
    return create(pb.ReleaseSessionResponseSchema, { sessionId: request.sessionId, ...client?.ids });
  }

  /** No message can carry a function, so this is only for a client in the same process. */
  registerFunction(request: SessionRequest, definition: CallerFunction): void {
    this.sessions.open(request).session.catalog.registerFunction(definition.name, { ...definition, temporary: true });
  }

  /** Cancels whatever still runs, and removes temporary files. */
  async close(): Promise<void> {
    await this.sessions.close();
    await this.runtime.close();
  }

  private async answer<D extends DescMessage>(
    request: SessionRequest,
    schema: D,
    respond: (client: ClientSession) => MessageInitShape<D> | Promise<MessageInitShape<D>>,
  ): Promise<MessageShape<D>> {
    try {
      return create(schema, await respond(this.sessions.open(request)));
    } catch (error) {
      throw this.failure(error, request);
    }
  }

  private async *stream(
    request: SessionRequest,
    signal: AbortSignal,
    start: number,
    find: (client: ClientSession) => Execution,
  ) {
    try {
      const client = this.sessions.open(request);
      const operation = find(client);
      try {
        yield* operation.read(start, signal);
      } finally {
        if (!operation.reattachable) client.remove(operation);
      }
    } catch (error) {
      throw this.failure(error, request);
    }
  }

  private failure(thrown: unknown, request?: SessionRequest): ServiceError {
    const error = asQueryError(thrown);
    if (error.condition === "INTERNAL_ERROR")
      this.log("error", (error.cause instanceof Error ? error.cause : error).stack ?? error.message);
    return new ServiceError(error, request && this.sessions.find(request), request?.clientType);
  }
}

function interruptFilter({
  interruptType,
  interrupt,
}: pb.InterruptRequest): (operation: Pick<Execution, "id" | "tags">) => boolean {
  const { ALL, TAG, OPERATION_ID } = pb.InterruptRequest_InterruptType;
  const wanted = meaningOf(
    interruptType,
    { [ALL]: "all", [TAG]: "operationTag", [OPERATION_ID]: "operationId" },
    "InterruptType",
  );
  if (wanted === "all") return () => true;
  if (!interrupt.case || interrupt.case !== wanted) throw nothingChosen("InterruptRequest");
  return ({ id, tags }) => (interrupt.case === "operationId" ? id === interrupt.value : tags.includes(interrupt.value));
}
