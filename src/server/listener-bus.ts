import type { Any } from "@bufbuild/protobuf/wkt";
import * as pb from "../../gen/spark/connect/commands_pb.js";
import { UNCLASSIFIED } from "../errors/query-error.js";
import { nothingChosen } from "../protocol/invalid-plan.js";
import type { Session } from "../runtime/session.js";
import { type Listener, streamsOf } from "../streaming/manager.js";
import { progressJson } from "../streaming/progress.js";
import type { QueryEvent, StreamingQuery } from "../streaming/query.js";
import type { RequestContext } from "./decode-context.js";
import type { Responder, ResponseInit } from "./responder.js";

/** Past this many unread events, progress is dropped, as Spark's queue drops it. */
const MOST_WAITING = 10_000;

const EVENT_TYPES = {
  progress: pb.StreamingQueryEventType.QUERY_PROGRESS_EVENT,
  idle: pb.StreamingQueryEventType.QUERY_IDLE_EVENT,
  terminated: pb.StreamingQueryEventType.QUERY_TERMINATED_EVENT,
};

/** Makes the response for an event, or with none the one that says that the server is listening. */
type Encoding = (event?: { readonly kind: QueryEvent["kind"]; readonly json: string }) => ResponseInit["responseType"];

const buses = new WeakMap<Session, AbortController>();

/** A client's listeners share one command, which has a response for each event and lasts until another command ends it. */
export async function serveListenerBus(
  { command }: pb.StreamingQueryListenerBusCommand,
  context: RequestContext,
  responder: Responder,
): Promise<undefined> {
  if (!command.case) throw nothingChosen("StreamingQueryListenerBusCommand");
  buses.get(context.session)?.abort();
  if (command.case === "removeListenerBusListener") return;
  const bus = new AbortController();
  buses.set(context.session, bus);
  const encoding: Encoding = (event) => ({
    case: "streamingQueryListenerEventsResult",
    value: event
      ? { events: [{ eventType: EVENT_TYPES[event.kind], eventJson: event.json }] }
      : { listenerBusListenerAdded: true },
  });
  await sendEvents(context.session, responder, encoding, [context.signal, bus.signal]);
}

/** The same as a command of our own, in JSON, for the classic layer: PySpark 3.5 has no listener bus. */
export async function listenerEvents(
  { typeUrl }: Any,
  context: RequestContext,
  responder: Responder,
): Promise<undefined> {
  const encoding: Encoding = (event) => ({
    case: "extension",
    value: { typeUrl, value: Buffer.from(event ? `{"kind":"${event.kind}","event":${event.json}}` : "null") },
  });
  await sendEvents(context.session, responder, encoding, [context.signal]);
}

async function sendEvents(session: Session, responder: Responder, encoding: Encoding, ends: readonly AbortSignal[]) {
  const { listeners } = streamsOf(session);
  let waiting = 0;
  const send = async (event?: Parameters<Encoding>[0]) => {
    waiting++;
    // It fails only once the operation has been cancelled.
    await responder.send({ responseType: encoding(event) }, event?.json.length).catch(() => {});
    waiting--;
  };
  const listener: Listener = (query, event) => {
    if (waiting < MOST_WAITING || event.kind === "terminated")
      void send({ kind: event.kind, json: jsonOf(query, event) });
  };
  responder.operation.isBackground = true;
  listeners.add(listener);
  void send();
  await new Promise<void>((resolve) => {
    for (const signal of ends) signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve());
  });
  listeners.delete(listener);
}

function jsonOf({ identity, failure }: StreamingQuery, event: QueryEvent): string {
  const { id, runId } = identity;
  switch (event.kind) {
    case "progress":
      return `{"progress":${progressJson(identity, event.progress, "report")}}`;
    case "idle":
      return JSON.stringify({ id, runId, timestamp: new Date(event.progress.startedMs).toISOString() });
    case "terminated": {
      const exception = failure?.error.parameters.message ?? null;
      const condition = failure ? String(failure.cause.condition) : UNCLASSIFIED;
      return JSON.stringify({
        id,
        runId,
        exception,
        errorClassOnException: condition === UNCLASSIFIED ? null : condition,
      });
    }
  }
}
