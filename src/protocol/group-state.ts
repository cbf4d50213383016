import type { ApplyInPandasWithState } from "../../gen/spark/connect/relations_pb.js";
import { illegalArgumentError, unclassifiedError } from "../errors/query-error.js";
import { parseClientSchema } from "../parser/data-type-parser.js";
import type { RelationNode } from "../plan/relation-node.js";
import { GROUP_STATE_TIMEOUTS } from "../plan/stream-marks.js";
import { typeFromJson } from "../types/type-json.js";
import type { RelationDecoder } from "./context.js";
import { decodeExpressions } from "./expression.js";
import { decodePythonFunction } from "./python-function.js";

export async function decodeGroupState(
  message: ApplyInPandasWithState,
  decoder: RelationDecoder,
): Promise<RelationNode> {
  const input = await decoder.input(message.input);
  const text = message.stateSchema;
  const stateType = text.startsWith("{") ? typeFromJson(text) : parseClientSchema(text, decoder.parseOptions.settings);
  if (stateType.kind !== "struct")
    throw unclassifiedError("IllegalArgumentException", "A group's state must be a struct.");
  const timeout = GROUP_STATE_TIMEOUTS.find((name) => name.toLowerCase() === message.timeoutConf.toLowerCase());
  if (!timeout)
    throw unclassifiedError(
      "JavaException",
      `A timeout is one of ${GROUP_STATE_TIMEOUTS.join(", ")}, not ${message.timeoutConf}.`,
    );
  return {
    kind: "pythonGroupMap",
    function: decodePythonFunction(message.func, decoder),
    inputs: [{ input, keys: decodeExpressions(message.groupingExpressions, decoder) }],
    state: { stateType, timeout, outputMode: functionMode(message.outputMode) },
  };
}

function functionMode(outputMode: string): "append" | "update" {
  const mode = outputMode.toLowerCase();
  if (mode === "append" || mode === "update") return mode;
  const detail = `The output mode of a function is append or update, not ${outputMode}.`;
  if (mode === "complete") throw unclassifiedError("IllegalArgumentException", detail);
  throw illegalArgumentError("STREAMING_OUTPUT_MODE.INVALID", detail, { outputMode });
}
