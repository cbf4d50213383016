import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as pb from "../../../gen/spark/connect/commands_pb.js";
import { checkOptionNames, chosen, mergedOptions, type SourceOptions } from "../choices.js";
import type { ActionOptions } from "../connection/options.js";
import type { DataFrame } from "../dataframe.js";
import { type Path, pathText } from "../paths.js";
import type { Plan } from "../plan.js";
import { runCommand } from "../running.js";
import { clientError } from "../spark-error.js";
import type { Row } from "../typing/rows.js";
import { type BatchFunction, serveBatches } from "./foreach-batch.js";
import { StreamingQuery } from "./query.js";

type Write = Omit<MessageInitShape<typeof pb.WriteStreamOperationStartSchema>, "$typeName" | "$unknown">;

/** `processingTime` is an interval such as `10 seconds`. The others end the query once it has read what exists. */
type Trigger = { readonly processingTime: string } | { readonly availableNow: true } | { readonly once: true };

const MODES = { append: "append", update: "update", complete: "complete" };

/**
 * What `DataFrame.writeStream` gives. Each setting returns a new writer, and `start` or `toTable` starts the query.
 * @example
 * ```ts
 * const writer = orders.writeStream.format("parquet").option("checkpointLocation", "checkpoint");
 * const query = await writer.trigger({ availableNow: true }).start("archive");
 * await query.awaitTermination();
 * ```
 */
export class DataStreamWriter<R extends object = Row> {
  private readonly plan: Plan;
  private readonly write: Write;
  private readonly onBatch: BatchFunction | undefined;

  /** @internal */
  constructor(plan: Plan, write: Write = {}, onBatch?: BatchFunction) {
    this.plan = plan;
    this.write = write;
    this.onBatch = onBatch;
  }

  /** A file format, `delta`, `memory`, `console` or `noop`. It takes the place of an earlier `foreachBatch`. */
  format(format: string): DataStreamWriter<R> {
    return new DataStreamWriter(this.plan, { ...this.write, format });
  }

  /** What each batch writes: the rows that are final (the default), those that changed, or the whole result. */
  outputMode(mode: "append" | "update" | "complete"): DataStreamWriter<R> {
    return this.with({ outputMode: chosen(mode, MODES, "The output mode") });
  }

  /** With `checkpointLocation`, a query that is started again goes on where it stopped. */
  option(name: string, value: SourceOptions[string]): DataStreamWriter<R> {
    return this.options({ [name]: value });
  }

  options(options: SourceOptions): DataStreamWriter<R> {
    return this.with({ options: mergedOptions(this.write.options, options) });
  }

  /** Writes a folder for each value of these columns. */
  partitionBy(...partitioningColumnNames: (keyof R & string)[]): DataStreamWriter<R> {
    return this.with({ partitioningColumnNames });
  }

  /** Names the query, and the temporary view of a `memory` sink. */
  queryName(queryName: string): DataStreamWriter<R> {
    return this.with({ queryName });
  }

  /** When batches run. By default each starts as soon as there is new input. */
  trigger(trigger: Trigger): DataStreamWriter<R> {
    return this.with({ trigger: triggerMessage(trigger) });
  }

  /**
   * Calls a function with the rows of each batch, in place of a sink. The next batch waits for it, and if it throws the
   * query fails. The rows can be used until it returns. After a restart it may get the last batch again, under the same id. Only a local session can run it.
   */
  foreachBatch(onBatch: (batch: DataFrame<R>, batchId: number) => unknown): DataStreamWriter<R> {
    if (typeof onBatch !== "function") throw new TypeError("foreachBatch takes a function of a batch and its id.");
    if (this.plan.session.connection.endpoint.target !== undefined)
      throw clientError("LOCAL_ONLY", "Only a local session can run TypeScript.");
    return new DataStreamWriter(this.plan, { ...this.write, format: undefined }, (batch, id) =>
      onBatch(batch.as<R>(), id),
    );
  }

  /** Starts the query. Sinks other than files and Delta take no path. */
  start(path?: Path, options?: ActionOptions): Promise<StreamingQuery> {
    return this.run(path === undefined ? undefined : { case: "path", value: pathText(path) }, options);
  }

  /** Starts a query that adds to a table, and creates that if it is missing. */
  toTable(tableName: string, options?: ActionOptions): Promise<StreamingQuery> {
    return this.run({ case: "tableName", value: tableName }, options);
  }

  private with(change: Write): DataStreamWriter<R> {
    return new DataStreamWriter(this.plan, { ...this.write, ...change }, this.onBatch);
  }

  private async run(sinkDestination: Write["sinkDestination"], options: ActionOptions = {}): Promise<StreamingQuery> {
    const { plan, onBatch } = this;
    checkOptionNames(options, ["signal", "onProgress"]);
    if (onBatch && sinkDestination) throw new TypeError("A query with foreachBatch takes no path or table.");
    const write = { ...this.write, sinkDestination, foreachBatch: onBatch && {} };
    const responses = await runCommand(
      plan.session,
      ({ input }) => ({ case: "writeStreamOperationStart", value: { ...write, input: input(plan) } }),
      options,
    );
    const started = responses.find((response) => response.case === "writeStreamOperationStartResult")?.value;
    const query = new StreamingQuery(plan.session, started?.queryId, started?.name);
    // With nobody to take its batches, a query would wait for ever. If the session has gone, so has the query.
    if (onBatch) serveBatches(plan.session, query, onBatch).catch(() => query.stop().catch(() => {}));
    return query;
  }
}

function triggerMessage(trigger: Trigger): Write["trigger"] {
  const [[kind, value] = [], ...others] = Object.entries(trigger ?? {});
  if (others.length === 0 && kind === "processingTime" && typeof value === "string")
    return { case: "processingTimeInterval", value };
  if (others.length === 0 && (kind === "availableNow" || kind === "once") && value === true)
    return { case: kind, value };
  throw new TypeError('A trigger is { processingTime: "10 seconds" }, { availableNow: true } or { once: true }.');
}
