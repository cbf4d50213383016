import { asQueryError, describeFailure } from "../runtime/failure.js";
import { Runtime, type RuntimeOptions } from "../runtime/runtime.js";
import { fieldsOf } from "../runtime/schema-text.js";
import { Session } from "../runtime/session.js";
import { joinPath } from "../storage/paths.js";
import type { SqlConnection } from "./sql-connection.js";

export function connectLocally(options: RuntimeOptions): SqlConnection {
  const runtime = new Runtime({ ...options, onWarning: (message) => console.error(`Warning: ${message}`) });
  const session = new Session(runtime, process.env.USER ?? process.env.USERNAME ?? "");
  return {
    async execute(statement, signal) {
      const relation = await session.sql(statement, signal);
      return { fields: fieldsOf(relation), batches: session.run(relation, signal), settings: session.settings };
    },
    progress: (signal) => runtime.executor.progress(signal),
    async namesIn(written, start) {
      const { storage } = runtime;
      const folder = storage.resolve(written);
      const names = (await storage.list(folder)).filter(
        (name) => name.startsWith(start) && (start || !name.startsWith(".")),
      );
      return Promise.all(
        names.map(async (name) => ((await storage.status(joinPath(folder, name)))?.isFolder ? `${name}/` : name)),
      );
    },
    describe(thrown) {
      const error = asQueryError(thrown);
      return describeFailure(error) + (error.cause instanceof Error ? `\n${error.cause.stack}` : "");
    },
    async close() {
      await session.close();
      await runtime.close();
    },
  };
}
