import { QueryError } from "../../errors/query-error.js";
import type { PythonFunction } from "../../plan/python-function.js";
import { Conversation } from "../../python/source-calls.js";
import { PythonFailure } from "../../python/worker.js";
import { asDataFrame } from "./batch-frame.js";
import { type OpenSink, pythonHost, type SinkContext } from "./sink.js";

/** The user's function may hold its session, so it is unpickled only once the worker has joined that. */
const PICKLED_NONE = Buffer.from("N.");
const CLOSE_MS = 1000;

/** Runs a Python function on each batch, in a worker that is a client of the query's own session. */
export async function foreachBatchSink(
  fn: PythonFunction,
  { session, context, caller }: SinkContext,
): Promise<OpenSink> {
  const { settings, run } = context;
  const target = { ...fn, command: PICKLED_NONE };
  const host = pythonHost(session);
  const url = await caller.sessionUrl();
  const worker = await Conversation.open({ host, target, fields: [], settings, signal: run.signal });
  const close = () => worker.close(CLOSE_MS);
  await worker.call({ method: "foreachBatch", url }, [fn.command]).catch(async (error) => {
    await close();
    throw error instanceof PythonFailure ? notInitialized(error.traceback) : error;
  });
  return {
    description: "ForeachBatchSink",
    isTransient: true,
    async addBatch(batchId, rows) {
      const relationId = await asDataFrame(rows, session, run.signal);
      await worker.call({ method: "batch", batchId, relationId }).finally(() => session.checkpoints.remove(relationId));
    },
    close,
  };
}

function notInitialized(msg: string): QueryError {
  const detail = `Streaming Runner initialization failed, since the function of foreachBatch could not be loaded:\n${msg}`;
  return new QueryError(
    "StreamingPythonRunnerInitializationException",
    "STREAMING_PYTHON_RUNNER_INITIALIZATION_FAILURE",
    detail,
    {
      resFromPython: "-2",
      msg,
    },
  );
}
