import { createRequire } from "node:module";
import { connect } from "node:net";
import type { Client, ClientConfig, FieldDef, Connection as Wire } from "pg";
import type { DataType } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { Connection, SourceColumn } from "../dialect.js";
import { RowQueue } from "../row-queue.js";
import { insertStatements } from "../sql-text.js";
import type { TextBlock } from "../text-block.js";
import { catalogQuery, type Reading, sourceColumn } from "./columns.js";
import { blockOf, type DataRows, divertRows } from "./data-rows.js";
import { insertedLiteral } from "./literals.js";

const CANCEL_REQUEST = 80877102;

export class PostgresqlConnection implements Connection {
  private isBusy = false;
  /** That of the latest query. */
  private queue: RowQueue<DataRows> | undefined;

  private constructor(
    private readonly client: Client,
    private readonly reading: Reading,
    private readonly castsStrings: boolean,
  ) {
    divertRows(client.connection.stream, (rows) => this.queue?.push(rows, rows.count, rows.bytes.length));
  }

  static async open(config: ClientConfig, reading: Reading, castsStrings: boolean): Promise<PostgresqlConnection> {
    const pg: typeof import("pg") = createRequire(import.meta.url)("./pg-library.cjs");
    const client = new pg.Client(config);
    // The statement that runs gets the same error.
    client.on("error", () => {});
    await client.connect().catch((error) => {
      client.connection.stream.destroy();
      throw error;
    });
    return new PostgresqlConnection(client, reading, castsStrings);
  }

  async describe(query: string): Promise<SourceColumn[]> {
    let fields: readonly FieldDef[] = [];
    for await (const _ of this.rows(query, (found) => (fields = found)));
    const facts: string[][] = [];
    for await (const { bytes, length, bounds } of fields.length > 0 ? this.rows(catalogQuery(fields)) : [])
      for (let row = 0; row < length; row++)
        facts.push(bounds.map((column) => bytes.toString("utf8", column[2 * row], column[2 * row + 1])));
    return facts.map((row, place) => sourceColumn(fields[place], place, row, this.reading));
  }

  /** Takes the protocol's messages as they come, since the driver would gather all rows and convert each value. */
  async *rows(text: string, onFields?: (fields: readonly FieldDef[]) => void): AsyncIterable<TextBlock> {
    const queue = new RowQueue<DataRows>(this.client.connection.stream);
    this.queue = queue;
    const end = (error?: unknown) => {
      this.isBusy = false;
      queue.end(error);
    };
    this.isBusy = true;
    this.client.query({
      submit(wire: Wire) {
        wire.stream.cork();
        wire.parse({ name: "", text, types: [] }, true);
        wire.bind({}, true);
        wire.describe({ type: "P" }, true);
        wire.execute({}, true);
        wire.sync();
        wire.stream.uncork();
      },
      handleRowDescription: ({ fields }: { fields: FieldDef[] }) => onFields?.(fields),
      handleCommandComplete() {},
      handleEmptyQuery() {},
      handleError: end,
      handleReadyForQuery: () => end(),
    });
    for await (const runs of queue.batches()) yield blockOf(runs);
  }

  async execute(statement: string): Promise<void> {
    [this.isBusy, this.queue] = [true, undefined];
    await this.client.query(statement).finally(() => {
      this.isBusy = false;
    });
  }

  async insert(head: string, types: readonly DataType[], rows: readonly Row[]): Promise<void> {
    const literal = insertedLiteral(this.reading.timeZone, this.castsStrings);
    for (const statement of insertStatements(head, types, rows, literal)) await this.execute(statement);
  }

  async close(): Promise<void> {
    if (this.isBusy) this.cancel();
    this.client.connection.stream.resume();
    await this.client.end().catch(() => {});
  }

  /** The server would not notice a closed connection until it had a row to send. */
  private cancel(): void {
    const { host, port } = this.client;
    const keys = [Reflect.get(this.client, "processID"), Reflect.get(this.client, "secretKey")];
    const request = Buffer.alloc(16);
    for (const [i, word] of [request.length, CANCEL_REQUEST, ...keys].entries()) request.writeInt32BE(word ?? 0, i * 4);
    const socket = connect(port, host).on("error", () => {});
    socket.setTimeout(5000, () => socket.destroy()).end(request);
  }
}
