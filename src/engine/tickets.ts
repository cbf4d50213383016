// DuckDB calls our functions on the server's thread alone, and each call must return its result. So that a batch can run
// on a worker meanwhile, the kernel's call is split: `submit` gives a ticket at once, `settled` lets DuckDB's thread wait
// for it, and `collect` gives the result. Other threads submit their batches in between.
import type duckdb from "@duckdb/node-bindings";
import { type Sql, sql } from "../functions/sql.js";
import { arrayType, INTEGER } from "../types/data-type.js";
import { packedLists } from "../types/packed-values.js";
import { integerArgument, type ScalarFunctions } from "./scalar-functions.js";
import { writeVector } from "./vector-writer.js";
import type { Task } from "./worker-pool.js";

/** The server's thread waits this long from a batch's start, which is enough for most. */
const FIRST_WAIT_MS = 30;
/** After that, it serves others between waits of this length. */
const POLL_MS = 2;
/** The polls of a batch come in so many rounds, each with as many as all before it. */
const ROUNDS = 40;
const LIST = arrayType(INTEGER);

export interface Ticket {
  readonly task: Task;
  readonly kernelId: number;
  readonly length: number;
  readonly issuedAt: number;
  polls: number;
}

/** In SQL a ticket is a number in the first row of its batch, which turns negative once the outcome is known. */
export class Tickets {
  private readonly open = new Map<number, Ticket>();
  private last = 0;

  constructor(private readonly functions: ScalarFunctions) {}

  issue(task: Task, kernelId: number, length: number, output: duckdb.Vector): void {
    this.last = (this.last % 2 ** 30) + 1;
    this.open.set(this.last, { task, kernelId, length, issuedAt: performance.now(), polls: 0 });
    writeNumber(output, this.last, length);
  }

  take(number: number, keepsOpen: (ticket: Ticket) => boolean): Ticket | undefined {
    const ticket = this.open.get(Math.abs(number));
    if (ticket && !keepsOpen(ticket)) this.open.delete(Math.abs(number));
    return ticket;
  }

  cancel(kernelId: number): void {
    for (const [number, ticket] of this.open) if (ticket.kernelId === kernelId) this.open.delete(number);
  }

  /**
   * The same ticket once it has its outcome. SQL has no loop but `list_reduce`, which calls its lambda for each item after
   * the first. So a ticket that is ready comes in a list of one, and any other is repeated as often as it may be polled.
   */
  settled(ticket: Sql, turnstile: string): Sql {
    const named = (
      purpose: "wait" | "round",
      count: (ticket: Ticket) => number,
      patience: (ticket: Ticket) => number,
    ) =>
      sql.raw(
        this.functions.named(purpose, LIST, false, (chunk, output, length) => {
          const [number, waiting] = this.check(chunk, patience);
          const items = new Int32Array(waiting ? count(waiting) : 1).fill(number);
          const offsets = new Int32Array(length + 1).fill(items.length, 1);
          const validity = new Uint8Array(Math.ceil(length / 8)).fill(1, 0, 1);
          writeVector(
            output,
            LIST,
            { ...packedLists(offsets, { data: new Uint8Array(items.buffer) }), validity },
            length,
          );
          return true;
        }),
      );
    const wait = named(
      "wait",
      () => ROUNDS,
      ({ issuedAt }) => issuedAt + FIRST_WAIT_MS - performance.now(),
    );
    const round = named(
      "round",
      ({ polls }) => polls + 8,
      () => 0,
    );
    const poll = this.functions.named("poll", INTEGER, false, (chunk, output, length) => {
      writeNumber(output, this.check(chunk, () => POLL_MS)[0], length);
      return true;
    });
    const polled = sql`CASE WHEN u < 0 THEN u ELSE ${sql.raw(poll)}(u, ${sql.raw(turnstile)}(u)) END`;
    const rounds = sql`CASE WHEN t < 0 THEN t ELSE list_reduce(${round}(t), lambda u, again: ${polled}) END`;
    return sql`list_reduce(${wait}(${ticket}), lambda t, later: ${rounds})`;
  }

  /** The ticket's number after a wait, and the ticket if it is still to be waited for. */
  private check(chunk: duckdb.DataChunk, patience: (ticket: Ticket) => number): [number, Ticket?] {
    const number = integerArgument(chunk, 0);
    const ticket = this.open.get(number);
    ticket?.task.wait(patience(ticket));
    if (!ticket || ticket.task.outcome) return [-Math.abs(number)];
    ticket.polls++;
    return [number, ticket];
  }
}

function writeNumber(output: duckdb.Vector, number: number, length: number): void {
  writeVector(output, INTEGER, { data: new Uint8Array(new Int32Array(length).fill(number).buffer) }, length);
}
