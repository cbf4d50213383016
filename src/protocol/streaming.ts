import type * as pb from "../../gen/spark/connect/commands_pb.js";
import { illegalArgumentError, unclassifiedError, unsupported } from "../errors/query-error.js";
import { parseName } from "../parser/index.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { SinkNode, StreamWrite, Trigger } from "../plan/stream-write.js";
import type { OutputMode } from "../plan/streams.js";
import { parseCalendarInterval } from "../types/interval/calendar-text.js";
import type { DecodeContext } from "./context.js";
import { nothingChosen } from "./invalid-plan.js";
import { decodeRelation } from "./relation.js";
import { decodeOptions } from "./sources.js";

const OUTPUT_MODES = ["append", "update", "complete"] as const;
const DAY_MS = 86_400_000;

export async function decodeStreamWrite(
  message: pb.WriteStreamOperationStart,
  context: DecodeContext,
): Promise<StreamWrite> {
  return {
    query: await decodeRelation(message.input, context),
    name: message.queryName || undefined,
    outputMode: outputModeOf(message.outputMode || "append"),
    trigger: triggerOf(message.trigger),
    sink: sinkOf(message),
    options: decodeOptions(message.options),
    partitionBy: message.partitioningColumnNames,
    clusterBy: message.clusteringColumnNames,
  };
}

function outputModeOf(outputMode: string): OutputMode {
  const found = OUTPUT_MODES.find((mode) => mode === outputMode.toLowerCase());
  if (found) return found;
  const detail = `The output modes are append, update and complete, and ${outputMode} is none of them.`;
  throw illegalArgumentError("STREAMING_OUTPUT_MODE.INVALID", detail, { outputMode });
}

function triggerOf(trigger: pb.WriteStreamOperationStart["trigger"]): Trigger {
  switch (trigger.case) {
    case "processingTimeInterval":
      return { kind: "processingTime", intervalMs: intervalMs(trigger.value) };
    case undefined:
      return { kind: "processingTime", intervalMs: 0 };
    case "once":
    case "availableNow":
      return { kind: trigger.case };
    case "continuousCheckpointInterval":
      throw unsupported("continuous mode (the trigger continuous)");
    case "realTimeBatchDuration":
      throw unsupported("real-time mode (the trigger realTime)");
  }
}

function intervalMs(interval: string): number {
  const { months, days, micros } = parseCalendarInterval(interval);
  if (months !== 0) {
    const detail = `A trigger's interval cannot be in months or years, as ${interval} is.`;
    throw illegalArgumentError("_LEGACY_ERROR_TEMP_3262", detail, { interval });
  }
  const ms = days * DAY_MS + Number(micros / 1000n);
  if (ms < 0) throw unclassifiedError("IllegalArgumentException", "A trigger's interval cannot be negative.");
  return ms;
}

function sinkOf({ foreachBatch, foreachWriter, format, sinkDestination: to }: pb.WriteStreamOperationStart): SinkNode {
  if (foreachBatch) return { kind: "foreachBatch", function: functionOf("foreachBatch", foreachBatch) };
  if (foreachWriter) {
    const writer = functionOf("foreach", foreachWriter);
    if (!writer) throw nothingChosen("StreamingForeachFunction");
    return { kind: "foreach", function: writer };
  }
  if (to.case === "tableName") return { kind: "table", format: format || undefined, name: parseName(to.value) };
  return { kind: "format", format: format || undefined, path: to.value };
}

function functionOf(name: string, { function: body }: pb.StreamingForeachFunction): PythonFunction | undefined {
  if (body.case === "scalaFunction") throw unsupported("Scala and Java functions");
  if (!body.case) return undefined;
  const { command, evalType, pythonVer: pythonVersion } = body.value;
  return { name, command, evalType, pythonVersion, deterministic: false };
}
