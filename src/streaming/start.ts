import { randomUUID } from "node:crypto";
import { withOptions } from "../connectors/context.js";
import { cancelled } from "../errors/execution-errors.js";
import { analysisError } from "../errors/query-error.js";
import type { StreamWrite } from "../plan/stream-write.js";
import { isStreaming } from "../plan/streams.js";
import type { Run } from "../runtime/name-lookup.js";
import { fieldsOf } from "../runtime/schema-text.js";
import type { Session } from "../runtime/session.js";
import { joinPath } from "../storage/paths.js";
import { Checkpoint } from "./checkpoint.js";
import { streamInputs } from "./inputs.js";
import { streamsOf } from "./manager.js";
import { requireObservable } from "./observed-metrics.js";
import { StreamingQuery } from "./query.js";
import { openSink } from "./sinks/index.js";
import type { Caller, OpenSink } from "./sinks/sink.js";
import { planIncrementally } from "./state/index.js";

const DEFAULT_LOCATION = "spark.sql.streaming.checkpointLocation";
/** A client tells its listeners of the start once it has our answer, and no progress should reach them before that. */
const LISTENERS_HEAD_START_MS = 100;

/** Checks a query and starts its loop. `signal` is that of the request, which the query outlives. */
export async function startQuery(
  write: StreamWrite,
  { session, signal }: Run,
  caller: Caller,
): Promise<StreamingQuery> {
  const controller = new AbortController();
  const abort = () => controller.abort();
  signal.addEventListener("abort", abort);
  try {
    return await start(write, session, controller, caller);
  } finally {
    signal.removeEventListener("abort", abort);
  }
}

async function start(write: StreamWrite, session: Session, controller: AbortController, caller: Caller) {
  const { signal } = controller;
  const { name, outputMode, options, partitionBy } = write;
  const manager = streamsOf(session);
  const context = withOptions(session.fileContext(signal), options);
  const relation = await session.analyze(write.query, signal);
  if (!isStreaming(relation.plan))
    throw analysisError("WRITE_STREAM_NOT_ALLOWED", "writeStream needs a DataFrame that comes from readStream.");
  const observations = [...session.observations(signal).values()];
  for (const observation of observations) requireObservable(observation, relation);
  const inputs = streamInputs(relation.plan);

  const parent = context.settings.overrides[DEFAULT_LOCATION];
  const location =
    options.checkpointlocation ?? (parent && joinPath(context.storage.absolute(parent), folderName(name)));
  const checkpoint = location ? await Checkpoint.open(context.storage, location) : undefined;
  const identity = { id: checkpoint?.queryId ?? randomUUID(), runId: randomUUID(), name: name ?? null };
  manager.requireFreeName(name);
  await manager.makeWayFor(identity.id);

  const info = { queryId: identity.id, outputMode, fields: fieldsOf(relation), partitionBy, options };
  const sink = await openSink(write, info, { session, context, caller });
  try {
    await requireSuitable(checkpoint, sink);
    const incremental = planIncrementally(relation, outputMode, context.settings);
    await checkpoint?.create();
    await sink.onStart?.(identity.runId);
    if (signal.aborted) throw cancelled();
    const query: StreamingQuery = new StreamingQuery(identity, controller, context.settings, (event) =>
      manager.tell(query, event),
    );
    manager.add(query, caller.tags);
    const parts = { relation, inputs, incremental, sink, checkpoint, observations, context };
    void query.run(parts, write.trigger, manager.listeners.size > 0 ? LISTENERS_HEAD_START_MS : 0);
    return query;
  } catch (error) {
    await sink.close?.();
    throw error;
  }
}

/** A query's name may hold slashes, but must not lead out of the folder of checkpoints. */
function folderName(name: string | undefined): string {
  return name?.replace(/(^|[/\\])\.\.(?=$|[/\\])/g, "$1%2E%2E") ?? randomUUID();
}

async function requireSuitable(checkpoint: Checkpoint | undefined, sink: OpenSink): Promise<void> {
  if (!checkpoint && !sink.isTransient) {
    const detail = `This sink needs a checkpoint. Give the option checkpointLocation, or set ${DEFAULT_LOCATION}.`;
    throw analysisError("_LEGACY_ERROR_TEMP_1298", detail, { config: DEFAULT_LOCATION });
  }
  if (!checkpoint || !sink.cannotResume || !(await checkpoint.hasBatches())) return;
  const detail = `A memory sink has lost its rows, so it cannot go on from a checkpoint. Delete ${checkpoint.folder} to start over.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1299", detail, { checkpointPath: joinPath(checkpoint.folder, "offsets") });
}
