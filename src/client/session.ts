import { create } from "@bufbuild/protobuf";
import * as pb from "../../gen/spark/connect/base_pb.js";
import { checkedMessage } from "./arguments.js";
import { Catalog } from "./catalog.js";
import { Connection } from "./connection/connection.js";
import { openLocal, openRemote } from "./connection/open.js";
import type { ActionOptions, ConnectOptions, LocalOptions } from "./connection/options.js";
import { DataFrame } from "./dataframe.js";
import type { TemplateValue } from "./fragment.js";
import { localRowsPlan } from "./local-rows.js";
import { buildPlan } from "./plan.js";
import { DataFrameReader } from "./reader.js";
import { RuntimeConfig } from "./runtime-config.js";
import type { Schema } from "./schema.js";
import { type SqlArguments, Statement, statementPlan, templatePlan } from "./statement.js";
import { StreamingQueryManager } from "./streaming/manager.js";
import type { Operand } from "./typing/columns.js";
import type { DdlRow } from "./typing/ddl.js";
import type { Inferred, Row } from "./typing/rows.js";
import { UDFRegistration } from "./udf.js";
import { checkedLong } from "./values/exact-value.js";
import { kindOf } from "./values/input.js";

type Integer = number | bigint;

/** The way in: a session in this process or on a Spark Connect server, with its own settings and temporary views. */
export class SparkSession {
  readonly conf: RuntimeConfig;
  readonly catalog: Catalog;
  readonly read: DataFrameReader;
  /**
   * Reads a folder, a table or another source as a stream: what it holds, and what is added to it.
   * @example
   * ```ts
   * const orders = spark.readStream.schema("item STRING, n INT").json("inbox", { maxFilesPerTrigger: 1 });
   * ```
   */
  readonly readStream: DataFrameReader;
  readonly streams: StreamingQueryManager;
  readonly udf: UDFRegistration;
  /** @internal */
  readonly connection: Connection;

  /** @internal */
  constructor(connection: Connection) {
    this.connection = connection;
    this.conf = new RuntimeConfig(connection);
    this.catalog = new Catalog(this);
    this.read = new DataFrameReader(this);
    this.readStream = new DataFrameReader(this, { isStreaming: true });
    this.streams = new StreamingQueryManager(this);
    this.udf = new UDFRegistration(connection);
  }

  /** A session on an engine of its own in this process. It opens no port, and does not keep the process alive. */
  static async local(options: LocalOptions = {}): Promise<SparkSession> {
    return new SparkSession(await openLocal(options));
  }

  /** A session on the server at `sc://host:port/;name=value`, by default the one that `SPARK_REMOTE` names. */
  static async connect(
    url: string | undefined = process.env.SPARK_REMOTE,
    options: ConnectOptions = {},
  ): Promise<SparkSession> {
    if (!url) throw new TypeError("Give an sc:// URL, or set SPARK_REMOTE.");
    return new SparkSession(await openRemote(url, options));
  }

  get sessionId(): string {
    return this.connection.sessionId;
  }

  /** The server's version of Spark, such as `4.2.1`. */
  async version(options?: ActionOptions): Promise<string> {
    return (await this.connection.analyze({ case: "sparkVersion", value: {} }, options?.signal)).version;
  }

  /** A DataFrame of the rows in an Arrow IPC stream or file, such as `toArrow` gives. */
  createDataFrame(arrow: Uint8Array): DataFrame;
  /** A DataFrame of these objects. A number is a DOUBLE and a bigint a BIGINT. */
  createDataFrame<T extends object>(rows: Iterable<T>): DataFrame<Inferred<T>>;
  /** A DataFrame of these objects or arrays. A value that its column cannot hold exactly is refused. */
  createDataFrame<S extends Schema>(rows: Iterable<object>, schema: S): DataFrame<DdlRow<S>>;
  createDataFrame(rows: Uint8Array | Iterable<object>, schema?: Schema): unknown {
    return new DataFrame(localRowsPlan(this, rows, schema));
  }

