import { AnalyzePlanRequest_Explain_ExplainMode as ExplainMode } from "../../gen/spark/connect/base_pb.js";
import { Aggregate_GroupType } from "../../gen/spark/connect/relations_pb.js";
import { decodeType } from "../protocol/data-type.js";
import { typeName } from "../types/type-names.js";
import { chosen } from "./choices.js";
import type { ActionOptions } from "./connection/options.js";
import { arrowStreams, joinArrowStreams, resultBatches } from "./connection/results.js";
import { functionCall, toOperand } from "./expression.js";
import { planText } from "./inspection.js";
import { buildPlan, type Plan } from "./plan.js";
import { collectArrays, collectCell, prepare, prepared, runCommand, runQuery } from "./running.js";
import { readSchema, type StructType, toStructType } from "./schema.js";
import type { SparkSession } from "./session.js";
import { withSparkErrors } from "./spark-error.js";
import type { Step } from "./steps.js";
import { decodeStorageLevel, encodeStorageLevel, type StorageLevel } from "./storage-level.js";
import type { Plain } from "./typing/values.js";
import { rowObjects } from "./values/decoding.js";
import { checkedInt } from "./values/exact-value.js";
import { type BigintForm, type Json, jsonRow } from "./values/json.js";

export interface ShowOptions extends ActionOptions {
  /** The most characters in a cell, or false for no limit. By default 20. */
  readonly truncate?: number | boolean;
  /** Prints a line for each value. */
  readonly vertical?: boolean;
}

export interface JsonOptions<Bigints extends BigintForm> extends ActionOptions {
  /** By default a BIGINT is a number, and one beyond 2⁵³ fails with a RangeError. */
  readonly bigints?: Bigints;
}

const EXPLAIN_MODES = {
  simple: ExplainMode.SIMPLE,
  extended: ExplainMode.EXTENDED,
  codegen: ExplainMode.CODEGEN,
  cost: ExplainMode.COST,
  formatted: ExplainMode.FORMATTED,
};

type ExplainModeName = "simple" | "extended" | "codegen" | "cost" | "formatted";

/** The half of a DataFrame that talks to the server: its actions, and the questions that can be asked about it. */
export abstract class Query<R extends object> {
  /** @internal */
  readonly plan: Plan;

  /** @internal */
  constructor(plan: Plan) {
    this.plan = plan;
  }

  get sparkSession(): SparkSession {
    return this.plan.session;
  }

  /** All the rows, as plain objects. */
  collect(options?: ActionOptions): Promise<Plain<R>[]> {
    return this.rowsOf(this.plan, options);
  }

  /** All the rows, as arrays. Unlike objects, these can hold columns that share a name. */
  collectArrays(options?: ActionOptions): Promise<unknown[][]> {
    return collectArrays(this.plan, options);
  }

  /**
   * All the rows, ready for `JSON.stringify`. A BIGINT is a number, a MAP an object, a BINARY base64 text, and a VARIANT
   * its own JSON. Decimals, dates, times and intervals are text.
   */
  async collectJson<Bigints extends BigintForm = "number">(
    options?: JsonOptions<Bigints>,
  ): Promise<Json<Plain<R>, Bigints>[]> {
    const convert = this.jsonConverter(options);
    return (await this.collect(options)).map(convert);
  }

  /** Streams the rows of `collectJson`, as `toLocalIterator` does. */
  async *toJsonIterator<Bigints extends BigintForm = "number">(
    options?: JsonOptions<Bigints>,
  ): AsyncGenerator<Json<Plain<R>, Bigints>, void, undefined> {
    const convert = this.jsonConverter(options);
    for await (const row of this.toLocalIterator(options)) yield convert(row);
  }

