// The entry point of a thread that does one job, a batch for each message.
import { parentPort, workerData } from "node:worker_threads";
import { compileDoublesReducer, PackedGroups } from "../engine/packed-groups.js";
import { QueryError } from "../errors/query-error.js";
import { fold } from "../evaluator/folding.js";
import { compileGroupReducer, gatheredTypes } from "../evaluator/gathering.js";
import { compileKernel, runKernel } from "../evaluator/kernel.js";
import type { AggregateCall } from "../plan/expression.js";
import { type Batch, isPacked, type Vector, vectorValues } from "../types/batch.js";
import { decoded, listsByField } from "../types/copied-vectors.js";
import type { Value } from "../types/value.js";
import type { ExpressionJob, WorkerAnswer, WorkerJob } from "./worker-source.js";

type Work = (batch: Batch) => Value[];

function evaluating({ expression, columns, clock }: ExpressionJob): Work {
  const kernel = compileKernel(fold(expression, clock), clock);
  const positions = kernel.inputs.map((input) => columns.findIndex(({ id }) => id === input.id));
  return ({ columns: vectors, length }) => {
    const inputs = positions.map((at) => {
      const { type } = columns[at];
      return vectorValues(decoded(vectors[at], type, length), type, length);
    });
    return runKernel(kernel, inputs, length);
  };
}

function reducing(aggregates: readonly AggregateCall[]): Work {
  const reducers = aggregates.map(groupsReducer);
  return ({ columns, length }) => {
    const results = reducers.map((reduce, i) => reduce(columns[i], length));
    return Array.from({ length }, (_, row) => results.map((values) => values[row]));
  };
}

function groupsReducer(call: AggregateCall): (lists: Vector, length: number) => Value[] {
  const [reduce, reducePacked] = [compileGroupReducer(call), compileDoublesReducer(call)];
  return (lists, length) => {
    const results = isPacked(lists) && reducePacked?.(new PackedGroups(lists, length));
    if (results) return results;
    const groupAt = listsByField(lists, gatheredTypes(call));
    return Array.from({ length }, (_, row) => {
      const group = groupAt(row);
      return reduce(group.columns, group.length);
    });
  };
}

const job: WorkerJob = workerData;
let work: Work | undefined;

function answer(batch: Batch): WorkerAnswer {
  try {
    work ??= "aggregates" in job ? reducing(job.aggregates) : evaluating(job);
    return { values: work(batch) };
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    return { error: [error.exceptionClass, error.condition, error.detail, error.parameters] };
  }
}

parentPort?.on("message", (batch: Batch) => parentPort?.postMessage(answer(batch)));
