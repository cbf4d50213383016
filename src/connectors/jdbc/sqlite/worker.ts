// SQLite runs on a thread of its own, since each of its calls blocks, and a slow query must not stop the server.
import { createRequire } from "node:module";
import { parentPort } from "node:worker_threads";
import type { Database, JSValue, QueryResult, Statement } from "node-sqlite3-wasm";

export type Call =
  | { readonly kind: "open"; readonly path: string; readonly readOnly: boolean }
  /** Only a script may hold several statements. */
  | { readonly kind: "script"; readonly sql: string }
  | { readonly kind: "run"; readonly sql: string; readonly rows: readonly JSValue[][] }
  /** With `byTable`, each row is grouped by the table that its columns come from. */
  | { readonly kind: "query"; readonly sql: string; readonly byTable?: boolean }
  | { readonly kind: "fetch"; readonly count: number }
  | { readonly kind: "close" };

export type Answer = { readonly rows: unknown[][] } | { readonly failure: string };

const sqlite: typeof import("node-sqlite3-wasm") = createRequire(import.meta.url)("./sqlite-library.cjs");
let database: Database | undefined;
let cursor: { readonly statement: Statement; readonly rows: Iterator<QueryResult>; byTable?: boolean } | undefined;

function answer(call: Call): unknown[][] {
  if (call.kind === "fetch") return fetch(call.count);
  finish(cursor?.statement);
  cursor = undefined;
  if (call.kind === "open") database = new sqlite.Database(call.path, { readOnly: call.readOnly });
  else if (!database) return [];
  else if (call.kind === "close") database.close();
  else if (call.kind === "script") database.exec(call.sql);
  else {
    const statement = database.prepare(call.sql);
    if (call.kind === "query") {
      cursor = { statement, rows: statement.iterate(undefined, { expand: call.byTable }), byTable: call.byTable };
      return [];
    }
    try {
      for (const row of call.rows) statement.run(row);
    } finally {
      finish(statement);
    }
  }
  return [];
}

function fetch(count: number): unknown[][] {
  const rows: unknown[][] = [];
  while (cursor && rows.length < count) {
    const next = cursor.rows.next();
    if (next.done) break;
    rows.push(cursor.byTable ? [next.value] : Object.values(next.value));
  }
  return rows;
}

/** Finalizing repeats the statement's error, which has been reported. */
function finish(statement: Statement | undefined): void {
  try {
    statement?.finalize();
  } catch {}
}

parentPort?.on("message", (call: Call) => {
  try {
    parentPort?.postMessage({ rows: answer(call) } satisfies Answer);
  } catch (error) {
    parentPort?.postMessage({ failure: error instanceof Error ? error.message : String(error) } satisfies Answer);
  }
});
