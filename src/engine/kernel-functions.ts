import duckdb from "@duckdb/node-bindings";
import { internalError } from "../errors/query-error.js";
import type { Kernel } from "../evaluator/kernel.js";
import { type Sql, sql } from "../functions/sql.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { PackedVector } from "../types/batch.js";
import { readerOf } from "../types/copied-vectors.js";
import { type DataType, INTEGER } from "../types/data-type.js";
import { runOnCopies } from "./kernel-jobs.js";
import type { KernelScheduler, MovableKernel } from "./kernel-scheduler.js";
import { type Callback, integerArgument, ScalarFunctions } from "./scalar-functions.js";
import { Tickets } from "./tickets.js";
import { copyVector } from "./vector-reader.js";
import { writeVector } from "./vector-writer.js";
import type { WorkerPool } from "./worker-pool.js";

export interface KernelCall {
  readonly kernel: Kernel;
  readonly type: DataType;
  readonly volatile: boolean;
  readonly scheduler: KernelScheduler;
  readonly onError: (error: unknown) => void;
}

interface Installed extends KernelCall {
  readonly movable?: MovableKernel;
  keptTickets: number;
}

/** While it plans, DuckDB may submit one row of constants and keep the ticket for every batch. */
const MOST_KEPT_TICKETS = 64;

/** Lets DuckDB call kernels. There is a function for each result type, whose first argument says which kernel to run. */
export class KernelFunctions {
  private readonly functions: ScalarFunctions;
  private readonly tickets: Tickets;
  private readonly installed = new Map<number, Installed>();
  private readonly scratch = new ArrayBuffer(duckdb.vector_size() * 8);
  private lastId = 0;

  constructor(
    connection: duckdb.Connection,
    readonly workers: WorkerPool,
  ) {
    this.functions = new ScalarFunctions(connection);
    this.tickets = new Tickets(this.functions);
  }

  /** Gives the call's SQL, and the id to uninstall it by. The kernel ignores any `args` beyond its inputs. */
  install(call: KernelCall, args: readonly Sql[]): { sql: Sql; id: number } {
    const { kernel, type, volatile } = call;
    this.lastId = (this.lastId % 2 ** 30) + 1;
    const [id, { job }] = [this.lastId, kernel];
    const movable = job && { id, kernel, job, type, hasState: "expression" in job && !isDeterministic(job.expression) };
    this.installed.set(id, { ...call, movable, keptTickets: 0 });
    const invoke = (purpose: string, result: DataType, run: KernelFunctions["run"], operands: readonly Sql[]) => {
      const name = this.functions.named(purpose, result, volatile, this.reporting(run));
      return sql`${sql.raw(name)}(${[sql`CAST(${id} AS INTEGER)`, ...operands]})`;
    };
    if (!movable) return { id, sql: invoke("kernel", type, this.run, args) };
    const ticket = this.tickets.settled(invoke("submit", INTEGER, this.submit, args), this.turnstile);
    return { id, sql: invoke("collect", type, this.collect, [ticket]) };
  }

  uninstall(id: number): void {
    if (this.installed.get(id)?.movable) this.tickets.cancel(id);
    this.installed.delete(id);
  }

  /**
   * A function that does nothing. Node serves up to 1,000 waiting calls of one function before any other event, so
   * threads that keep calling a slow one would shut out all clients. Calling this in between lets them in.
   */
  get turnstile(): string {
    return this.functions.named("turnstile", INTEGER, false, () => true);
  }

  private reporting(run: KernelFunctions["run"]): Callback {
    return (chunk, output, length) => {
      const entry = this.installed.get(integerArgument(chunk, 0));
      try {
        if (entry) run.call(this, entry, chunk, output, length);
        return entry !== undefined;
      } catch (error) {
        entry?.onError(error);
        return false;
      }
    };
  }

  private run({ kernel, type }: Installed, chunk: duckdb.DataChunk, output: duckdb.Vector, length: number): void {
    writeVector(output, type, runOnCopies(kernel, type, copiesOf(kernel, chunk, length), length, this.scratch), length);
  }

  private submit(
    { movable, scheduler }: Installed,
    chunk: duckdb.DataChunk,
    output: duckdb.Vector,
    length: number,
  ): void {
    if (!movable) throw internalError("A kernel with no job was submitted.");
    const task = scheduler.submit(movable, copiesOf(movable.kernel, chunk, length), length);
    this.tickets.issue(task, movable.id, length, output);
  }

  private collect(entry: Installed, chunk: duckdb.DataChunk, output: duckdb.Vector, length: number): void {
    const ticket = this.tickets.take(
      integerArgument(chunk, 1),
      (taken) => taken.length === 1 && entry.keptTickets++ < MOST_KEPT_TICKETS,
    );
    const outcome = ticket?.task.outcome;
    if (!outcome || (ticket.length !== length && ticket.length > 1))
      throw internalError("A batch has lost its result.");
    if ("error" in outcome) throw outcome.error;
    const { type } = entry;
    const results =
      ticket.length === length ? outcome.result : new Array(length).fill(readerOf(outcome.result, type, 1)(0));
    writeVector(output, type, results, length);
  }
}

function copiesOf({ inputs }: Kernel, chunk: duckdb.DataChunk, length: number): PackedVector[] {
  return inputs.map(({ type }, i) => copyVector(duckdb.data_chunk_get_vector(chunk, i + 1), type, length));
}
