import type { MessageInitShape } from "@bufbuild/protobuf";
import type * as pb from "../../../gen/spark/connect/commands_pb.js";
import type { ActionOptions } from "../connection/options.js";
import { runCommand } from "../running.js";
import type { SparkSession } from "../session.js";
import { StreamingQuery, timeoutOf, type WaitOptions } from "./query.js";

type Request = MessageInitShape<typeof pb.StreamingQueryManagerCommandSchema>["command"];

/**
 * What `SparkSession.streams` gives: the session's streaming queries.
 * @example
 * ```ts
 * for (const query of await spark.streams.active()) await query.stop();
 * ```
 */
export class StreamingQueryManager {
  private readonly session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.session = session;
  }

  /** The queries that are running. */
  async active(options?: ActionOptions): Promise<StreamingQuery[]> {
    const result = await this.send({ case: "active", value: true }, options);
    const instances = result?.case === "active" ? result.value.activeQueries : [];
    return instances.map(({ id, name }) => new StreamingQuery(this.session, id, name));
  }

  /** The running query with this id, if there is one. */
  async get(id: string, options?: ActionOptions): Promise<StreamingQuery | undefined> {
    return (await this.active(options)).find((query) => query.id === id);
  }

  /** Waits until some query has ended, and throws its failure if it had one. False if the time ran out first. */
  async awaitAnyTermination(options?: WaitOptions): Promise<boolean> {
    const timeoutMs = timeoutOf(options);
    const result = await this.send({ case: "awaitAnyTermination", value: { timeoutMs } }, options);
    // With no timeout, Spark gives no answer but that it has returned.
    return timeoutMs === undefined || (result?.case === "awaitAnyTermination" && result.value.terminated);
  }

  /** Forgets the queries that have ended, so that `awaitAnyTermination` waits for another. */
  async resetTerminated(options?: ActionOptions): Promise<void> {
    await this.send({ case: "resetTerminated", value: true }, options);
  }

  private async send(command: Request, options: ActionOptions | undefined) {
    const responses = await runCommand(
      this.session,
      () => ({ case: "streamingQueryManagerCommand", value: { command } }),
      options,
    );
    return responses.find((response) => response.case === "streamingQueryManagerCommandResult")?.value.resultType;
  }
}
