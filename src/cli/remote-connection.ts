import type { Relation } from "../../gen/spark/connect/relations_pb.js";
import { openRemote } from "../client/connection/open.js";
import { runOperation } from "../client/connection/operation.js";
import type { ActionOptions } from "../client/connection/options.js";
import { resultBatches } from "../client/connection/results.js";
import { decodeType } from "../protocol/data-type.js";
import { structFields } from "../protocol/sources.js";
import { TIME_ZONE } from "../runtime/settings/definitions.js";
import { SessionConfig } from "../runtime/settings/session-config.js";
import type { SqlConnection } from "./sql-connection.js";

export async function connectRemotely(url: string, settings?: ReadonlyMap<string, string>): Promise<SqlConnection> {
  const connection = await openRemote(url, { config: Object.fromEntries(settings ?? []) });
  const shares = new WeakMap<AbortSignal, number | undefined>();
  const watching = (signal: AbortSignal): ActionOptions => ({
    signal,
    onProgress: ({ completedTasks, totalTasks }) =>
      shares.set(signal, totalTasks > 1 ? completedTasks / totalTasks : undefined),
  });

  /** Runs a command or checks a query, and gives the plan that stands for its rows. */
  async function submit(query: string, signal: AbortSignal) {
    const sql = { relType: { case: "sql", value: { query } } } as const;
    // Servers before 4.0 read the text from the command itself.
    const commandType = { case: "sqlCommand", value: { input: sql, sql: query } } as const;
    const responses = runOperation(
      connection,
      { opType: { case: "command", value: { commandType } } },
      watching(signal),
    );
    let relation: Relation | undefined;
    for await (const { responseType } of responses) {
      if (responseType.case === "sqlCommandResult") relation = responseType.value.relation;
    }
    if (!relation) throw new Error("The server gave no result for the statement.");
    return { opType: { case: "root", value: relation } } as const;
  }

  return {
    async execute(statement, signal) {
      shares.delete(signal);
      const plan = await submit(statement, signal);
      const [{ schema }, { pairs }] = await Promise.all([
        connection.analyze({ case: "schema", value: { plan } }, signal),
        connection.config({ case: "get", value: { keys: [TIME_ZONE] } }, signal),
      ]);
      async function* batches() {
        for await (const { batch } of resultBatches(runOperation(connection, plan, watching(signal)))) yield batch;
      }
      const settings = { ...new SessionConfig().settings, timeZone: pairs[0]?.value ?? "UTC" };
      return { fields: structFields(decodeType(schema)), batches: batches(), settings };
    },
    progress: async (signal) => shares.get(signal),
    describe: (error) => (error instanceof Error ? error.message : String(error)),
    close: () => connection.stop(),
  };
}
