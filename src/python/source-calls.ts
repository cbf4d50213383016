import { writeArrow } from "../arrow/write.js";
import { internalError } from "../errors/query-error.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { Batch } from "../types/batch.js";
import type { Field } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import { rowChunks } from "./chunks.js";
import { exchangeFreely, type Input, type Job, Lease } from "./exchange.js";
import type { PythonHost } from "./host.js";
import type { Answer, CallHeader, Message } from "./messages.js";
import { headerOf } from "./task.js";

/** What the steps of one read or write of a Python data source have in common. */
export interface SourceTask {
  readonly host: PythonHost;
  /** Its command is the pickled class, or the object that an earlier step made: the source, a reader or a writer. */
  readonly target: PythonFunction;
  readonly fields: readonly Field[];
  readonly settings: Settings;
  readonly signal: AbortSignal;
}

/** A step, as `emberline_worker/data_sources.py` names it, with its arguments. */
export type SourceCall = Omit<CallHeader, "kind"> & { readonly [argument: string]: unknown };

export interface CallResult<T> {
  readonly value: T;
  /** Pickled objects. */
  readonly parts: readonly Uint8Array[];
}

export interface WrittenRows {
  /** The number of each row's partition, if there are several, and then the task's fields. */
  readonly fields: readonly Field[];
  readonly batches: AsyncIterable<Batch>;
}

/** Runs a step on a worker, and gives its answers as they come. */
export async function* answersTo(
  task: SourceTask,
  call: SourceCall,
  parts: readonly Uint8Array[] = [],
  rows?: WrittenRows,
): AsyncGenerator<Answer> {
  const job = await jobOf(task, rows?.fields);
  async function* input(): AsyncGenerator<Input> {
    yield messageOf(call, parts);
    if (rows) yield* rowChunks(rows.batches, { ...job.task.header, inputs: [rows.fields] });
  }
  yield* exchangeFreely(job, input());
}

/** Runs a step that has one result. */
export async function resultOf<T>(
  task: SourceTask,
  call: SourceCall,
  parts?: readonly Uint8Array[],
): Promise<CallResult<T>> {
  let last: Answer | undefined;
  for await (last of answersTo(task, call, parts));
  return asResult(last);
}

/** A worker that is kept for a series of calls, outside the number that queries share. */
export class Conversation {
  static async open(task: SourceTask): Promise<Conversation> {
    return new Conversation(await Lease.open({ ...(await jobOf(task)), isLongLived: true }));
  }

  private constructor(private readonly lease: Lease) {}

  /** `rows` holds the Arrow streams that came before the result. */
  async call<T>(
    call: SourceCall,
    parts: readonly Uint8Array[] = [],
  ): Promise<CallResult<T> & { readonly rows: readonly Uint8Array[] }> {
    await this.lease.send(messageOf(call, parts));
    const rows: Uint8Array[] = [];
    let answer = await this.lease.receive();
    for (; answer?.header.kind === "rows"; answer = await this.lease.receive()) rows.push(answer.parts[0]);
    return { ...asResult<T>(answer), rows };
  }

  close(graceMs: number): Promise<void> {
    return this.lease.close(graceMs);
  }
}

function asResult<T>(answer: Answer | undefined): CallResult<T> {
  if (answer?.header.kind !== "result") throw internalError("The Python worker did not answer for a data source.");
  return { value: answer.header.value as T, parts: answer.parts };
}

function messageOf(call: SourceCall, parts: readonly Uint8Array[]): Message<CallHeader> {
  return { header: { ...call, kind: "call" }, parts };
}

async function jobOf({ host, target, fields, settings, signal }: SourceTask, input = fields): Promise<Job> {
  const calling = { mode: "source", data: "values", iterates: true } as const;
  const keyCount = input.length - fields.length;
  const task = { ...calling, function: target, settings, inputs: [input], output: fields, keyCount };
  const parts = [target.command, writeArrow(fields, [])];
  return { pool: await host.workers.pool(), task: { header: headerOf(task, host.artifacts()), parts }, signal };
}
