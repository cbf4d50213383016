import type { Plan, PlanOfKind } from "../../plan/plan.js";
import { answersTo, resultOf, type SourceTask } from "../../python/source-calls.js";
import { rowsOf } from "../../python/task.js";
import type { Batch } from "../../types/batch.js";
import { CORES } from "../../types/cores.js";
import { isEnabled } from "../../types/settings.js";
import type { Scan, ScanRequest } from "../connector.js";
import type { ConnectorContext } from "../context.js";
import { readAhead } from "../read-ahead.js";
import { FilterTranslator } from "./filters.js";
import { failedTo, onObject, type PythonSource, taskOf } from "./source.js";

/** As on Spark, the reader is made and asked for its partitions when a query runs, and not during analysis. */
export function sourceScan(source: PythonSource, context: ConnectorContext): Scan {
  const appliesFilters = isEnabled(context.settings, "spark.sql.python.filterPushdown.enabled");
  async function plan(request: ScanRequest): Promise<Plan> {
    const task = { ...taskOf(source, context), signal: request.signal };
    const conditions = appliesFilters ? request.filters : [];
    const translator = new FilterTranslator(request.columns);
    const translations = conditions.map((condition) => translator.translate(condition));
    const stated = translations.flatMap(({ filters }) => filters);
    const filters = [...translator.notNulls(stated), ...stated];
    const call = { method: "planRead", options: source.options, filters: appliesFilters ? filters : undefined };
    const { value: places, parts } = await resultOf<number[]>(task, call).catch(failedTo("initialize", "reader"));
    const [reader, ...partitions] = parts;
    const declined = new Set(places.map((place) => filters[place]));
    const left = conditions.filter(
      (_, i) => !translations[i].isExact || translations[i].filters.some((filter) => declined.has(filter)),
    );
    const scan = partitionsPlan(onObject(task, reader), partitions, request);
    const taken = conditions.flatMap((condition) => (left.includes(condition) ? [] : condition.display)).join(", ");
    const description = `${scan.source.description}, PushedFilters: [${taken}]`;
    const rows = { ...scan, source: { ...scan.source, description } };
    return left.reduce<Plan>((input, condition) => ({ kind: "filter", input, condition }), rows);
  }
  return { appliesFilters, choosesFilters: appliesFilters, hasPartitions: true, plan };
}

/** The rows that a reader gives for its pickled partitions, each followed by the number of its partition. */
export function partitionsPlan(
  task: SourceTask,
  partitions: readonly Uint8Array[],
  request: ScanRequest,
): PlanOfKind<"external"> {
  async function* read(partition: number, signal: AbortSignal): AsyncGenerator<Batch> {
    const answers = answersTo({ ...task, signal }, { method: "read", partition }, [partitions[partition]]);
    for await (const batch of rowsOf(answers)) yield inPartition(batch, partition);
  }
  const ahead = request.isLimited ? 0 : CORES - 1;
  return batchesPlan(task, request, (signal) => readAhead(partitions.length, ahead, read, signal));
}

export function inPartition({ length, columns }: Batch, partition: number): Batch {
  return { length, columns: [...columns, Array(length).fill(partition)] };
}

/** `batches` have all of the source's columns, since a Python reader cannot leave any out. */
export function batchesPlan(
  { target }: SourceTask,
  { columns: all, used }: ScanRequest,
  batches: (signal: AbortSignal) => AsyncIterable<Batch> | Iterable<Batch>,
): PlanOfKind<"external"> {
  async function* produce(_inputs: unknown, signal: AbortSignal): AsyncIterable<Batch> {
    for await (const { length, columns } of batches(signal)) yield { length, columns: used.map((i) => columns[i]) };
  }
  const source = { description: `the Python data source ${target.name}`, produce };
  return { kind: "external", columns: used.map((i) => all[i]), inputs: [], source };
}