  /** The integers from 0 up to `end`, which is left out, in a column named `id`. */
  range(end: Integer): DataFrame<{ id: bigint }>;
  range(start: Integer, end: Integer, step?: Integer, numPartitions?: number): DataFrame<{ id: bigint }>;
  range(first: Integer, second?: Integer, step: Integer = 1, numPartitions?: number): DataFrame<{ id: bigint }> {
    const [start, end] = second === undefined ? [0, first] : [first, second];
    const long = (bound: Integer) => {
      if (!/^-?\d/.test(String(bound)))
        throw new TypeError(`A range's bound or step is an integer, not ${kindOf(bound)}.`);
      return checkedLong(BigInt(bound), "A range's bound or step");
    };
    const value = { start: long(start), end: long(end), step: long(step), numPartitions };
    return new DataFrame(buildPlan(this, () => ({ case: "range", value })));
  }

  /** SQL as a template. Values are bound as parameters, a DataFrame stands for a table, `F.col(name)` for a name, and a `sql` fragment for its text. */
  sql<R extends object = Row>(template: TemplateStringsArray, ...values: TemplateValue[]): Statement<R>;
  /** SQL as text, with values for its `?` or `:name` markers. */
  sql<R extends object = Row>(text: string, args?: SqlArguments): Statement<R>;
  sql(text: string | TemplateStringsArray, ...values: unknown[]): Statement {
    return new Statement(
      typeof text === "string" ? statementPlan(this, text, values[0]) : templatePlan(this, text, values),
    );
  }

  table<R extends object = Row>(name: string): DataFrame<R> {
    return this.read.table(name).as<R>();
  }

  /** The rows of a table-valued function, such as `explode`. A string is text. */
  tvf(functionName: string, ...args: Operand[]): DataFrame {
    return new DataFrame(
      buildPlan(this, ({ operand }) => ({
        case: "unresolvedTableValuedFunction",
        value: { functionName, arguments: args.map(operand) },
      })),
    );
  }

  /** Marks the queries that start from now on, so that `interruptTag` can find them. */
  addTag(tag: string): void {
    if (typeof tag !== "string" || tag === "" || tag.includes(","))
      throw new TypeError("A tag is a string that is not empty and has no comma.");
    this.connection.tags.add(tag);
  }

  removeTag(tag: string): void {
    this.connection.tags.delete(tag);
  }

  getTags(): string[] {
    return [...this.connection.tags];
  }

  clearTags(): void {
    this.connection.tags.clear();
  }

  /** Stops this session's running queries, and gives their operation ids. */
  interruptAll(): Promise<string[]> {
    return this.interrupt("ALL", { case: undefined });
  }

  interruptTag(tag: string): Promise<string[]> {
    return this.interrupt("TAG", { case: "operationTag", value: tag });
  }

  /** The id is in each `Progress`. */
  interruptOperation(operationId: string): Promise<string[]> {
    return this.interrupt("OPERATION_ID", { case: "operationId", value: operationId });
  }

  /** Another session on the same server, which shares tables with this one but not settings or temporary views. */
  newSession(): SparkSession {
    this.connection.checkOpen();
    return new SparkSession(new Connection(this.connection.endpoint));
  }

  /** As `newSession`, starting from a copy of this session's settings and temporary views. */
  async cloneSession(): Promise<SparkSession> {
    const request = create(pb.CloneSessionRequestSchema, this.connection.identity);
    const { newSessionId } = await this.connection.call((transport, signal) => transport.cloneSession(request, signal));
    return new SparkSession(new Connection(this.connection.endpoint, newSessionId));
  }

  /** Cancels what still runs, and frees the session's state. */
  stop(): Promise<void> {
    return this.connection.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `SparkSession(${this.connection.endpoint.target ?? "local"})`;
  }

  private async interrupt(type: "ALL" | "TAG" | "OPERATION_ID", interrupt: pb.InterruptRequest["interrupt"]) {
    const interruptType = pb.InterruptRequest_InterruptType[type];
    const request = checkedMessage(
      pb.InterruptRequestSchema,
      create(pb.InterruptRequestSchema, { ...this.connection.identity, interruptType, interrupt }),
    );
    return (await this.connection.call((transport, signal) => transport.interrupt(request, signal))).interruptedIds;
  }
}
