import { readArrow } from "../../arrow/read.js";
import { sparkException, unclassifiedError } from "../../errors/query-error.js";
import { Conversation, resultOf, type SourceCall } from "../../python/source-calls.js";
import { PythonFailure } from "../../python/worker.js";
import type { ConnectorContext } from "../context.js";
import type { Offset, StreamSink, StreamSource, StreamWriteInfo } from "../stream.js";
import { runWrite } from "../writes.js";
import { batchesPlan, inPartition, partitionsPlan } from "./scan.js";
import { failedTo, onObject, type PythonSource, taskOf } from "./source.js";
import { beginWrite } from "./write.js";

/** How long a reader's `stop` may take. */
const STOP_MS = 5000;

export async function openStream(source: PythonSource, context: ConnectorContext): Promise<StreamSource> {
  const task = taskOf(source, context);
  const { options } = source;
  const planned = await resultOf(task, { method: "planStreamRead", options }).catch(failedTo("initialize", "reader"));
  const reader = onObject(task, planned.parts[0]);
  const conversation = await Conversation.open(task);
  const close = () => conversation.close(STOP_MS);
  const ask = <T>(call: SourceCall) => conversation.call<T>(call).catch(failedIn(call.method));
  const opened = await ask<{ canPrepare: boolean }>({ method: "serveStream", options }).catch(async (error) => {
    await close();
    throw error;
  });
  let initial: Offset | undefined;
  let reported: Offset | undefined;
  const orInitial = async (start: Offset | undefined) => {
    if (start === undefined) initial ??= (await ask<Offset>({ method: "initialOffset" })).value;
    return start ?? initial;
  };
  const prepare = async () => void (await ask({ method: "prepare" }));
  return {
    description: `PythonMicroBatchStream[${source.target.name}]`,
    async latestOffset(start, isUnlimited) {
      const call = { method: "latestOffset", start: await orInitial(start), isUnlimited };
      const { value } = await ask<{ latest: Offset; reported: Offset | null }>(call);
      reported = value.reported ?? value.latest;
      return value.latest === "null" ? undefined : value.latest;
    },
    reportedOffset: () => reported,
    prepareForAvailableNow: opened.value.canPrepare ? prepare : undefined,
    async getBatch(start, end) {
      const call = { method: "partitions", start: await orInitial(start), end };
      const { value, parts, rows } = await ask<{ hasRows: boolean }>(call);
      const kept = rows.flatMap((stream) => readArrow(stream).batches).map((batch) => inPartition(batch, 0));
      return {
        plan: async (request) =>
          value.hasRows ? batchesPlan(reader, request, () => kept) : partitionsPlan(reader, parts, request),
      };
    },
    commit: async (end) => void (await ask({ method: "commit", end })),
    close,
  };
}

function failedIn(action: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof PythonFailure)) throw error;
    const detail = `The reader of a Python stream failed in ${action}:\n${error.traceback}`;
    throw sparkException("PYTHON_STREAMING_DATA_SOURCE_RUNTIME_ERROR", detail, { action, msg: error.traceback });
  };
}

export function streamSink(
  source: PythonSource,
  { outputMode }: StreamWriteInfo,
  context: ConnectorContext,
): StreamSink {
  const description = source.target.name;
  const overwrite = outputMode === "complete";
  return {
    description,
    countsRows: true,
    async addBatch(batchId, input) {
      if (outputMode === "update")
        throw unclassifiedError("IllegalArgumentException", `${description} cannot take the output mode update.`);
      const begin = () => beginWrite(source, { overwrite, batchId }, context);
      await runWrite({ kind: "write", description, input, begin });
    },
  };
}
