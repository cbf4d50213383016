import { createRequire } from "node:module";
import type { Connection as Client, ConnectionOptions, FieldPacket } from "mysql2";
import type { DataType } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { Cells, Connection, SourceColumn } from "../dialect.js";
import { RowQueue } from "../row-queue.js";
import { insertStatements } from "../sql-text.js";
import { type Reading, sourceColumn } from "./columns.js";
import { literal } from "./literals.js";

export class MysqlConnection implements Connection {
  /** Fails the statement that runs, if one does. */
  private fail: ((error: unknown) => void) | undefined;
  private isClosed = false;

  private constructor(
    private readonly client: Client,
    private readonly config: ConnectionOptions,
    private readonly reading: Reading,
  ) {
    client.on("error", (error) => this.fail?.(error));
  }

  static async open(config: ConnectionOptions, reading: Reading): Promise<MysqlConnection> {
    const mysql: typeof import("mysql2") = createRequire(import.meta.url)("./mysql-library.cjs");
    const connection = new MysqlConnection(mysql.createConnection(config), config, reading);
    const { client } = connection;
    await new Promise<void>((resolve, reject) => client.connect((error) => (error ? reject(error) : resolve()))).catch(
      (error) => {
        client.destroy();
        throw error;
      },
    );
    return connection;
  }

  async describe(query: string): Promise<SourceColumn[]> {
    let fields: readonly FieldPacket[] = [];
    for await (const _ of this.rows(query, (found) => (fields = found)));
    return fields.map((field) => sourceColumn(field, this.reading));
  }

  /** With no type cast the driver gives the bytes of each value's text. */
  rows(sql: string, onFields?: (fields: readonly FieldPacket[]) => void): AsyncIterable<Cells> {
    const queue = new RowQueue<(Buffer | null)[]>(this.client);
    const end = (error?: unknown) => {
      if (this.fail === end) this.fail = undefined;
      queue.end(error);
    };
    this.fail = end;
    if (this.isClosed) end(new Error("The connection is closed"));
    else
      this.client
        .query({ sql, rowsAsArray: true, typeCast: false })
        .on("fields", (fields) => Array.isArray(fields) && onFields?.(fields))
        .on(
          "result",
          (row) =>
            Array.isArray(row) &&
            queue.push(
              row,
              1,
              row.reduce((sum, cell) => sum + (cell?.length ?? 0), 0),
            ),
        )
        .on("error", end)
        .on("end", () => end());
    return queue.batches();
  }

  async execute(statement: string): Promise<void> {
    for await (const _ of this.rows(statement));
  }

  async insert(head: string, types: readonly DataType[], rows: readonly Row[]): Promise<void> {
    const { timeZone } = this.reading;
    for (const statement of insertStatements(head, types, rows, (value, type) => literal(value, type, timeZone)))
      await this.execute(statement);
  }

  async close(): Promise<void> {
    const { client, fail } = this;
    this.isClosed = true;
    if (!fail) return new Promise((resolve) => client.end(() => resolve()));
    client.destroy();
    fail(new Error("The connection was closed"));
    await this.kill().catch(() => {});
  }

  /** The server would not notice a closed connection until it had a row to send. */
  private async kill(): Promise<void> {
    const other = await MysqlConnection.open(this.config, this.reading);
    await other.execute(`KILL ${Number(this.client.threadId)}`).finally(() => other.close());
  }
}
