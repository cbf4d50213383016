// The entry point of a thread of the pool in worker-pool.ts. It answers each batch in turn.

import { type MessagePort, workerData } from "node:worker_threads";
import { Fallback } from "../errors/fallback.js";
import { QueryError } from "../errors/query-error.js";
import type { Kernel, KernelJob } from "../evaluator/kernel.js";
import type { PackedVector } from "../types/batch.js";
import { buffersOf } from "../types/copied-vectors.js";
import type { DataType } from "../types/data-type.js";
import { liftBudgets } from "../types/work.js";
import { compileJob, runOnCopies } from "./kernel-jobs.js";

export interface WorkerSetUp {
  readonly port: MessagePort;
  /** Counts up once when the thread has started, and then after each answer. */
  readonly signals: Int32Array;
}

export interface BatchRequest {
  readonly kernelId: number;
  /** Given with a kernel's first batch. */
  readonly definition?: { readonly job: KernelJob; readonly type: DataType };
  readonly copies: readonly PackedVector[];
  readonly length: number;
}

/** A message keeps nothing of an error's own class. */
export type BatchAnswer =
  | { readonly result: PackedVector }
  | { readonly queryError: ConstructorParameters<typeof QueryError> }
  | { readonly fallback: string }
  | { readonly failure: unknown };

const { port, signals }: WorkerSetUp = workerData;
const kernels = new Map<number, { kernel: Kernel; type: DataType }>();

/** A message's strings are copies, which V8 compares letter by letter. As a key, a `kind` becomes the code's own string. */
function interned<T>(value: T, seen = new Set<object>()): T {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return value;
  seen.add(value);
  if ("kind" in value && typeof value.kind === "string") [value.kind] = Object.keys({ [value.kind]: true });
  for (const member of Object.values(value)) interned(member, seen);
  return value;
}

function answer({ kernelId, definition, copies, length }: BatchRequest): BatchAnswer {
  try {
    if (definition) {
      const { job, type } = interned(definition);
      kernels.set(kernelId, { kernel: compileJob(job), type });
    }
    const known = kernels.get(kernelId);
    if (!known) throw new Error("A worker was given a batch before its kernel.");
    return { result: runOnCopies(known.kernel, known.type, copies, length) };
  } catch (error) {
    if (error instanceof Fallback) return { fallback: error.reason };
    if (!(error instanceof QueryError)) return { failure: error };
    return { queryError: [error.exceptionClass, error.condition, error.detail, error.parameters] };
  }
}

function signal(): void {
  Atomics.add(signals, 0, 1);
  Atomics.notify(signals, 0);
}

liftBudgets();
port.on("message", (request: BatchRequest | "forget") => {
  if (request === "forget") return kernels.clear();
  const answered = answer(request);
  // Small buffers may be parts of Node's pool, which cannot be moved.
  const moved =
    "result" in answered ? buffersOf(answered.result).filter(({ byteLength }) => byteLength > Buffer.poolSize) : [];
  port.postMessage(answered, moved);
  signal();
});
signal();
