import type { PythonFunction } from "../../plan/python-function.js";
import { sortedBy } from "../../python/operators.js";
import { answersTo } from "../../python/source-calls.js";
import { fieldsOf } from "../../runtime/schema-text.js";
import { type OpenSink, pythonHost, type SinkContext } from "./sink.js";

/** Gives each row to a Python function or writer, which is opened and closed once for each partition of a batch. */
export function foreachSink(target: PythonFunction, { session, context }: SinkContext): OpenSink {
  const { executor, run, settings } = context;
  const host = pythonHost(session);
  return {
    description: "ForeachWriterTable",
    countsRows: true,
    isTransient: true,
    async addBatch(batchId, rows) {
      const keys = rows.partitions ? [rows.partitions.id] : [];
      const keyed = { plan: sortedBy(rows.plan, keys), columns: [...keys, ...rows.columns] };
      const task = { host, target, fields: fieldsOf(rows), settings, signal: run.signal };
      const written = { fields: fieldsOf(keyed), batches: executor.run(keyed, run) };
      for await (const _ of answersTo(task, { method: "foreach", batchId }, [], written));
    },
  };
}