  /** Streams the rows, no faster than they are read. Leaving the loop cancels the query. */
  async *toLocalIterator(options?: ActionOptions): AsyncGenerator<Plain<R>, void, undefined> {
    for await (const rows of this.batchesOf(this.plan, options)) {
      for (const row of rows) {
        options?.signal?.throwIfAborted();
        yield row;
      }
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<Plain<R>, void, undefined> {
    return this.toLocalIterator();
  }

  /** All the rows as one Arrow IPC stream, which any Arrow library reads. */
  async toArrow(options?: ActionOptions): Promise<Uint8Array> {
    const streams = [];
    for await (const stream of arrowStreams(runQuery(this.plan, options))) streams.push(stream);
    return joinArrowStreams(streams);
  }

  /** The first `n` rows. */
  async take(n: number, options?: ActionOptions): Promise<Plain<R>[]> {
    const limit = checkedInt(n, "The number of rows");
    return this.rowsOf(
      this.followedBy((input) => ({ case: "limit", value: { input, limit } })),
      options,
    );
  }

  /** The same as `take`. */
  head(n: number, options?: ActionOptions): Promise<Plain<R>[]> {
    return this.take(n, options);
  }

  /** The last `n` rows. */
  async tail(n: number, options?: ActionOptions): Promise<Plain<R>[]> {
    const limit = checkedInt(n, "The number of rows");
    return this.rowsOf(
      this.followedBy((input) => ({ case: "tail", value: { input, limit } })),
      options,
    );
  }

  /** The first row, if there is one. */
  async first(options?: ActionOptions): Promise<Plain<R> | undefined> {
    return (await this.take(1, options)).at(0);
  }

  async count(options?: ActionOptions): Promise<number> {
    const aggregateExpressions = [functionCall("count", [toOperand(1)]).message];
    const groupType = Aggregate_GroupType.GROUPBY;
    const plan = this.followedBy((input) => ({ case: "aggregate", value: { input, groupType, aggregateExpressions } }));
    return Number(await collectCell<bigint>(plan, options));
  }

  async isEmpty(options?: ActionOptions): Promise<boolean> {
    const plan = this.followedBy((input) => ({
      case: "limit",
      value: { limit: 1, input: { relType: { case: "project", value: { input } } } },
    }));
    return (await collectArrays(plan, options)).length === 0;
  }

  /** Prints the first rows as a table. */
  async show(numRows?: number, options?: ShowOptions): Promise<void> {
    console.log(await this.showString(numRows, options));
  }

  /** The table that `show` prints. */
  async showString(numRows = 20, options: ShowOptions = {}): Promise<string> {
    const { truncate = true, vertical } = options;
    const width = truncate === true ? 20 : checkedInt(Number(truncate), "truncate");
    const layout = { numRows: checkedInt(numRows, "The number of rows"), truncate: width, vertical };
    return collectCell(
      this.followedBy((input) => ({ case: "showString", value: { input, ...layout } })),
      options,
    );
  }

  async schema(options?: ActionOptions): Promise<StructType> {
    const { schema } = await this.connection.analyze(
      { case: "schema", value: await this.question(options) },
      options?.signal,
    );
    return withSparkErrors(() => toStructType(decodeType(schema)));
  }

  /** The names of the columns. */
  async columns(options?: ActionOptions): Promise<string[]> {
    // Unlike `schema`, this works whatever types a cluster's columns have.
    const { schema } = await this.connection.analyze(
      { case: "schema", value: await this.question(options) },
      options?.signal,
    );
    return schema?.kind.case === "struct" ? schema.kind.value.fields.map(({ name }) => name) : [];
  }

  /** The name and type of each column, such as `["id", "bigint"]`. */
  async dtypes(options?: ActionOptions): Promise<[name: string, type: string][]> {
    return readSchema(await this.schema(options)).fields.map(({ name, type }) => [name, typeName(type)]);
  }

  /** Prints the schema as a tree, to the given depth. */
  async printSchema(level?: number, options?: ActionOptions): Promise<void> {
    const value = { plan: await prepared(this.plan, options), level };
    console.log((await this.connection.analyze({ case: "treeString", value }, options?.signal)).treeString);
  }

  /** Prints how the server would run the query. */
  async explain(mode?: ExplainModeName, options?: ActionOptions): Promise<void> {
    console.log(await this.explainString(mode, options));
  }

  /** The text that `explain` prints. */
  async explainString(mode: ExplainModeName = "simple", options?: ActionOptions): Promise<string> {
    const value = { explainMode: chosen(mode, EXPLAIN_MODES, "The mode"), plan: await prepared(this.plan, options) };
    return (await this.connection.analyze({ case: "explain", value }, options?.signal)).explainString;
  }

  /** The URLs of the files that the query reads. */
  async inputFiles(options?: ActionOptions): Promise<string[]> {
    return (await this.connection.analyze({ case: "inputFiles", value: await this.question(options) }, options?.signal))
      .files;
  }

  /** Whether the query reads a stream, so that only `writeStream` can run it. */
  async isStreaming(options?: ActionOptions): Promise<boolean> {
    const value = await this.question(options);
    return (await this.connection.analyze({ case: "isStreaming", value }, options?.signal)).isStreaming;
  }

  /** Whether the rows are part of the plan itself, so that collecting them needs no executor. */
  async isLocal(options?: ActionOptions): Promise<boolean> {
    return (await this.connection.analyze({ case: "isLocal", value: await this.question(options) }, options?.signal))
      .isLocal;
  }

  /** Whether the server can tell that both give the same rows. */
  async sameSemantics<Other extends object>(other: Query<Other>, options?: ActionOptions): Promise<boolean> {
    const value = { targetPlan: await prepared(this.plan, options), otherPlan: await prepared(other.plan, options) };
    return (await this.connection.analyze({ case: "sameSemantics", value }, options?.signal)).result;
  }

  /** A number that is equal for DataFrames with the same semantics. */
  async semanticHash(options?: ActionOptions): Promise<number> {
    return (
      await this.connection.analyze({ case: "semanticHash", value: await this.question(options) }, options?.signal)
    ).result;
  }

  /** Keeps the rows on the server once an action has computed them. */
  async cache(options?: ActionOptions): Promise<void> {
    await this.persist(undefined, options);
  }

  /** As `cache`, at a storage level. */
  async persist(level: StorageLevel = "MEMORY_AND_DISK", options?: ActionOptions): Promise<void> {
    const value = { storageLevel: encodeStorageLevel(level), relation: await this.relation(options) };
    await this.connection.analyze({ case: "persist", value }, options?.signal);
  }

  async unpersist(options?: ActionOptions & { readonly blocking?: boolean }): Promise<void> {
    const value = { relation: await this.relation(options), blocking: options?.blocking };
    await this.connection.analyze({ case: "unpersist", value }, options?.signal);
  }

  async storageLevel(options?: ActionOptions): Promise<StorageLevel> {
    const value = { relation: await this.relation(options) };
    const { storageLevel } = await this.connection.analyze({ case: "getStorageLevel", value }, options?.signal);
    return decodeStorageLevel(storageLevel);
  }

  /** Gives the query a name in this session's SQL. */
  createTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.createView({ name }, options);
  }

  createOrReplaceTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.createView({ name, replace: true }, options);
  }

