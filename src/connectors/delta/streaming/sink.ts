import { analysisError } from "../../../errors/query-error.js";
import type { Relation } from "../../../plan/plan.js";
import { containsType, structType } from "../../../types/data-type.js";
import type { StreamSink, StreamWriteInfo } from "../../stream.js";
import { removalOf } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { requireNoExplicitIdentity } from "../write/completion.js";
import { flag, mergesSchema } from "../write/options.js";
import { fieldsOfRows, fitSchema } from "../write/schema-changes.js";
import { liveRows, totalBytes } from "../write/totals.js";
import { OptimisticTransaction } from "../write/transaction.js";

/** Makes each batch one commit. That commit also holds the batch's id, so a batch that comes again is passed over. */
export function deltaSink(log: DeltaLog, info: StreamWriteInfo): StreamSink {
  if (info.outputMode === "update") {
    const parameters = { dataSource: "org.apache.spark.sql.delta.sources.DeltaDataSource", mode: "Update" };
    const detail = "Delta takes the output modes append and complete. For update, run a MERGE in foreachBatch.";
    throw analysisError("DELTA_UNSUPPORTED_OUTPUT_MODE", detail, parameters);
  }
  return {
    description: `DeltaSink[${log.path}]`,
    async addBatch(batchId, rows) {
      const transaction = new OptimisticTransaction(log, await log.latest());
      if ((transaction.versionOf(info.queryId) ?? -1n) >= batchId) return;
      await commitBatch(transaction, batchId, rows, info).catch(async (error) => {
        await transaction.abort();
        throw error;
      });
    },
  };
}

async function commitBatch(transaction: OptimisticTransaction, batchId: number, rows: Relation, info: StreamWriteInfo) {
  const { queryId, options, partitionBy } = info;
  const isComplete = info.outputMode === "complete";
  const fields = fieldsOfRows(rows);
  if (containsType(structType(fields), ({ kind }) => kind === "null"))
    throw analysisError(
      "DELTA_NULL_SCHEMA_IN_STREAMING_WRITE",
      "A stream cannot write a VOID column to Delta. Cast it.",
    );
  if (transaction.hasTable) requireNoExplicitIdentity(rows, transaction.table.schema);
  if (isComplete) transaction.requireRemovable();
  fitSchema(transaction, fields, {
    partitionBy,
    mergesSchema: mergesSchema(options, transaction.log.context.settings),
    overwritesSchema: isComplete && flag(options, "overwriteSchema") === true,
    casts: true,
    properties: {},
  });
  const removed = isComplete ? await transaction.filterFiles() : [];
  const add = await transaction.insertRows(rows, { options });
  const txn = [{ appId: queryId, version: BigInt(batchId), lastUpdated: Date.now() }];
  await transaction.commit(
    { add, remove: removed.map((file) => removalOf(file)), txn },
    {
      name: "STREAMING UPDATE",
      parameters: { outputMode: isComplete ? "Complete" : "Append", queryId, epochId: String(batchId) },
      metrics: {
        numRemovedFiles: removed.length,
        numAddedFiles: add.length,
        numOutputRows: liveRows(add),
        numOutputBytes: totalBytes(add),
      },
      userMetadata: options.usermetadata,
    },
  );
}
