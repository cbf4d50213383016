import type { Any } from "@bufbuild/protobuf/wkt";
import type * as pb from "../../gen/spark/connect/commands_pb.js";
import { illegalArgumentError, unsupported } from "../errors/query-error.js";
import { nothingChosen, required } from "../protocol/invalid-plan.js";
import { decodeStreamWrite } from "../protocol/streaming.js";
import { explainText } from "../runtime/explain.js";
import { streamsOf } from "../streaming/manager.js";
import { progressJson } from "../streaming/progress.js";
import type { StreamingQuery } from "../streaming/query.js";
import type { BatchOutcome } from "../streaming/sinks/client-batches.js";
import { startQuery } from "../streaming/start.js";
import { isClassic } from "../types/settings.js";
import type { RequestContext } from "./decode-context.js";
import { STREAM_FAILED_CLASS } from "./errors.js";
import type { Responder, ResponseInit } from "./responder.js";

export { listenerEvents, serveListenerBus } from "./listener-bus.js";

type Answer = ResponseInit["responseType"];
type AnswerOf<K> = Extract<Answer, { case: K }> extends { value: infer V } ? V : never;
type Result<K> = AnswerOf<K> extends { resultType?: infer R } ? R : never;

export async function startStream(
  message: pb.WriteStreamOperationStart,
  context: RequestContext,
  { client, operation }: Responder,
): Promise<Answer> {
  const caller = { tags: operation.tags, sessionUrl: () => client.sessionUrl() };
  const query = await startQuery(await decodeStreamWrite(message, context), context, caller);
  const { id, runId, name } = query.identity;
  const started = { id, runId, name, timestamp: new Date().toISOString(), jobTags: operation.tags };
  const queryStartedEventJson = streamsOf(context.session).listeners.size > 0 ? JSON.stringify(started) : undefined;
  return {
    case: "writeStreamOperationStartResult",
    value: { queryId: { id, runId }, name: name ?? "", queryStartedEventJson },
  };
}

export async function answerQuery(message: pb.StreamingQueryCommand, context: RequestContext): Promise<Answer> {
  const queryId = required(message.queryId, "StreamingQueryCommand.query_id");
  const query = streamsOf(context.session).find(queryId.runId);
  if (query?.identity.id !== queryId.id) {
    const detail = `This session has no streaming query ${queryId.id} with the run ${queryId.runId}.`;
    throw illegalArgumentError("_LEGACY_ERROR_UNCLASSIFIED", detail);
  }
  return { case: "streamingQueryCommandResult", value: { queryId, resultType: await ask(query, message, context) } };
}

async function ask(
  query: StreamingQuery,
  { command }: pb.StreamingQueryCommand,
  { session, signal }: RequestContext,
): Promise<Result<"streamingQueryCommandResult"> | undefined> {
  switch (command.case) {
    case "status": {
      const { message: statusMessage, ...flags } = query.status;
      return { case: "status", value: { statusMessage, ...flags, isActive: query.isActive } };
    }
    case "lastProgress":
    case "recentProgress": {
      const form = isClassic(session.settings) ? "report" : "fields";
      const reports = query.recentProgress.slice(command.case === "lastProgress" ? -1 : 0);
      const recentProgressJson = reports.map((progress) => progressJson(query.identity, progress, form));
      return { case: "recentProgress", value: { recentProgressJson } };
    }
    case "stop":
      return void (await query.stop());
    case "processAllAvailable":
      return void (await query.processAllAvailable(signal));
    case "awaitTermination": {
      const terminated = await query.awaitTermination(signal, timeoutOf(command.value));
      return { case: "awaitTermination", value: { terminated } };
    }
    case "explain": {
      const { executed: relation } = query;
      const mode = command.value.extended ? "extended" : "simple";
      const text = relation && (await explainText({ kind: "resolved", relation }, mode, session, signal));
      return { case: "explain", value: { result: text ?? "No physical plan. Waiting for data." } };
    }
    case "exception": {
      const error = query.failure?.error;
      // Clients drop the class before the colon.
      const exceptionMessage = error && `${STREAM_FAILED_CLASS}: ${error.parameters.message}`;
      return error && { case: "exception", value: { exceptionMessage, errorClass: error.condition } };
    }
    case undefined:
      throw nothingChosen("StreamingQueryCommand");
  }
}

export async function answerManager(
  message: pb.StreamingQueryManagerCommand,
  context: RequestContext,
): Promise<Answer> {
  return { case: "streamingQueryManagerCommandResult", value: { resultType: await manage(message, context) } };
}

async function manage(
  { command }: pb.StreamingQueryManagerCommand,
  { session, signal }: RequestContext,
): Promise<Result<"streamingQueryManagerCommandResult"> | undefined> {
  const manager = streamsOf(session);
  const instanceOf = ({ identity: { id, runId, name } }: StreamingQuery) => ({
    id: { id, runId },
    name: name ?? undefined,
  });
  switch (command.case) {
    case "active":
      return { case: "active", value: { activeQueries: manager.active.map(instanceOf) } };
    case "getQuery": {
      const query = manager.active.find(({ identity }) => identity.id === command.value);
      return query && { case: "query", value: instanceOf(query) };
    }
    case "awaitAnyTermination": {
      const terminated = await manager.awaitAnyTermination(signal, timeoutOf(command.value));
      return { case: "awaitAnyTermination", value: { terminated } };
    }
    case "resetTerminated":
      manager.resetTerminated();
      return { case: "resetTerminated", value: true };
    case "listListeners":
      return { case: "listListeners", value: {} };
    case "addListener":
    case "removeListener":
      throw unsupported("streaming listeners that run on the server, as those of Spark 3.5 clients do");
    case undefined:
      throw nothingChosen("StreamingQueryManagerCommand");
  }
}

function timeoutOf({ timeoutMs }: { readonly timeoutMs?: bigint }): number | undefined {
  return timeoutMs === undefined ? undefined : Number(timeoutMs);
}

interface BatchRequest {
  readonly runId: string;
  /** That of the last batch, if there has been one. */
  readonly outcome?: BatchOutcome | null;
  /** Earlier batches' relations that the client has dropped. */
  readonly released?: readonly string[];
}

/** For a client that runs the function of `foreachBatch` itself: in JSON, the next batch, or null once the query has ended. */
export async function nextMicroBatch(
  { typeUrl, value }: Any,
  { session, signal }: RequestContext,
  { operation }: Responder,
): Promise<Answer> {
  operation.isBackground = true;
  const { runId, outcome, released = [] }: BatchRequest = JSON.parse(Buffer.from(value).toString());
  for (const relationId of released) session.checkpoints.remove(relationId);
  const batch = await streamsOf(session)
    .clientBatches.get(runId)
    ?.next(outcome ?? undefined, signal);
  return { case: "extension", value: { typeUrl, value: Buffer.from(JSON.stringify(batch ?? null)) } };
}
