import { analysisError } from "../../errors/query-error.js";
import { withoutLengths } from "../../functions/cast/cast-to.js";
import { parseSchema } from "../../parser/data-type-parser.js";
import type { PythonFunction } from "../../plan/python-function.js";
import type { Options } from "../../plan/relation-node.js";
import type { PythonHost } from "../../python/host.js";
import { resultOf, type SourceTask } from "../../python/source-calls.js";
import { PythonFailure } from "../../python/worker.js";
import type { Field } from "../../types/data-type.js";
import { typeFromJson } from "../../types/type-json.js";
import { quoteType } from "../../types/type-names.js";
import type { ConnectorContext } from "../context.js";

/** A user's `DataSource` with the options and columns of one use. */
export interface PythonSource {
  readonly host: PythonHost;
  /** The pickled class, or the object once `schema()` has been asked of one. */
  readonly target: PythonFunction;
  readonly options: Options;
  readonly fields: readonly Field[];
}

export function taskOf({ host, target, fields }: PythonSource, { settings, run }: ConnectorContext): SourceTask {
  return { host, target, fields, settings, signal: run.signal };
}

/** The task of a later step, which works on an object that an earlier one pickled. */
export function onObject<T extends Pick<SourceTask, "target">>(task: T, command: Uint8Array): T {
  return { ...task, target: { ...task.target, command } };
}

/** Outside `read` and `write`, Spark reports a user's exception as one of analysis. */
export function failedTo(action: string, type: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof PythonFailure)) throw error;
    const detail = `Could not ${action} the Python data source's ${type}:\n${error.traceback}`;
    throw analysisError("PYTHON_DATA_SOURCE_ERROR", detail, { action, type, msg: error.traceback });
  };
}

/** Makes an object of the class, and asks it for its columns. */
export async function described(source: PythonSource, context: ConnectorContext): Promise<PythonSource> {
  const call = { method: "describe", options: source.options };
  const { value, parts } = await resultOf<{ ddl: string } | { json: string }>(taskOf(source, context), call).catch(
    failedTo("create", "instance"),
  );
  const type = withoutLengths("ddl" in value ? parseSchema(value.ddl, context.settings) : typeFromJson(value.json));
  if (type.kind === "struct") return { ...onObject(source, parts[0]), fields: type.fields };
  const parameters = { inputSchema: "ddl" in value ? value.ddl : value.json, dataType: quoteType(type) };
  const detail = `The schema of ${source.target.name} must be a struct, but is ${parameters.dataType}.`;
  throw analysisError("INVALID_SCHEMA.NON_STRUCT_TYPE", detail, parameters);
}
