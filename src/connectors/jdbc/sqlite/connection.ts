import { requireUnused, type SqliteView, viewOfDatabase } from "../../../storage/local/sqlite-files.js";
import type { DataType } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import { textOf } from "../cells.js";
import type { Cell, Cells, Connection, SourceColumn } from "../dialect.js";
import { BATCH_ROWS } from "../row-queue.js";
import { singleQuoted } from "../sql-text.js";
import { SqliteThread } from "./thread.js";
import { turnAt } from "./turns.js";
import { sourceColumn, storedValue } from "./types.js";
import type { Call } from "./worker.js";

export class SqliteConnection implements Connection {
  private readonly thread = SqliteThread.take();
  private isClosed = false;

  private constructor(
    private readonly prefersNtz: boolean,
    /** Absent for a write, which goes to the file itself. */
    private readonly view: SqliteView | undefined,
    private readonly endTurn: () => void,
  ) {}

  static async open(file: string, purpose: "read" | "write", prefersNtz: boolean): Promise<SqliteConnection> {
    const endTurn = await turnAt(file, purpose);
    let connection: SqliteConnection | undefined;
    try {
      const view = purpose === "read" ? viewOfDatabase(file) : undefined;
      if (!view) requireUnused(file);
      connection = new SqliteConnection(prefersNtz, view, endTurn);
      await connection.thread.ask({ kind: "open", path: view?.path ?? file, readOnly: view?.isCopy === false });
      // Without shared memory, SQLite opens a database in WAL mode only if it has the file to itself.
      await connection.thread.ask({
        kind: "script",
        sql: "PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY",
      });
      return connection;
    } catch (error) {
      await connection?.close();
      endTurn();
      throw error;
    }
  }

  /** The library does not tell a column's declared type, but SQLite does for the columns of a view. */
  async describe(query: string): Promise<SourceColumn[]> {
    await this.run(`CREATE TEMP VIEW emberline_described AS ${query}`);
    const columns = await this.all("SELECT name, type FROM pragma_table_info('emberline_described')");
    const aliases = columns.map((_, i) => `c${i}`).join(", ");
    const oneRow = `WITH q(${aliases}) AS (SELECT * FROM emberline_described LIMIT 0) SELECT q.* FROM (SELECT 1) LEFT JOIN q`;
    await this.ask({ kind: "query", sql: oneRow, byTable: true });
    const [[byTable]] = await this.ask({ kind: "fetch", count: 1 });
    const origins = Object.entries(byTable ?? {});
    const described: SourceColumn[] = [];
    for (const [i, [name, type]] of columns.entries()) {
      const [table = "$"] = origins.find(([, own]) => `c${i}` in Object(own)) ?? [];
      // A view makes up a type for an expression, and for a column that was declared with none.
      const untyped = `SELECT 1 FROM pragma_table_info(${singleQuoted(table)}) WHERE name = ${singleQuoted(name)} AND type = ''`;
      const isDeclared = table !== "$" && (type !== "BLOB" || (await this.all(untyped)).length === 0);
      described.push(sourceColumn(name, isDeclared ? type : "", this.prefersNtz));
    }
    return described;
  }

  async *rows(sql: string): AsyncIterable<Cells> {
    await this.ask({ kind: "query", sql });
    for (;;) {
      const rows = await this.ask({ kind: "fetch", count: BATCH_ROWS }).finally(this.view?.requireUnchanged);
      // The client of a long read may never come back for the rest, so writes do not wait for it.
      if (this.view && rows.length === BATCH_ROWS) this.endTurn();
      if (rows.length > 0) yield rows as (Cell | null)[][];
      if (rows.length < BATCH_ROWS) return;
    }
  }

  /** A read's statement is the user's `sessionInitStatement`, which may be several. */
  async execute(sql: string): Promise<void> {
    await (this.view ? this.ask({ kind: "script", sql }) : this.run(sql));
  }

  async insert(head: string, types: readonly DataType[], rows: readonly Row[]): Promise<void> {
    const sql = `${head} VALUES (${types.map(() => "?").join(", ")})`;
    await this.ask({ kind: "run", sql, rows: rows.map((row) => types.map((type, i) => storedValue(row[i], type))) });
  }

  /** A write is left to roll back by itself, so that no journal stays behind. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.thread.release(this.view !== undefined && this.thread.isBusy);
    this.view?.close();
    this.endTurn();
  }

  /** Once it is closed, its thread may be another connection's. */
  private async ask(call: Call): Promise<unknown[][]> {
    if (this.isClosed) throw new Error("The connection is closed");
    return this.thread.ask(call);
  }

  private run(sql: string): Promise<unknown> {
    return this.ask({ kind: "run", sql, rows: [[]] });
  }

  private async all(sql: string): Promise<string[][]> {
    const found: string[][] = [];
    for await (const rows of this.rows(sql)) found.push(...rows.map((row) => row.map((cell) => textOf(cell ?? ""))));
    return found;
  }
}
