import duckdb from "@duckdb/node-bindings";
import { CORES } from "../types/cores.js";

const SPARE_THREADS = 2;

/**
 * A thread sleeps while its kernel runs, so spare ones keep the cores busy. They slow a query without kernels by about a
 * tenth, and so are there only while they are wanted.
 */
export class SpareThreads {
  private arePresent = false;
  private change: Promise<unknown> = Promise.resolve();

  /** To be awaited before any statement runs. DuckDB ends threads between tasks, so they go only if no other is running. */
  suit(connection: duckdb.Connection, areWanted: boolean, isAlone: boolean): Promise<unknown> {
    if (areWanted === this.arePresent || (!areWanted && !isAlone)) return this.change;
    this.arePresent = areWanted;
    const count = CORES + (areWanted ? SPARE_THREADS : 0);
    const done = this.change.then(() => duckdb.query(connection, `SET threads = ${count}`));
    // It can be interrupted along with its query, which is no failure of the next.
    this.change = done.catch(() => {
      this.arePresent = !areWanted;
    });
    return done;
  }
}
