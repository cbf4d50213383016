import type { Relation } from "../../plan/plan.js";
import type { Transaction } from "../../plan/write.js";
import { sortedBy } from "../../python/operators.js";
import { answersTo, resultOf } from "../../python/source-calls.js";
import { field, INTEGER } from "../../types/data-type.js";
import type { ConnectorContext } from "../context.js";
import { failedTo, onObject, type PythonSource, taskOf } from "./source.js";

/** What the worker gives the writer as None. */
const NO_MESSAGE = new Uint8Array();
const ABORT_MS = 60_000;

/** Makes the user's writer. A stream's has the id of its batch. */
export async function beginWrite(
  source: PythonSource,
  { overwrite, batchId }: { readonly overwrite: boolean; readonly batchId?: number },
  context: ConnectorContext,
): Promise<Transaction> {
  const call = { method: "planWrite", options: source.options, overwrite, isStream: batchId !== undefined };
  const planned = await resultOf(taskOf(source, context), call).catch(failedTo("initialize", "writer"));
  const writer = onObject(taskOf(source, context), planned.parts[0]);
  let messages: Uint8Array[] = [];
  return {
    async write({ plan, columns, partitions }: Relation) {
      const keys = partitions ? [partitions.id] : [];
      const batches = context.executor.run({ plan: sortedBy(plan, keys), columns: [...keys, ...columns] }, context.run);
      const fields = [...keys.map(() => field("partition", INTEGER)), ...source.fields];
      messages = Array(partitions?.count ?? 1).fill(NO_MESSAGE);
      const answers = answersTo(writer, { method: "write", partitions: messages.length }, [], { fields, batches });
      let written = 0;
      for await (const { parts } of answers) messages[written++] = parts[0];
    },
    async commit() {
      await resultOf(writer, { method: "commit", batchId }, messages).catch(failedTo("commit or abort", "write"));
    },
    async abort() {
      // A write that was interrupted is aborted too, so this step has a limit of its own.
      const task = { ...writer, signal: AbortSignal.timeout(ABORT_MS) };
      await resultOf(task, { method: "abort", batchId }, messages).catch((error: Error) =>
        context.warn(`The Python data source ${source.target.name} could not abort its write. ${error.message}`),
      );
    },
  };
}