  /** Gives the query the name `global_temp.name` in all the server's sessions. */
  createGlobalTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.createView({ name, isGlobal: true }, options);
  }

  createOrReplaceGlobalTempView(name: string, options?: ActionOptions): Promise<void> {
    return this.createView({ name, isGlobal: true, replace: true }, options);
  }

  /** @internal */
  followedBy(step: Step): Plan {
    return buildPlan(this.plan.session, (parts) => step(parts.input(this.plan), parts));
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return planText(this.plan.relation);
  }

  private jsonConverter<Bigints extends BigintForm>(options: JsonOptions<Bigints> | undefined) {
    const form = chosen<BigintForm, BigintForm>(
      options?.bigints ?? "number",
      { number: "number", string: "string" },
      "bigints",
    );
    return (row: unknown) => jsonRow(Object(row), form) as Json<Plain<R>, Bigints>;
  }

  private get connection() {
    return this.plan.session.connection;
  }

  private async relation(options: ActionOptions | undefined) {
    await prepare(this.plan, options);
    return this.plan.relation;
  }

  private async question(options: ActionOptions | undefined) {
    return { plan: await prepared(this.plan, options) };
  }

  private async createView(view: { name: string; isGlobal?: boolean; replace?: boolean }, options?: ActionOptions) {
    await runCommand(
      this.plan.session,
      ({ input }) => ({ case: "createDataframeView", value: { input: input(this.plan), ...view } }),
      options,
    );
  }

  private async rowsOf(plan: Plan, options: ActionOptions | undefined): Promise<Plain<R>[]> {
    const all: Plain<R>[] = [];
    for await (const rows of this.batchesOf(plan, options)) for (const row of rows) all.push(row);
    return all;
  }

  private async *batchesOf(plan: Plan, options: ActionOptions | undefined): AsyncGenerator<Plain<R>[]> {
    // The one place where the inferred row type is taken on trust.
    for await (const { fields, batch } of resultBatches(runQuery(plan, options)))
      yield rowObjects(batch, fields) as Plain<R>[];
  }
}
