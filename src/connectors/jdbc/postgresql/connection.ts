import { createRequire } from "node:module";
import { connect } from "node:net";
import type { Client, ClientConfig, FieldDef, Connection as Wire } from "pg";
import type { DataType } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { Cells, Connection, SourceColumn } from "../dialect.js";
import { RowQueue } from "../row-queue.js";
import { insertStatements } from "../sql-text.js";
import { catalogQuery, type Reading, sourceColumn } from "./columns.js";
import { insertedLiteral } from "./literals.js";

const CANCEL_REQUEST = 80877102;

export class PostgresqlConnection implements Connection {
  private isBusy = false;

  private constructor(
    private readonly client: Client,
    private readonly reading: Reading,
    private readonly castsStrings: boolean,
  ) {}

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
    const facts = [];
    if (fields.length > 0) for await (const rows of this.rows(catalogQuery(fields))) facts.push(...rows);
    return facts.map((row, place) => sourceColumn(fields[place], place, row, this.reading));
  }

  /** Takes the protocol's messages as they come, since the driver would gather all rows and convert each value. */
  rows(text: string, onFields?: (fields: readonly FieldDef[]) => void): AsyncIterable<Cells> {
    const queue = new RowQueue(this.client.connection.stream);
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
      handleDataRow: ({ fields }: { fields: (string | null)[] }) => queue.push(fields),
      handleCommandComplete() {},
      handleEmptyQuery() {},
      handleError: end,
      handleReadyForQuery: () => end(),
    });
    return queue.batches();
  }

  async execute(statement: string): Promise<void> {
    this.isBusy = true;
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
