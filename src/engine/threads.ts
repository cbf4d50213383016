import duckdb from "@duckdb/node-bindings";
import { CORES } from "../types/cores.js";

/** How many threads DuckDB has for each kind of statement. */
export const THREADS = {
  usual: CORES,
  /** A thread sleeps while its kernel runs, so spare ones keep the cores busy. They slow other queries by about a tenth. */
  forKernels: CORES + 2,
  /** One thread reads a `range`. If that is not the one that fetches the rows, the latter spins while it waits. */
  forRange: 1,
};

/** Changes the number of DuckDB's threads, which all statements share. */
export class ThreadCount {
  private count: number | undefined = THREADS.usual;
  private change: Promise<unknown> = Promise.resolve();

  /** To be awaited before any statement runs. DuckDB ends threads between tasks, so they go only if no other is running. */
  suit(connection: duckdb.Connection, wanted: number, isAlone: boolean): Promise<unknown> {
    const count = isAlone ? wanted : Math.max(wanted, this.count ?? THREADS.forKernels);
    if (count === this.count) return this.change;
    this.count = count;
    const done = this.change.then(() => duckdb.query(connection, `SET threads = ${count}`));
    // It can be interrupted along with its query, which is no failure of the next.
    this.change = done.catch(() => {
      this.count = undefined;
    });
    return done;
  }
}
