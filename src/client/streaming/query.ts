import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as pb from "../../../gen/spark/connect/commands_pb.js";
import type { ActionOptions } from "../connection/options.js";
import { runCommand } from "../running.js";
import type { SparkSession } from "../session.js";
import { clientError, SparkError } from "../spark-error.js";
import { parseProgress, type StreamingQueryProgress, type StreamingQueryStatus } from "./progress.js";

type Request = MessageInitShape<typeof pb.StreamingQueryCommandSchema>["command"];
type Results = { [Result in pb.StreamingQueryCommandResult["resultType"] as Result["case"] & string]: Result["value"] };

/** What the methods that wait for a query take. Aborting ends the wait, and leaves the query running. */
export interface WaitOptions extends ActionOptions {
  /** By default there is no limit. */
  readonly timeoutMs?: number;
}

/** @internal */
export function timeoutOf({ timeoutMs }: WaitOptions = {}): bigint | undefined {
  if (timeoutMs === undefined) return undefined;
  if (Number.isSafeInteger(timeoutMs) && timeoutMs > 0) return BigInt(timeoutMs);
  throw new RangeError(`timeoutMs must be a whole number above 0, not ${timeoutMs}.`);
}

/**
 * A query that runs in the background until it is stopped, fails or runs out of input. It ends with its session.
 * @example
 * ```ts
 * await using query = await counts.writeStream.outputMode("complete").format("memory").queryName("counts").start();
 * await query.processAllAvailable();
 * await spark.table("counts").show();
 * ```
 */
export class StreamingQuery {
  /** Stays the same when the query is restarted from its checkpoint. */
  readonly id: string;
  /** New at each start. */
  readonly runId: string;
  readonly name: string | undefined;
  /**
   * What the function of `foreachBatch` threw.
   * @internal
   */
  thrown: ErrorOptions | undefined;
  private readonly session: SparkSession;

  /** @internal */
  constructor(session: SparkSession, identity: pb.StreamingQueryInstanceId | undefined, name: string | undefined) {
    if (!identity) throw clientError("MALFORMED_RESPONSE", "The server did not name the streaming query.");
    this.session = session;
    this.id = identity.id;
    this.runId = identity.runId;
    this.name = name || undefined;
  }

  async isActive(options?: ActionOptions): Promise<boolean> {
    return (await this.ask({ case: "status", value: true }, "status", options)).isActive;
  }

  /** What the query is doing now. */
  async status(options?: ActionOptions): Promise<StreamingQueryStatus> {
    const { statusMessage, isDataAvailable, isTriggerActive } = await this.ask(
      { case: "status", value: true },
      "status",
      options,
    );
    return { message: statusMessage, isDataAvailable, isTriggerActive };
  }

  /** Undefined before the first trigger has ended. */
  async lastProgress(options?: ActionOptions): Promise<StreamingQueryProgress | undefined> {
    const { recentProgressJson } = await this.ask({ case: "lastProgress", value: true }, "recentProgress", options);
    return recentProgressJson.map(parseProgress).at(-1);
  }

  /** By default the last hundred, oldest first. */
  async recentProgress(options?: ActionOptions): Promise<StreamingQueryProgress[]> {
    const { recentProgressJson } = await this.ask({ case: "recentProgress", value: true }, "recentProgress", options);
    return recentProgressJson.map(parseProgress);
  }

  /** Waits for the query to end, and throws its failure if it had one. False if the time ran out first. */
  async awaitTermination(options?: WaitOptions): Promise<boolean> {
    const value = { timeoutMs: timeoutOf(options) };
    return (await this.ask({ case: "awaitTermination", value }, "awaitTermination", options)).terminated;
  }

  /** Waits until all the input that exists has reached the sink. Meant for tests: a busy source never gets there. */
  async processAllAvailable(options?: ActionOptions): Promise<void> {
    await this.send({ case: "processAllAvailable", value: true }, options);
  }

  /** The failure that ended the query, if one did. */
  async exception(options?: ActionOptions): Promise<SparkError | undefined> {
    const result = await this.send({ case: "exception", value: true }, options);
    if (result?.case !== "exception" || result.value.exceptionMessage === undefined) return undefined;
    // The text starts with the name of a Java class.
    const message = result.value.exceptionMessage.replace(/^[\w.]+: /, "");
    return new SparkError(message, { condition: result.value.errorClass, ...this.thrown });
  }

  /** Ends the query, and waits until it has. A batch that is cut short runs again at a restart. */
  async stop(options?: ActionOptions): Promise<void> {
    await this.send({ case: "stop", value: true }, options);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  private async ask<Kind extends keyof Results>(command: Request, kind: Kind, options: ActionOptions | undefined) {
    const result = await this.send(command, options);
    if (result?.case !== kind) throw clientError("MALFORMED_RESPONSE", `The server gave no ${kind}.`);
    return result.value as Results[Kind];
  }

  private async send(command: Request, options: ActionOptions | undefined) {
    const value = { queryId: { id: this.id, runId: this.runId }, command };
    try {
      const responses = await runCommand(this.session, () => ({ case: "streamingQueryCommand", value }), options);
      return responses.find((response) => response.case === "streamingQueryCommandResult")?.value.resultType;
    } catch (error) {
      throw error instanceof SparkError && error.condition === "STREAM_FAILED"
        ? Object.assign(error, this.thrown)
        : error;
    }
  }
}
