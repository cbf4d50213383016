import { readArrow } from "../arrow/read.js";
import { writeArrow } from "../arrow/write.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { Batch } from "../types/batch.js";
import { type Field, structType } from "../types/data-type.js";
import { isEnabled, type Settings } from "../types/settings.js";
import { typeToJson } from "../types/type-json.js";
import { groupChunks, rowChunks } from "./chunks.js";
import type { Calling } from "./eval-types.js";
import { exchangeFreely, exchangeInTurn, type Rows } from "./exchange.js";
import type { PythonHost } from "./host.js";
import type { Answer, ArgumentInfo, TaskHeader } from "./messages.js";

/** One use of a function in a query. */
export interface Task extends Calling {
  readonly function: PythonFunction;
  readonly settings: Settings;
  readonly inputs: readonly (readonly Field[])[];
  readonly output: readonly Field[];
  /** How many of the first columns of each input are keys that it is sorted and grouped by. */
  readonly keyCount?: number;
  readonly arguments?: readonly ArgumentInfo[];
  /** The pickled result of a table function's `analyze` method. */
  readonly analysis?: Uint8Array;
}

const EXECUTOR_ENVIRONMENT = "spark.executorEnv.";

/** Runs a task on the rows of its inputs. */
export function runTask(
  host: PythonHost,
  task: Task,
  inputs: readonly AsyncIterable<Batch>[],
  signal: AbortSignal,
): AsyncGenerator<Answer> {
  const messages = (header: TaskHeader) => {
    const chunking = { ...header, inputs: task.inputs };
    // Each row holds a whole group, so batches are not joined.
    if (header.mode === "aggregate") return rowChunks(inputs[0], { ...chunking, batchRows: 1 });
    // A partition may be of any size, so the worker finds where each ends.
    const isGrouped = header.mode === "group" || (header.keyCount > 0 && header.mode !== "map");
    return isGrouped ? groupChunks(inputs, header.keyCount, chunking) : rowChunks(inputs[0], chunking);
  };
  return exchange(host, task, messages, signal);
}

export async function* exchange(
  host: PythonHost,
  task: Task,
  messages: (header: TaskHeader) => AsyncGenerator<Rows>,
  signal: AbortSignal,
): AsyncGenerator<Answer> {
  const header = headerOf(task, host.artifacts());
  const parts = [task.function.command, writeArrow(task.output, []), ...(task.analysis ? [task.analysis] : [])];
  const job = { pool: await host.workers.pool(), task: { header, parts }, signal };
  const answersInTurn =
    task.mode === "scalar" ? !task.iterates : ["group", "state", "aggregate", "window"].includes(task.mode);
  yield* (answersInTurn ? exchangeInTurn : exchangeFreely)(job, messages(header));
}

export async function* rowsOf(answers: AsyncIterable<Answer>): AsyncGenerator<Batch> {
  for await (const { parts } of answers) yield* readArrow(parts[0]).batches.filter(({ length }) => length > 0);
}

export function headerOf(task: Task, artifacts: string | undefined): TaskHeader {
  const { mode, data, iterates, settings, keyCount = 0 } = task;
  const batchRows = Number(settings.overrides["spark.sql.execution.arrow.maxRecordsPerBatch"] ?? 10_000);
  const environment = Object.entries(settings.overrides)
    .filter(([key]) => key.startsWith(EXECUTOR_ENVIRONMENT))
    .map(([key, value]) => [key.slice(EXECUTOR_ENVIRONMENT.length), value]);
  return {
    kind: "task",
    name: task.function.name,
    pythonVersion: task.function.pythonVersion,
    mode,
    data,
    iterates,
    inputs: task.inputs.map((fields) => typeToJson(structType(fields))),
    output: typeToJson(structType(task.output)),
    keyCount,
    arguments: task.arguments ?? [],
    timeZone: settings.timeZone,
    batchRows: batchRows > 0 ? batchRows : 2 ** 31 - 1,
    safeCasts: isEnabled(settings, "spark.sql.execution.pandas.convertToArrowArraySafely", true),
    binaryAsBytes: isEnabled(settings, "spark.sql.execution.pyspark.binaryAsBytes", true),
    largeTypes: isEnabled(settings, "spark.sql.execution.arrow.useLargeVarTypes"),
    nullableInts: isEnabled(settings, "spark.sql.execution.pythonUDF.pandas.preferIntExtensionDtype"),
    intsAsDecimals: isEnabled(settings, "spark.sql.execution.pythonUDF.pandas.intToDecimalCoercionEnabled"),
    columnsByName: isEnabled(settings, "spark.sql.legacy.execution.pandas.groupedMap.assignColumnsByName", true),
    environment: Object.fromEntries(environment),
    artifacts,
  };
}
